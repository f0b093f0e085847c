package dev.toolselect.testservers;

import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;

/** What becomes of a test that needs a program which is not installed. */
final class Missing {
  private Missing() {}

  /** Returns the exception that skips the test, or fails it at once if {@code ci} is "true". */
  static TestAbortedException skip(String message, @Nullable String ci) {
    if (Boolean.parseBoolean(ci)) {
      throw new AssertionError(message + ", and with CI=true it may not be skipped");
    }
    System.err.println("Skipped: " + message);
    return new TestAbortedException(message);
  }
}
