package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.connection.Failure.Kind;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The ways to reach a server. */
public final class Openers {
  private Openers() {}

  /** Starts a child process. */
  public static Connection.Opener stdio(
      String server,
      List<String> command,
      Map<String, String> env,
      @Nullable Path cwd,
      Limits limits) {
    Transport.Starter starter =
        receiver -> {
          ProcessTree tree = ProcessTree.start(Launcher.prepare(command, env, cwd));
          return new StdioTransport(server, tree, limits.maxMessageBytes(), receiver);
        };
    return events -> Session.open(server, starter, limits, events);
  }

  /** Uses Streamable HTTP, or SSE if the server refuses that. */
  public static Connection.Opener http(
      String server, URI url, Supplier<Map<String, String>> headers, Limits limits) {
    Transport.Starter starter =
        receiver -> new StreamableHttp(new Http(server, url, headers, limits), receiver);
    return events -> {
      try {
        return Session.open(server, starter, limits, events);
      } catch (Failure refusal) {
        if (!refusal.is(Kind.STATUS, 400, 404, 405)) {
          throw refusal;
        }
        try {
          return sse(server, url, headers, limits).open(events);
        } catch (Failure e) {
          throw new Failure(refusal.reason() + ", and on SSE it " + e.reason());
        }
      }
    };
  }

  /** Uses HTTP with SSE. */
  public static Connection.Opener sse(
      String server, URI url, Supplier<Map<String, String>> headers, Limits limits) {
    Transport.Starter starter =
        receiver -> new SseTransport(new Http(server, url, headers, limits), receiver);
    return events -> Session.open(server, starter, limits, events);
  }
}
