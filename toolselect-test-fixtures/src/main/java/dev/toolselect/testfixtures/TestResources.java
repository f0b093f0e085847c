package dev.toolselect.testfixtures;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.function.Executable;

/** The objects that a contract suite made for one test, to be closed after it. */
final class TestResources {
  private final Deque<Executable> closers = new ArrayDeque<>();

  <T> T add(T subject) {
    assertNotNull(subject, "the suite's factory returned null");
    if (subject instanceof AutoCloseable closeable) {
      closers.push(closeable::close);
    }
    return subject;
  }

  /** Closes all, the newest first, even if some throw. */
  void close() {
    List<Executable> pending = List.copyOf(closers);
    closers.clear();
    assertAll("closing", pending);
  }
}
