package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Threads;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A child's standard streams. Each has a thread, so no caller ever blocks on a pipe. */
final class StdioTransport implements Transport {
  private static final Logger OUTPUT = LoggerFactory.getLogger("dev.toolselect.mcp.stderr");
  private static final Duration FINAL_OUTPUT_WAIT = Duration.ofMillis(500);
  private static final long MAX_WATCH_MILLIS = 5_000;

  private final ProcessTree tree;
  private final Receiver receiver;
  private final int limit;
  private final BlockingQueue<OutgoingMessage> queue = new LinkedBlockingQueue<>();
  private final AtomicLong unreadBytes = new AtomicLong();
  private final Thread reader;
  private final Thread writer;

  StdioTransport(String server, ProcessTree tree, int limit, Receiver receiver) {
    this.tree = tree;
    this.receiver = receiver;
    this.limit = limit;
    ChildLog log = new ChildLog(server, OUTPUT);
    LineSplitter errors =
        new LineSplitter(ChildLog.MAX_LINE_BYTES, log, () -> log.accept("(a very long line)"));
    reader = Threads.named(server, "stdout").newThread(() -> read(log));
    writer = Threads.named(server, "stdin").newThread(this::write);
    reader.start();
    writer.start();
    Threads.start(server, "stderr", () -> errors.drain(tree.root.getErrorStream()));
    Threads.start(server, "watch", this::watch);
  }

  @Override
  public void send(OutgoingMessage message) {
    if (message.isRequest) { // These are bounded by the callers who wait for them.
      message.whenSettled(() -> queue.remove(message));
    } else if (unreadBytes.addAndGet(message.json.length) > limit) {
      receiver.end("stopped reading its input");
      return;
    }
    queue.add(message);
  }

  @Override
  public void close() {
    tree.end(writer::interrupt);
  }

  private void read(ChildLog log) {
    Consumer<String> lines =
        line -> {
          if (!receiver.receive(line)) {
            log.accept(line);
          }
        };
    try {
      new LineSplitter(limit, lines, () -> receiver.end(Failure.tooLarge(limit).reason()))
          .drain(tree.root.getInputStream());
    } catch (OutOfMemoryError e) {
      receiver.end(Failure.outOfHeap().reason());
    }
    end("closed its output");
  }

  private void write() {
    try (OutputStream input = tree.root.getOutputStream()) {
      while (true) {
        OutgoingMessage message = queue.take();
        unreadBytes.addAndGet(message.isRequest ? 0 : -message.json.length);
        if (message.claim()) {
          write(message, input);
        }
      }
    } catch (IOException e) {
      Threads.await(() -> !reader.isAlive(), FINAL_OUTPUT_WAIT);
      end("closed its input");
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private static void write(OutgoingMessage message, OutputStream input) throws IOException {
    byte[] line = Arrays.copyOf(message.json, message.json.length + 1);
    line[message.json.length] = '\n';
    try {
      input.write(line);
      input.flush();
    } catch (IOException e) {
      message.release(); // Part of a line is no request.
      throw e;
    }

    message.sent();
  }

  /** A descendant may keep the pipes open, so their end is not enough to notice the child's. */
  private void watch() {
    try {
      long pause = 100;
      while (!tree.root.waitFor(pause, TimeUnit.MILLISECONDS)) {
        tree.trackDescendants();
        pause = Math.min(2 * pause, MAX_WATCH_MILLIS);
      }
      reader.join(FINAL_OUTPUT_WAIT.toMillis());
      end("exited");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void end(String otherwise) {
    boolean exited = Threads.await(() -> !tree.root.isAlive(), FINAL_OUTPUT_WAIT);
    receiver.end(exited ? "exited with code " + tree.root.exitValue() : otherwise);
  }
}
