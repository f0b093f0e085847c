package dev.toolselect.onnx;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.LongStream;

/**
 * Writes a real ONNX model whose vectors can be worked out by hand: token {@code id} has the vector
 * {@code (id, slope)}, and its sentence vector is the maximum. Field numbers are onnx.proto's.
 */
final class TinyModel {
  static final int FLOAT = 1;
  static final int INT32 = 6;
  static final int INT64 = 7;
  static final int BOOL = 9;
  static final int FLOAT16 = 10;
  private static final int VOCABULARY = 30_522;

  /** A character's id is its code, after an opening 0. */
  static final Tokenizer CHARACTERS = text -> ("\0" + text).chars().asLongStream().toArray();

  String input = "input_ids";
  int inputType = INT64;
  String extraInput;

  /** An input whose values are added to the ids, and its type. */
  String addedInput;

  int addedType = INT64;

  /** The type of a cache of keys, which is put before the token vectors; 0 for none. */
  int cacheType;

  String sentenceOperator = "ReduceMax";
  String tokenOutput = "last_hidden_state";
  int tokenType = FLOAT;
  String sentenceOutput;
  String weightsFile;
  float slope = 100;

  /** Writes {@code model.onnx} and returns the folder. */
  Path writeTo(Path folder) throws IOException {
    Files.createDirectories(folder);
    Protobuf graph = new Protobuf().text(2, "tiny").message(5, table(folder));
    graph.message(11, value(input, inputType, 2));
    if (extraInput != null) {
      graph.message(11, value(extraInput, inputType, 2));
    }
    if (sentenceOutput != null) {
      graph.message(12, value(sentenceOutput, FLOAT, 2));
    }
    if (tokenOutput != null) {
      graph.message(12, value(tokenOutput, tokenType, 3));
    }
    String tokens = tokenOutput == null ? "tokens" : tokenOutput;
    String ids = input;
    if (addedInput != null) {
      graph.message(11, value(addedInput, addedType, 2));
      graph.message(1, node("Cast", "added", addedInput).message(5, number("to", inputType)));
      graph.message(1, node("Add", "sums", input, "added"));
      ids = "sums";
    }
    graph.message(1, node("Gather", "rows", "table", ids));
    String rows = "rows";
    if (cacheType != 0) {
      graph.message(11, value("past_key_values.0.key", cacheType, new long[] {-1, -1, 2}));
      graph.message(11, value("use_cache_branch", BOOL, new long[] {1}));
      graph.message(
          1, node("Cast", "past", "past_key_values.0.key").message(5, number("to", FLOAT)));
      graph.message(1, node("Concat", "all", "past", "rows").message(5, number("axis", 1)));
      rows = "all";
    }
    graph.message(1, node("Cast", tokens, rows).message(5, number("to", tokenType)));
    if (sentenceOutput != null) {
      Protobuf max =
          new Protobuf().text(1, tokens).text(2, sentenceOutput).text(4, sentenceOperator);
      max.message(5, new Protobuf().text(1, "axes").number(8, 1).number(20, 7));
      max.message(5, new Protobuf().text(1, "keepdims").number(3, 0).number(20, 2));
      graph.message(1, max);
    }
    Protobuf model =
        new Protobuf().number(1, 7).message(7, graph).message(8, new Protobuf().number(2, 13));
    Files.write(folder.resolve("model.onnx"), model.toByteArray());
    return folder;
  }

  private Protobuf table(Path folder) throws IOException {
    ByteBuffer data = ByteBuffer.allocate(VOCABULARY * 8).order(ByteOrder.LITTLE_ENDIAN);
    for (int id = 0; id < VOCABULARY; id++) {
      data.putFloat((float) id).putFloat(slope);
    }
    Protobuf table =
        new Protobuf().number(1, VOCABULARY).number(1, 2).number(2, FLOAT).text(8, "table");
    if (weightsFile == null) {
      return table.bytes(9, data.flip());
    }
    Files.write(folder.resolve(weightsFile), data.array());
    return table.message(13, new Protobuf().text(1, "location").text(2, weightsFile)).number(14, 1);
  }

  private static Protobuf node(String operator, String output, String... inputs) {
    Protobuf node = new Protobuf();
    for (String input : inputs) {
      node.text(1, input);
    }
    return node.text(2, output).text(4, operator);
  }

  private static Protobuf number(String attribute, int value) {
    return new Protobuf().text(1, attribute).number(3, value).number(20, 2);
  }

  private static Protobuf value(String name, int type, int rank) {
    return value(name, type, LongStream.generate(() -> -1).limit(rank).toArray());
  }

  private static Protobuf value(String name, int type, long[] sizes) {
    Protobuf shape = new Protobuf();
    for (long size : sizes) {
      shape.message(1, size < 0 ? new Protobuf() : new Protobuf().number(1, size));
    }
    Protobuf tensor = new Protobuf().number(1, type).message(2, shape);
    return new Protobuf().text(1, name).message(2, new Protobuf().message(1, tensor));
  }
}
