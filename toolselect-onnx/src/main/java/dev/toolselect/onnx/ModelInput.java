package dev.toolselect.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.TensorInfo;
import ai.onnxruntime.platform.Fp16Conversions;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;

/** One input of a graph, and what it holds for a single unpadded text with nothing before it. */
final class ModelInput {
  static final String IDS = "input_ids";

  private static final Set<OnnxJavaType> INTEGERS =
      EnumSet.of(OnnxJavaType.INT64, OnnxJavaType.INT32);
  private static final Set<OnnxJavaType> ANY_NUMBER =
      EnumSet.of(
          OnnxJavaType.INT64,
          OnnxJavaType.INT32,
          OnnxJavaType.FLOAT,
          OnnxJavaType.FLOAT16,
          OnnxJavaType.BOOL);

  private enum Content {
    TOKEN_IDS,
    POSITIONS,
    ONES,
    ZEROS,
    EMPTY_CACHE,
    ONE_FALSE
  }

  final String name;
  final OnnxJavaType type;
  private final Content content;
  private final long[] declaredShape;

  private ModelInput(String name, Content content, TensorInfo info) {
    this.name = name;
    this.type = info.type;
    this.content = content;
    this.declaredShape = info.getShape();
  }

  static ModelInput of(NodeInfo node) {
    String name = node.getName();
    Content content = contentOf(name);
    Set<OnnxJavaType> types =
        content == Content.TOKEN_IDS || content == Content.POSITIONS ? INTEGERS : ANY_NUMBER;
    if (node.getInfo() instanceof TensorInfo info && types.contains(info.type)) {
      return new ModelInput(name, content, info);
    }
    throw new IllegalArgumentException(
        "its input %s must be a tensor of one of %s, but is %s"
            .formatted(name, types, node.getInfo()));
  }

  private static Content contentOf(String name) {
    return switch (name.startsWith("past_key_values") ? "past_key_values" : name) {
      case IDS -> Content.TOKEN_IDS;
      case "position_ids" -> Content.POSITIONS;
      case "attention_mask" -> Content.ONES;
      case "token_type_ids" -> Content.ZEROS;
      case "past_key_values" -> Content.EMPTY_CACHE;
      case "use_cache_branch" -> Content.ONE_FALSE;
      default ->
          throw new IllegalArgumentException(
              "it has the input "
                  + name
                  + ", but only input_ids, attention_mask, token_type_ids, position_ids,"
                  + " past_key_values and use_cache_branch can be supplied");
    };
  }

  long[] shape(int tokens) {
    if (content != Content.EMPTY_CACHE && content != Content.ONE_FALSE) {
      return new long[] {1, tokens};
    }
    // The first open dimension is the batch, and any other the length of the past.
    long[] shape = declaredShape.clone();
    Arrays.setAll(shape, i -> shape[i] >= 0 ? shape[i] : i == 0 ? 1 : 0);
    return shape;
  }

  /** Writes at most eight bytes for each token. */
  void write(long[] ids, ByteBuffer data) {
    int count = content == Content.EMPTY_CACHE ? 0 : content == Content.ONE_FALSE ? 1 : ids.length;
    for (int i = 0; i < count; i++) {
      long value =
          switch (content) {
            case TOKEN_IDS -> ids[i];
            case POSITIONS -> i;
            case ONES -> 1;
            case ZEROS, EMPTY_CACHE, ONE_FALSE -> 0;
          };
      switch (type) {
        case INT64 -> data.putLong(value);
        case INT32 -> data.putInt((int) value);
        case FLOAT -> data.putFloat((float) value);
        case FLOAT16 -> data.putShort(Fp16Conversions.floatToFp16((float) value));
        default -> data.put((byte) value);
      }
    }
  }
}
