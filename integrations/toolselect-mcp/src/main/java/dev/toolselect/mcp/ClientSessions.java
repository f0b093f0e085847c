package dev.toolselect.mcp;

import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Threads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** One server's sessions that each belong to one client, and end with it. */
final class ClientSessions {
  private final Map<Caller, RemoteServer> byClient = new HashMap<>();
  private final Function<Caller, RemoteServer> opener;
  private boolean closed;

  ClientSessions(Function<Caller, RemoteServer> opener) {
    this.opener = opener;
  }

  RemoteServer of(Caller client) throws Failure {
    RemoteServer session;
    synchronized (this) {
      if (closed) {
        throw RemoteServer.closedFailure();
      } else if (byClient.containsKey(client)) {
        return byClient.get(client);
      }
      session = opener.apply(client);
      byClient.put(client, session);
    }
    client.onEnd(() -> Threads.start(session.name(), "close", () -> end(client, session)));
    return session;
  }

  synchronized Optional<RemoteServer> existing(Caller client) {
    return Optional.ofNullable(byClient.get(client));
  }

  /** Also waits for those that are ending, so that no process is left. */
  void close() {
    List<Runnable> all = new ArrayList<>();
    synchronized (this) {
      closed = true;
      byClient.forEach((client, session) -> all.add(() -> end(client, session)));
    }
    Threads.runAll(all);
  }

  private void end(Caller client, RemoteServer session) {
    session.close();
    synchronized (this) {
      byClient.remove(client);
    }
  }
}
