package dev.toolselect.core.guard;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** When a selection must be over. */
public final class Deadline {
  public static final Deadline NONE = new Deadline(0, Long.MAX_VALUE);

  private final long start;
  private final long nanos;

  private Deadline(long start, long nanos) {
    this.start = start;
    this.nanos = nanos;
  }

  /** Returns the deadline that lies a duration from now. */
  public static Deadline after(Duration duration) {
    return new Deadline(System.nanoTime(), TimeUnit.NANOSECONDS.convert(duration));
  }

  public boolean isSet() {
    return nanos != Long.MAX_VALUE;
  }

  public long remainingNanos() {
    return isSet() ? nanos - (System.nanoTime() - start) : Long.MAX_VALUE;
  }

  /** Returns a deadline at half of the remaining time, which leaves the rest for a fallback. */
  public Deadline half() {
    return isSet() ? new Deadline(System.nanoTime(), remainingNanos() / 2) : this;
  }
}
