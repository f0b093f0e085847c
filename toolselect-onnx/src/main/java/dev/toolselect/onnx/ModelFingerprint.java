package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A hash of everything that decides a model's vectors. */
final class ModelFingerprint {
  /** 96 bits: short enough to read, and far from any collision by chance. */
  private static final int BYTES = 12;

  private final MessageDigest digest;

  ModelFingerprint() {
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JVM has SHA-256", e);
    }
  }

  ModelFingerprint add(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    digest.update(bytes);
    return endPart(bytes.length);
  }

  ModelFingerprint add(Path file) throws IOException {
    try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
      return endPart(in.transferTo(OutputStream.nullOutputStream()));
    }
  }

  // The length keeps "ab", "c" apart from "a", "bc".
  private ModelFingerprint endPart(long length) {
    digest.update(ByteBuffer.allocate(Long.BYTES).putLong(length).array());
    return this;
  }

  String finish() {
    return HexFormat.of().formatHex(digest.digest(), 0, BYTES);
  }
}
