package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client on a pair of streams, with a line for each message. */
final class StdioConnection {
  static final int MAX_LINE = 16 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(StdioConnection.class);
  private static final Duration SHUTDOWN_GRACE = Duration.ofSeconds(5);
  private static final long FLUSH_MILLIS = 2_000;

  private final GatewayRuntime runtime;
  private final ClientState client;
  private final Outbox outbox = new Outbox();
  private ByteArrayOutputStream line = new ByteArrayOutputStream();
  private boolean overlong;

  StdioConnection(GatewayRuntime runtime) {
    this.runtime = runtime;
    client = runtime.connect(Caller.Kind.FIRST);
  }

  void serve(InputStream input, OutputStream output) throws IOException {
    client.listen(new LineReply());
    Thread writer = Threads.named("writer").newThread(() -> write(output));
    writer.start();
    try {
      try {
        read(input);
        client.running.awaitAll(SHUTDOWN_GRACE);
      } finally {
        runtime.release(client);
        outbox.close();
      }
      writer.join(FLUSH_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void read(InputStream input) throws IOException, InterruptedException {
    byte[] buffer = new byte[1 << 16];
    for (int count = input.read(buffer); count >= 0; count = input.read(buffer)) {
      int start = 0;
      for (int i = 0; i < count; i++) {
        if (buffer[i] == '\n') {
          append(buffer, start, i);
          endLine();
          start = i + 1;
        }
      }
      append(buffer, start, count);
    }
    endLine();
  }

  private void append(byte[] buffer, int from, int to) {
    overlong |= line.size() + to - from > MAX_LINE;
    if (!overlong) {
      line.write(buffer, from, to - from);
    }
  }

  private void endLine() throws InterruptedException {
    outbox.awaitRoom();
    byte[] bytes = line.toByteArray();
    line = new ByteArrayOutputStream();
    if (overlong) {
      overlong = false;
      String rule = "A message may have at most " + MAX_LINE + " bytes.";
      outbox.add(Frame.error(null, ErrorCodes.INVALID_REQUEST, rule));
      return;
    }
    try {
      new Dispatcher(runtime).receive(ClientRequest.parse(bytes), client, new LineReply());
    } catch (RefusedException refusal) {
      if (!Excerpt.strip(new String(bytes, UTF_8)).isEmpty()) {
        outbox.add(refusal.answer);
      }
    }
  }

  private void write(OutputStream output) {
    OutputStream buffered = new BufferedOutputStream(output);
    try {
      while (!outbox.isDone()) {
        Frame frame = outbox.next(Duration.ofHours(1));
        if (frame != null) {
          buffered.write(frame.json());
          buffered.write('\n');
          buffered.flush();
        }
      }
    } catch (IOException | InterruptedException e) {
      LOG.debug("The client has stopped reading");
      client.close();
    } finally {
      outbox.close();
    }
  }

  private final class LineReply implements Reply {
    private boolean finished;

    @Override
    public synchronized void send(Frame notification) {
      if (!finished) {
        outbox.add(notification);
      }
    }

    @Override
    public synchronized boolean carriesMessages() {
      return !finished;
    }

    @Override
    public synchronized boolean ask(Frame question, CompletableFuture<?> answer) {
      send(question);
      return !finished;
    }

    @Override
    public synchronized void finish(@Nullable Frame answer) {
      finished = true;
      if (answer != null) {
        outbox.add(answer);
      }
    }
  }
}
