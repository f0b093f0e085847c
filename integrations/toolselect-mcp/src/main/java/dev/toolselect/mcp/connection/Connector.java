package dev.toolselect.mcp.connection;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The ways to reach one server, with how long to wait for it and how much to take from it. */
public record Connector(
    String server, Duration startTimeout, Duration callTimeout, int maxMessageBytes) {
  private static final long MAX_BACKOFF_SECONDS = 300;

  /** Returns the pause after this many failures in a row: a second, doubling to five minutes. */
  public static Duration backoff(int failures) {
    return Duration.ofSeconds(Math.min(MAX_BACKOFF_SECONDS, 1L << Math.min(failures - 1, 30)));
  }

  /** Starts a child process. */
  public Connection.Opener stdio(
      List<String> command, Map<String, String> env, @Nullable Path cwd) {
    return over(
        receiver -> {
          ProcessTree tree = ProcessTree.start(ProcessLauncher.prepare(command, env, cwd));
          return new StdioTransport(server, tree, maxMessageBytes, receiver);
        });
  }

  /** Uses Streamable HTTP, or SSE if the server refuses that. */
  public Connection.Opener http(URI url, Supplier<Map<String, String>> headers) {
    return events -> {
      try {
        return over(to -> new StreamableHttp(new HttpSender(this, url, headers), to)).open(events);
      } catch (Failure refusal) {
        if (!refusal.is(Failure.Kind.STATUS, 400, 404, 405)) {
          throw refusal;
        }
        try {
          return sse(url, headers).open(events);
        } catch (Failure e) {
          throw new Failure(refusal.reason() + ", and on SSE it " + e.reason());
        }
      }
    };
  }

  public Connection.Opener sse(URI url, Supplier<Map<String, String>> headers) {
    return over(receiver -> new SseTransport(new HttpSender(this, url, headers), receiver));
  }

  private Connection.Opener over(Transport.Starter starter) {
    return events -> ClientSession.open(this, starter, events);
  }
}
