package dev.toolselect.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;

/** Captures the log, which slf4j-simple writes to standard error, until closed. */
public final class CapturedLog implements AutoCloseable {
  private final PrintStream original = System.err;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  public CapturedLog() {
    System.setErr(new PrintStream(bytes, true, UTF_8));
  }

  public String text() {
    return bytes.toString(UTF_8);
  }

  public List<String> warnings() {
    return text().lines().filter(line -> line.contains(" WARN ")).toList();
  }

  @Override
  public void close() {
    System.setErr(original);
  }
}
