package dev.toolselect.mcp.connection;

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
  private static final Duration LAST_WORDS = Duration.ofMillis(500);
  private static final long MAX_WATCH_MILLIS = 5_000;

  private final ProcessTree tree;
  private final Receiver receiver;
  private final int limit;
  private final BlockingQueue<Outgoing> queue = new LinkedBlockingQueue<>();
  private final AtomicLong unreadBytes = new AtomicLong();
  private final Thread reader;
  private final Thread writer;

  StdioTransport(String server, ProcessTree tree, int limit, Receiver receiver) {
    this.tree = tree;
    this.receiver = receiver;
    this.limit = limit;
    ChildLog log = new ChildLog(server, OUTPUT);
    Lines errors = new Lines(ChildLog.MAX_LINE_BYTES, log, () -> log.accept("(a very long line)"));
    reader = Daemons.named(server, "stdout").newThread(() -> read(log));
    writer = Daemons.named(server, "stdin").newThread(this::write);
    reader.start();
    writer.start();
    Daemons.start(server, "stderr", () -> errors.drain(tree.root().getErrorStream()));
    Daemons.start(server, "watch", this::watch);
  }

  @Override
  public void send(Outgoing message) {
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
      new Lines(limit, lines, () -> receiver.end(Failure.tooLarge(limit).reason()))
          .drain(tree.root().getInputStream());
    } catch (OutOfMemoryError e) {
      receiver.end(Failure.outOfHeap().reason());
    }
    end("closed its output");
  }

  private void write() {
    try (OutputStream input = tree.root().getOutputStream()) {
      while (true) {
        Outgoing message = queue.take();
        unreadBytes.addAndGet(message.isRequest ? 0 : -message.json.length);
        if (message.claim()) {
          write(message, input);
        }
      }
    } catch (IOException e) {
      Daemons.await(() -> !reader.isAlive(), LAST_WORDS);
      end("closed its input");
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private static void write(Outgoing message, OutputStream input) throws IOException {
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
      while (!tree.root().waitFor(pause, TimeUnit.MILLISECONDS)) {
        tree.remember();
        pause = Math.min(2 * pause, MAX_WATCH_MILLIS);
      }
      reader.join(LAST_WORDS.toMillis());
      end("exited");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void end(String otherwise) {
    Process root = tree.root();
    receiver.end(
        Daemons.await(() -> !root.isAlive(), LAST_WORDS)
            ? "exited with code " + root.exitValue()
            : otherwise);
  }
}
