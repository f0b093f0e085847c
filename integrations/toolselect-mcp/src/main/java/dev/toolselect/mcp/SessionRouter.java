package dev.toolselect.mcp;

import dev.toolselect.mcp.ServerStatus.State;
import dev.toolselect.mcp.Upstream.Health;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of one server's sessions takes a request.
 *
 * <p>The catalog's own session lists the tools and takes the application's calls. Each client of a
 * gateway has another, which ends with it. The catalog's session serves a client only in these
 * cases, in which the client can leave nothing behind or the user has accepted that it does:
 *
 * <ul>
 *   <li>The server is shared. It then learns nothing about the client.
 *   <li>The server is stateless, and is remote or is called without a session. Its protocol has
 *       each request stand alone, and a later round of input may need the same process.
 *   <li>The request is for a list, which no roots or earlier calls can have affected.
 * </ul>
 */
final class SessionRouter {
  /** A request's place in a session, and its caller as far as the server may know it. */
  record Turn(ServerSession session, Caller caller) implements AutoCloseable {
    @Override
    public void close() {
      session.leave(caller);
    }
  }

  final String name;
  final Connection.Opener opener;

  /** Null for the application's own SDK client, which is shared, and neither stopped nor polled. */
  final @Nullable ServerConfig config;

  final LatestTools known;
  final Set<RelayPeer.Listener> listListeners = ConcurrentHashMap.newKeySet();

  /** Why the latest start of any session failed, if it did. */
  volatile @Nullable String startFailure;

  private final Map<Caller, ServerSession> byClient = new ConcurrentHashMap<>();
  private volatile ServerSession own;
  private volatile boolean closed;

  SessionRouter(
      String name, Connection.Opener opener, @Nullable ServerConfig config, LatestTools known) {
    this.name = name;
    this.opener = opener;
    this.config = config;
    this.known = known;
    own = new ServerSession(this, Caller.NOBODY);
  }

  ServerSession own() {
    return own;
  }

  boolean isShared() {
    return config == null || !config.sessionPerClient;
  }

  /** Returns a request's turn, which keeps its session from stopping until it is closed. */
  synchronized Turn enter(Caller caller, boolean onlyLists) throws Failure {
    Caller client = caller.session();
    boolean sessionless = client.kind() == Caller.Kind.REQUEST;
    if (closed) {
      throw new Failure("is not available, because the catalog is closed");
    } else if (config == null || isShared() || client.equals(Caller.NOBODY)) {
      return own.enter(Caller.NOBODY, !onlyLists);
    } else if (!byClient.containsKey(client)) {
      if (known.offer().stateless() && (sessionless || config.url != null)) {
        return own.enter(caller, !onlyLists);
      } else if (onlyLists
          && !own.isUsed()
          && client.kind() != Caller.Kind.FIRST
          && (sessionless || !client.accepts("roots/list", Map.of()))) {
        return own.enter(Caller.NOBODY, false);
      }
    }
    return sessionOf(client, config.maxSessions).enter(caller, true);
  }

  Optional<ServerSession> existing(Caller client) {
    return Optional.ofNullable(byClient.get(client));
  }

  /** Returns the tools of a client's session, or else those that a new session would have. */
  List<Tool> tools(Caller client) {
    ServerSession session = byClient.get(client);
    if (session == null && known.takeDoubt()) {
      own.connections
          .wake(); // Not earlier, or a gateway with one client would start the server twice.
    }
    return session == null ? known.tools() : session.tools();
  }

  /** Restarts the session that serves a client, or for the application every active session. */
  void reload(Caller client) {
    List<ServerSession> chosen =
        client.equals(Caller.NOBODY)
            ? all().filter(session -> session.equals(own) || session.isActive()).toList()
            : List.of(byClient.getOrDefault(client, own));
    for (var attempt : chosen.stream().map(session -> session.connections.restart()).toList()) {
      try {
        Failure.await(attempt);
      } catch (Failure e) {
        // The status shows it.
      }
    }
  }

  boolean isBusy() {
    return all().anyMatch(ServerSession::isBusy);
  }

  Health health() {
    List<Health> each = all().map(session -> session.connections.health()).toList();
    for (State state : List.of(State.RUNNING, State.STARTING)) {
      for (Health health : each) {
        if (health.state() == state) {
          return health;
        }
      }
    }
    String failure = closed ? null : startFailure;
    return failure != null
        ? new Health(State.FAILED, Optional.of(failure))
        : new Health(State.STOPPED, each.stream().flatMap(h -> h.problem().stream()).findFirst());
  }

  /** Also waits for the sessions that are ending, so that no process is left. */
  void close() {
    synchronized (this) {
      closed = true;
    }
    known.settle();
    Threads.runAll(all().<Runnable>map(session -> session.connections::close).toList());
  }

  private ServerSession sessionOf(Caller client, int most) throws Failure {
    ServerSession known = byClient.get(client);
    if ((known == null || !known.isActive())
        && byClient.values().stream().filter(ServerSession::isActive).count() >= most) {
      throw new Failure(
          "has its limit of %s clients' sessions (maxSessions). One ends with its client, or after idleTimeout; try again later."
              .formatted(most));
    }
    return Objects.requireNonNullElseGet(known, () -> open(client));
  }

  private ServerSession open(Caller client) {
    boolean inherits = client.kind() == Caller.Kind.FIRST && own.handOver(client);
    ServerSession session = inherits ? own : new ServerSession(this, client);
    byClient.put(client, session);
    if (inherits) {
      own = new ServerSession(this, Caller.NOBODY);
    }
    Runnable end =
        () -> {
          session.connections.close();
          byClient.remove(client);
        };
    client.onEnd(() -> Threads.start(name, "close", end));
    return session;
  }

  private Stream<ServerSession> all() {
    return Stream.concat(Stream.of(own), byClient.values().stream());
  }
}
