package dev.toolselect.mcp.gateway;

import dev.toolselect.core.ToolUsage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports successful calls on a thread of its own, since a report may embed its query. */
final class Teacher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(McpGateway.class);

  private final @Nullable ToolUsage usage;
  private final ExecutorService thread = Threads.pool("learning", 1);

  Teacher(@Nullable ToolUsage usage) {
    this.usage = usage;
  }

  void succeeded(String query, String tool) {
    ToolUsage learner = usage;
    try {
      if (learner != null) {
        thread.execute(() -> learner.succeeded(tool, query));
      }
    } catch (RejectedExecutionException e) {
      LOG.debug("Learning is behind or has ended, so a call of {} is not reported", tool);
    }
  }

  /** Lets the reports arrive, so that the application can flush them. */
  @Override
  public void close() {
    thread.shutdown();
    try {
      thread.awaitTermination(2, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
