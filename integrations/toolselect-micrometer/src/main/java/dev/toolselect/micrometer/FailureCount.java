package dev.toolselect.micrometer;

import io.micrometer.core.instrument.Counter;
import java.util.function.Supplier;

/** Counts the calls that end by throwing anything. */
record FailureCount(Counter counter) {
  <T> T call(Supplier<T> work) {
    boolean failed = true;
    try {
      T result = work.get();
      failed = false;
      return result;
    } finally {
      if (failed) {
        counter.increment();
      }
    }
  }

  void run(Runnable work) {
    call(
        () -> {
          work.run();
          return true;
        });
  }
}
