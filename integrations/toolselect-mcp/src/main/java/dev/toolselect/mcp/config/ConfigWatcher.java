package dev.toolselect.mcp.config;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.shared.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a config again when it has changed. It polls, since the system's events miss a swapped link
 * and many mounted folders.
 */
final class ConfigWatcher {
  private static final Logger LOG = LoggerFactory.getLogger(McpConfigReader.class);
  private static final long POLL_MILLIS = 500;

  private final McpConfigReader reader;
  private final Path file;
  private final Consumer<McpConfig> listener;
  private String handled;
  private String seen;

  ConfigWatcher(McpConfigReader reader, Path file, String stamp, Consumer<McpConfig> listener) {
    this.reader = reader;
    this.file = file;
    this.listener = listener;
    handled = stamp;
    seen = stamp;
  }

  /** Returns a text that changes when the file does. A pipe, which is read once, never changes. */
  static String stamp(Path file) {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      return now.isOther()
          ? "pipe"
          : now.fileKey() + " " + now.size() + " " + now.lastModifiedTime();
    } catch (IOException e) {
      return "unreadable";
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A poll catches its own failures.
  McpCatalog.Subscription start() {
    ScheduledExecutorService timer =
        Executors.newSingleThreadScheduledExecutor(Threads.named("config"));
    timer.scheduleWithFixedDelay(this::poll, POLL_MILLIS, POLL_MILLIS, MILLISECONDS);
    return timer::shutdown;
  }

  void poll() {
    String before = seen;
    seen = stamp(file);
    // The first half of a file that is being written may be valid, and lack its restrictions.
    if (!seen.equals(before) || seen.equals(handled)) {
      return;
    }
    handled = seen;
    try {
      McpConfig next = reader.load(file);
      if (stamp(file).equals(seen)) {
        listener.accept(next);
      }
    } catch (IOException e) {
      LOG.warn("Keeping the earlier config, since {} cannot be read", file);
    } catch (RuntimeException e) {
      boolean explained = e instanceof IllegalArgumentException;
      LOG.warn(
          "Keeping the earlier config: {}", explained ? e.getMessage() : e.getClass().getName());
    }
  }
}
