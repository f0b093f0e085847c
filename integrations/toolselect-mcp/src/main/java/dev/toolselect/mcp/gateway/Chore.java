package dev.toolselect.mcp.gateway;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Background work that runs once more for any number of requests made while it waits. */
final class Chore implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(McpGateway.class);

  private final ExecutorService thread;
  private final Runnable work;

  Chore(String name, Runnable work) {
    this.work = work;
    thread =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(1),
            Threads.named(name),
            new ThreadPoolExecutor.DiscardPolicy());
  }

  void request() {
    thread.execute(
        () -> {
          try {
            work.run();
          } catch (RuntimeException e) {
            LOG.warn("Background work failed with {}", e.getClass().getName());
          }
        });
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
