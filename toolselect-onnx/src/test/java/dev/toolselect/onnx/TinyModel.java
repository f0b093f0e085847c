package dev.toolselect.onnx;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Writes a real ONNX model whose vectors can be worked out by hand: token {@code id} has the vector
 * {@code (id, slope)}, and its sentence vector is the maximum. Field numbers are onnx.proto's.
 */
final class TinyModel {
  static final int FLOAT = 1;
  static final int INT32 = 6;
  static final int INT64 = 7;
  static final int FLOAT16 = 10;
  private static final int VOCABULARY = 30_522;

  /** A character's id is its code, after an opening 0. */
  static final Tokenizer CHARACTERS = text -> ("\0" + text).chars().asLongStream().toArray();

  String input = "input_ids";
  int inputType = INT64;
  String extraInput;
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
    graph.message(
        1, new Protobuf().text(1, "table").text(1, input).text(2, "rows").text(4, "Gather"));
    Protobuf type = new Protobuf().text(1, "to").number(3, tokenType).number(20, 2);
    graph.message(
        1, new Protobuf().text(1, "rows").text(2, tokens).text(4, "Cast").message(5, type));
    if (sentenceOutput != null) {
      Protobuf max = new Protobuf().text(1, tokens).text(2, sentenceOutput).text(4, "ReduceMax");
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

  private static Protobuf value(String name, int type, int rank) {
    Protobuf shape = new Protobuf();
    for (int i = 0; i < rank; i++) {
      shape.message(1, new Protobuf());
    }
    Protobuf tensor = new Protobuf().number(1, type).message(2, shape);
    return new Protobuf().text(1, name).message(2, new Protobuf().message(1, tensor));
  }
}
