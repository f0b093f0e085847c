package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Caller;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The clients of one HTTP path. */
final class HttpSessions implements AutoCloseable {
  /** Many clients never end their sessions, so at the limit one that is this idle makes room. */
  private static final long ABANDONED_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** A client, held by each of its open exchanges. */
  static final class Session {
    final String id = UUID.randomUUID().toString();
    final ClientState client;
    private int holds = 1;
    private long lastUse;
    private @Nullable Reply stream;

    private Session(ClientState client) {
      this.client = client;
    }

    private void endStream() {
      if (stream != null) {
        stream.finish(null);
      }
    }
  }

  private final GatewayRuntime runtime;
  private final HttpSettings options;
  private final LongSupplier nanoTime;
  private final Map<String, Session> sessions = new HashMap<>();
  private final Set<ClientState> statelessClients = new HashSet<>();
  private final Set<ClientState> subscribers = new HashSet<>();
  private boolean closed;

  HttpSessions(GatewayRuntime runtime, HttpSettings options, LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    this.runtime = runtime;
    this.options = options;
  }

  /** Returns a new session, held. */
  synchronized Session open() throws RefusedException {
    makeRoom();
    Session session = new Session(runtime.connect(Caller.Kind.SESSION));
    sessions.put(session.id, session);
    return session;
  }

  synchronized Session hold(String id) throws RefusedException {
    if (id.isEmpty()) {
      throw new RefusedException(
          400, "The header Mcp-Session-Id is missing. Send initialize first.");
    }
    Session session = sessions.get(id);
    if (session == null || isExpired(session)) {
      Optional.ofNullable(session).ifPresent(this::end);
      throw new RefusedException(404, "The session has ended. Send initialize again.");
    }
    session.holds++;
    return session;
  }

  synchronized void release(Session session) {
    session.holds--;
    session.lastUse = nanoTime.getAsLong();
  }

  /** Sets a session's stream of notifications. An earlier one, which may be dead, ends. */
  void listen(Session session, Reply stream) {
    synchronized (this) {
      session.endStream();
      session.stream = stream;
      if (!sessions.containsKey(session.id)) {
        session.endStream();
      }
    }
    session.client.listen(stream);
  }

  /** Ends the sessions that are idle for too long, and with them their servers' sessions. */
  synchronized void endExpired() {
    sessions.values().stream().filter(this::isExpired).toList().forEach(this::end);
  }

  synchronized void end(Session session) {
    sessions.remove(session.id);
    session.endStream();
    runtime.release(session.client);
  }

  /** Returns a client for one request. Only one that stays to listen counts towards the limit. */
  synchronized ClientState enter(boolean subscribes) throws RefusedException {
    if (subscribes || closed) {
      makeRoom();
    }
    ClientState client = runtime.statelessClient();
    (subscribes ? subscribers : statelessClients).add(client);
    return client;
  }

  synchronized void leave(ClientState client) {
    statelessClients.remove(client);
    subscribers.remove(client);
    client.close();
  }

  @Override
  public synchronized void close() {
    closed = true;
    List.copyOf(sessions.values()).forEach(this::end);
    statelessClients.forEach(ClientState::close);
    subscribers.forEach(ClientState::close);
  }

  private void makeRoom() throws RefusedException {
    if (closed) {
      throw new RefusedException(503, "The gateway is closing.");
    }
    endExpired();
    if (sessions.size() + subscribers.size() >= options.maxClients()) {
      String full = "The gateway has its limit of %s clients (maxClients).";
      end(
          sessions.values().stream()
              .filter(session -> idleNanos(session) > ABANDONED_NANOS)
              .min(Comparator.comparingLong(session -> session.lastUse))
              .orElseThrow(() -> new RefusedException(503, full.formatted(options.maxClients()))));
    }
  }

  private long idleNanos(Session session) {
    return session.holds > 0 ? -1 : nanoTime.getAsLong() - session.lastUse;
  }

  private boolean isExpired(Session session) {
    return idleNanos(session) > TimeUnit.NANOSECONDS.convert(options.idleTimeout());
  }
}
