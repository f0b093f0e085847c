package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Threads;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The messages that wait for one stream. Only its own thread writes to a client, so one that stops
 * reading cannot block a server that others share, and a cancellation's interrupt cannot close it.
 */
final class Outbox {
  private static final int CAPACITY = 1024;

  private final Deque<Frame> frames = new ArrayDeque<>();
  private boolean closed;

  /** Never blocks. When the client is far behind, it drops progress and repeated notices. */
  synchronized void add(Frame frame) {
    boolean behind = frames.size() >= CAPACITY;
    if (!closed && !(behind && (frame.kind() == Frame.Kind.PROGRESS || frames.contains(frame)))) {
      frames.add(frame);
      notifyAll();
    }
  }

  /** Returns the next message, or null if the time is up or there will be none. */
  synchronized @Nullable Frame next(Duration wait) throws InterruptedException {
    Threads.awaitOn(this, () -> closed || !frames.isEmpty(), wait);
    if (frames.size() == CAPACITY) {
      notifyAll();
    }
    return frames.poll();
  }

  synchronized void awaitRoom() throws InterruptedException {
    while (!closed && frames.size() >= CAPACITY) {
      wait();
    }
  }

  synchronized boolean isDone() {
    return closed && frames.isEmpty();
  }

  /** Takes no more messages. Those that wait can still be had. */
  synchronized void close() {
    closed = true;
    notifyAll();
  }
}
