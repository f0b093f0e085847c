package dev.toolselect.onnx;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Short work on a daemon thread of its own. Waiting for it keeps an interrupt for later. */
final class BackgroundTask<T> {

  private final Thread thread;
  private @Nullable T result;
  private @Nullable Throwable failure;

  private BackgroundTask(Supplier<T> work) {
    thread = new Thread(() -> run(work), "toolselect-onnx");
    thread.setDaemon(true);
  }

  static <T> BackgroundTask<T> start(Supplier<T> work) {
    BackgroundTask<T> background = new BackgroundTask<>(work);
    background.thread.start();
    return background;
  }

  private void run(Supplier<T> work) {
    try {
      result = work.get();
    } catch (Throwable e) {
      failure = e;
    }
  }

  /** Returns the result, or throws what the work threw. */
  T await() {
    awaitEnd();
    if (failure instanceof Error error) {
      throw error;
    } else if (failure instanceof RuntimeException exception) {
      throw exception;
    } else if (failure != null) {
      throw new IllegalStateException(failure);
    }
    return Objects.requireNonNull(result);
  }

  void awaitEnd() {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
