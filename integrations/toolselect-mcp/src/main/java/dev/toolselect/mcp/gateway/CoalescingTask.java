package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Threads;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Background work that runs once more for any number of requests made while it waits. */
final class CoalescingTask {
  private static final Logger LOG = LoggerFactory.getLogger(CoalescingTask.class);

  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(1));
  private final Runnable work;

  CoalescingTask(String name, Runnable work) {
    this.work = work;
    thread.setThreadFactory(Threads.named(name));
    thread.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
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

  void close() {
    thread.shutdownNow();
  }
}
