package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;

/** Cuts bytes into lines of UTF-8, and never holds more than a limit. Not thread-safe. */
final class LineSplitter {
  private static final int KEPT_CAPACITY = 1 << 16;

  private final int limit;
  private final Consumer<String> lines;
  private final Runnable overflow;
  private ByteArrayOutputStream line = new ByteArrayOutputStream();
  private boolean afterReturn;
  private boolean skipping;

  /** A line over the limit is dropped, and {@code overflow} runs as soon as that is known. */
  LineSplitter(int limit, Consumer<String> lines, Runnable overflow) {
    this.limit = limit;
    this.lines = lines;
    this.overflow = overflow;
  }

  /** Reads to the end of a stream or until it breaks, and closes it. */
  void drain(InputStream stream) {
    byte[] buffer = new byte[KEPT_CAPACITY];
    try (stream) {
      for (int count; (count = stream.read(buffer)) >= 0; ) {
        feed(buffer, count);
      }
    } catch (IOException e) {
      skipping = true; // What is held is only part of a line.
    }
    if (line.size() > 0) {
      endLine();
    }
  }

  void feed(byte[] bytes, int count) {
    int start = 0;
    for (int i = 0; i < count; i++) {
      byte each = bytes[i];
      if (each == '\n' || each == '\r') {
        if (each == '\r' || !afterReturn) {
          append(bytes, start, i);
          endLine();
        }
        start = i + 1;
      }
      afterReturn = each == '\r';
    }
    append(bytes, start, count);
  }

  private void append(byte[] bytes, int from, int to) {
    if (!skipping && to - from > limit - line.size()) {
      skipping = true;
      line = new ByteArrayOutputStream();
      overflow.run();
    } else if (!skipping) {
      line.write(bytes, from, to - from);
    }
  }

  private void endLine() {
    String text = line.toString(UTF_8);
    if (line.size() > KEPT_CAPACITY) {
      line = new ByteArrayOutputStream();
    }
    line.reset();
    if (!skipping) {
      lines.accept(text);
    }
    skipping = false;
  }
}
