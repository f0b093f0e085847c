package dev.toolselect.onnx;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A layer that sentence-transformers applies after pooling, for a graph that ends before it. */
final class DenseLayer {
  private static final String SHORTCUT = "residual.weight";

  private final Path file;
  private final float[] weights;
  private final float[] bias;
  private final Settings settings;

  /** The weights through which the input is added, if it is and its size is not the output's. */
  private final float @Nullable [] shortcut;

  private record Settings(boolean tanh, boolean residual) {}

  private DenseLayer(
      Path file, float[] weights, float[] bias, Settings settings, float @Nullable [] shortcut) {
    this.file = file;
    this.weights = weights;
    this.bias = bias;
    this.settings = settings;
    this.shortcut = shortcut;
  }

  static DenseLayer read(Path folder) throws IOException {
    Path file = folder.resolve("model.safetensors");
    Path config = folder.resolve("config.json");
    if (!Files.isRegularFile(file) || !Files.isRegularFile(config)) {
      throw new IllegalArgumentException(
          ("the graph lacks the dense layer that modules.json lists, so %s must hold config.json and"
                  + " model.safetensors; or use a graph with a sentence_embedding output")
              .formatted(folder));
    }
    Settings settings = JsonObject.read(config, DenseLayer::settings);
    byte[] bytes = Files.readAllBytes(file);
    try {
      // The format: the header's length, the header in JSON, and the tensors' bytes.
      ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      long length = bytes.length < Long.BYTES ? -1 : buffer.getLong();
      if (length < 0 || length > buffer.remaining()) {
        throw new IllegalArgumentException("it is cut off, or a Git LFS pointer");
      }
      int dataStart = Long.BYTES + (int) length;
      JsonObject header = JsonObject.parse(Arrays.copyOfRange(bytes, Long.BYTES, dataStart));
      ByteBuffer data = buffer.position(dataStart).slice();
      JsonObject matrix = header.object("linear.weight");
      float[] weights = floats(matrix, data);
      List<Integer> shape = matrix.list("shape", Integer.class);
      int rows = shape.size() == 2 ? shape.get(0) : 0;
      if (rows < 1 || (long) rows * shape.get(1) != weights.length || weights.length == 0) {
        throw new IllegalArgumentException("its weights do not have the shape " + shape);
      }
      float[] bias =
          header.has("linear.bias") ? floats(header.object("linear.bias"), data) : new float[rows];
      if (bias.length != rows) {
        throw new IllegalArgumentException("its bias does not fit the shape " + shape);
      }
      float[] shortcut = null;
      if (settings.residual() && rows != shape.get(1)) {
        shortcut = header.has(SHORTCUT) ? floats(header.object(SHORTCUT), data) : new float[0];
        if (shortcut.length != weights.length) {
          throw new IllegalArgumentException(
              "use_residual needs a " + SHORTCUT + " of the shape " + shape);
        }
      }
      return new DenseLayer(file, weights, bias, settings, shortcut);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
    }
  }

  private static Settings settings(JsonObject config) {
    config.expect("module_input_name", ModelSignature.SENTENCE_OUTPUT);
    config.expect("module_output_name", ModelSignature.SENTENCE_OUTPUT);
    String activation = config.string("activation_function");
    if (!activation.endsWith(".Tanh") && !activation.endsWith(".Identity")) {
      throw new IllegalArgumentException(
          "its activation_function is " + activation + ", but must be Tanh or Identity");
    }
    return new Settings(activation.endsWith(".Tanh"), config.flag("use_residual", false));
  }

  private static float[] floats(JsonObject tensor, ByteBuffer data) {
    if (!tensor.string("dtype").equals("F32")) {
      throw new IllegalArgumentException(
          "its dtype is " + tensor.string("dtype") + ", but must be F32");
    }
    List<Integer> range = tensor.list("data_offsets", Integer.class);
    if (range.size() != 2
        || range.get(0) < 0
        || range.get(0) > range.get(1)
        || range.get(1) > data.limit()) {
      throw new IllegalArgumentException("it is cut off before the bytes " + range);
    }
    int length = range.get(1) - range.get(0);
    float[] values = new float[length / Float.BYTES];
    data.slice(range.get(0), length).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(values);
    return values;
  }

  float[] apply(float[] input) {
    int columns = weights.length / bias.length;
    if (input.length != columns) {
      throw new IllegalStateException(
          "%s takes %s dimensions, but gets %s".formatted(file, columns, input.length));
    }
    float[] output = new float[bias.length];
    for (int row = 0; row < output.length; row++) {
      float sum = addRow(bias[row], weights, row, input);
      output[row] = settings.tanh() ? (float) StrictMath.tanh(sum) : sum;
      if (settings.residual()) {
        output[row] += shortcut == null ? input[row] : addRow(0, shortcut, row, input);
      }
    }
    return output;
  }

  private static float addRow(float start, float[] matrix, int row, float[] input) {
    float sum = start;
    for (int i = 0; i < input.length; i++) {
      sum += matrix[row * input.length + i] * input[i];
    }
    return sum;
  }

  void addTo(ModelFingerprint fingerprint) throws IOException {
    fingerprint.add(file).add(settings.tanh() ? "tanh" : "identity");
    if (settings.residual()) {
      fingerprint.add("residual");
    }
  }
}
