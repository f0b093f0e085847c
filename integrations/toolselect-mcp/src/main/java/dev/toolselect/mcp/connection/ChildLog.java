package dev.toolselect.mcp.connection;

import dev.toolselect.core.text.Excerpt;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.slf4j.Logger;

/**
 * Logs what a child prints to {@code dev.toolselect.mcp.stderr}, at debug level since it may hold
 * secrets. At most 100 lines a second are logged, with the server's name in front and without
 * control characters. Look there when a server exits at start.
 */
final class ChildLog implements Consumer<String> {
  static final int MAX_LINE_BYTES = 1 << 16;

  private static final int LINES_PER_SECOND = 100;
  private static final int MAX_SHOWN = 2_000;
  private static final Pattern UNSAFE =
      Pattern.compile("\\e\\[[0-?]*[ -/]*[@-~]|[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private final Logger log;
  private final String server;
  private long secondStart = System.nanoTime();
  private long lines;

  ChildLog(String server, Logger log) {
    this.server = Excerpt.quoted(server);
    this.log = log;
  }

  @Override
  public synchronized void accept(String line) {
    if (!log.isDebugEnabled() || line.isBlank()) {
      return;
    }
    if (System.nanoTime() - secondStart > TimeUnit.SECONDS.toNanos(1)) {
      secondStart = System.nanoTime();
      lines = 0;
    }
    if (++lines <= LINES_PER_SECOND) {
      String shown = Excerpt.start(line, MAX_SHOWN).replace('\t', ' ');
      log.debug("{}: {}", server, UNSAFE.matcher(shown).replaceAll(""));
    } else if (lines == LINES_PER_SECOND + 1) {
      log.debug("{}: {}", server, "(the rest of this second's lines are left out)");
    }
  }
}
