package dev.toolselect.mcp.gateway;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The clients of one endpoint. Idle sessions are cleared when another arrives or one is asked for.
 */
final class HttpSessions implements AutoCloseable {
  /** Many clients never end their sessions, so at the limit one that is this idle makes room. */
  private static final long ABANDONED_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** A client, held by each of its open exchanges. */
  static final class Session {
    final String id = UUID.randomUUID().toString();
    final Client client;
    private int holds = 1;
    private long lastUse;
    private @Nullable Outbox stream;

    private Session(Client client) {
      this.client = client;
    }
  }

  private final Service service;
  private final HttpOptions options;
  private final LongSupplier nanoTime;
  private final Map<String, Session> sessions = new HashMap<>();
  private final Set<Client> visitors = new HashSet<>();
  private final Set<Client> subscribers = new HashSet<>();
  private boolean closed;

  HttpSessions(Service service, HttpOptions options, LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    this.service = service;
    this.options = options;
  }

  /** Returns a new session, held. */
  synchronized Session open() throws Refusal {
    makeRoom();
    Session session = new Session(service.connect());
    sessions.put(session.id, session);
    return session;
  }

  synchronized Session hold(String id) throws Refusal {
    if (id.isEmpty()) {
      throw new Refusal(400, "The header Mcp-Session-Id is missing. Send initialize first.");
    }
    Session session = sessions.get(id);
    if (session != null && isExpired(session)) {
      end(session);
      session = null;
    }
    if (session == null) {
      throw new Refusal(404, "The session has ended. Send initialize again.");
    }
    session.holds++;
    return session;
  }

  synchronized void release(Session session) {
    session.holds--;
    session.lastUse = nanoTime.getAsLong();
  }

  /** Returns a session's stream of notifications. An earlier one, which may be dead, ends. */
  synchronized Outbox stream(Session session) {
    endStream(session);
    Outbox stream = new Outbox();
    session.stream = stream;
    if (!sessions.containsKey(session.id)) {
      stream.close();
    }
    return stream;
  }

  synchronized void end(Session session) {
    sessions.remove(session.id);
    endStream(session);
    service.release(session.client);
  }

  /** Returns a client for one request. Only one that stays to listen counts towards the limit. */
  synchronized Client enter(boolean subscribes) throws Refusal {
    if (subscribes || closed) {
      makeRoom();
    }
    Client client = service.visitor();
    (subscribes ? subscribers : visitors).add(client);
    return client;
  }

  synchronized void leave(Client client) {
    visitors.remove(client);
    subscribers.remove(client);
    client.close();
  }

  @Override
  public synchronized void close() {
    closed = true;
    List.copyOf(sessions.values()).forEach(this::end);
    visitors.forEach(Client::close);
    subscribers.forEach(Client::close);
  }

  private void makeRoom() throws Refusal {
    if (closed) {
      throw new Refusal(503, "The gateway is closing.");
    }
    sessions.values().stream().filter(this::isExpired).toList().forEach(this::end);
    if (sessions.size() + subscribers.size() >= options.maxClients) {
      end(
          sessions.values().stream()
              .filter(session -> idleNanos(session) > ABANDONED_NANOS)
              .min(Comparator.comparingLong(session -> session.lastUse))
              .orElseThrow(
                  () ->
                      new Refusal(
                          503,
                          "The gateway has its limit of "
                              + options.maxClients
                              + " clients (maxClients).")));
    }
  }

  private long idleNanos(Session session) {
    return session.holds > 0 ? -1 : nanoTime.getAsLong() - session.lastUse;
  }

  private boolean isExpired(Session session) {
    return idleNanos(session) > TimeUnit.NANOSECONDS.convert(options.idleTimeout);
  }

  private static void endStream(Session session) {
    if (session.stream != null) {
      session.stream.close();
    }
  }
}
