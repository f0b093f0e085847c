package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** Writes as much of a protobuf message as a tiny ONNX model needs. */
final class Protobuf {
  private static final int DELIMITED = 2;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  Protobuf number(int field, long value) {
    return varint(field << 3).varint(value);
  }

  Protobuf text(int field, String value) {
    return bytes(field, ByteBuffer.wrap(value.getBytes(UTF_8)));
  }

  Protobuf message(int field, Protobuf value) {
    return bytes(field, ByteBuffer.wrap(value.toByteArray()));
  }

  Protobuf bytes(int field, ByteBuffer value) {
    byte[] bytes = new byte[value.remaining()];
    value.duplicate().get(bytes);
    varint((field << 3) | DELIMITED).varint(bytes.length);
    out.writeBytes(bytes);
    return this;
  }

  byte[] toByteArray() {
    return out.toByteArray();
  }

  private Protobuf varint(long value) {
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      out.write((int) (rest | 0x80));
    }
    out.write((int) rest);
    return this;
  }
}
