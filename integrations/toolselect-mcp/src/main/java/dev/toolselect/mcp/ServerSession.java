package dev.toolselect.mcp;

import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.ListedTools;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One session with a server: whose it is, what the server is told of its owner, and its tools. */
final class ServerSession implements Connection.Events, Reconnector.Session {
  /**
   * The catalog declares every capability, to be shown every tool that any client might get. A
   * server's request that needs a capability which the caller lacks is refused.
   */
  private static final Map<String, Object> EVERY_CAPABILITY =
      Map.of(
          "roots", Map.of("listChanged", true),
          "sampling", Map.of(),
          "elicitation", Map.of("form", Map.of(), "url", Map.of()));

  /** A client's own list, and the catalog's list at that time. */
  private record Listed(List<Tool> tools, List<Tool> beside) {}

  final Reconnector connections;
  private final SessionRouter server;
  private final LatestTools known;
  private final Object handover = new Object();

  /** The requests under way, with those that wait for a connection, oldest first. */
  private final Deque<Caller> callers = new ConcurrentLinkedDeque<>();

  private volatile Caller owner;
  private volatile boolean inherited;
  private volatile boolean used;
  private volatile @Nullable Listed listed;

  /** The owner of the catalog's own session is {@link Caller#NOBODY}. */
  ServerSession(SessionRouter server, Caller owner) {
    this.server = server;
    this.owner = owner;
    known = server.known;
    connections = new Reconnector(server.name, server.config, this);
  }

  /** Gets the tools in the background, from the cache or else from the server. */
  void start() {
    connections.schedule(
        Duration.ZERO,
        () -> {
          known.loadCached();
          connections.connectUnlessListed();
        });
  }

  /** Begins a request. {@code marks} is true if the request may leave state at the server. */
  SessionRouter.Turn enter(Caller caller, boolean marks) {
    if (marks) {
      used = true;
    }
    callers.add(caller);
    return new SessionRouter.Turn(this, caller);
  }

  void leave(Caller caller) {
    connections.touch();
    callers.remove(caller);
  }

  boolean isUsed() {
    return used;
  }

  boolean isActive() {
    return connections.isActive();
  }

  /** Gives the catalog's session to a client, if it is active and has done nothing but list. */
  boolean handOver(Caller client) {
    if (used || isBusy() || !isActive()) {
      return false;
    }
    owner = client;
    inherited = true;
    return true;
  }

  /** Returns this session's tools, or the catalog's if they changed and this one is stopped. */
  List<Tool> tools() {
    Listed last = listed;
    return last != null && (isActive() || last.beside().equals(known.tools()))
        ? last.tools()
        : known.tools();
  }

  Map<String, Object> request(Connection.Call call) throws Failure {
    try {
      return send(call);
    } catch (Failure e) {
      if (e.kind() != Failure.Kind.NOT_RUN) {
        throw e;
      }
      return send(call);
    }
  }

  /** Reports a resource's updates, across reconnections. Run the returned task to unsubscribe. */
  Runnable subscribe(String uri, RelayPeer.Listener listener) throws Failure {
    AtomicBoolean wanted = new AtomicBoolean(true);
    RelayPeer.Listener own =
        (method, params) -> {
          if (wanted.get()) {
            listener.notified(method, params);
          }
        };
    connections.watches.add(uri, own, connected());
    return () -> {
      wanted.set(false);
      connections.schedule(
          Duration.ZERO, () -> connections.watches.remove(uri, own, connections.live()));
    };
  }

  void rootsChanged() {
    connections.live().ifPresent(Connection::rootsChanged);
  }

  @Override
  public Connection open() throws Failure {
    if (isCatalogs()) {
      known.connecting();
    }
    return server.opener.open(this);
  }

  /** A client's list is not shared, as it may depend on its roots, capabilities or calls. */
  @Override
  public ListedTools list(Connection connection, boolean first) throws Failure {
    ListedTools listing = connection.list();
    if (isCatalogs()) {
      known.update(listing.tools(), connection.offer(), first || !used);
      return listing;
    }
    List<Tool> before = tools();
    List<Tool> shared = known.tools();
    listed = new Listed(listing.tools().equals(shared) ? shared : listing.tools(), shared);
    if (known.doubt(listing.tools(), connection.offer())) {
      server.own().toolsChanged();
    }
    if (!listing.tools().equals(before)) {
      owner.toolsChanged();
    }
    return listing;
  }

  @Override
  public boolean lacksTools() {
    return !known.isListed();
  }

  @Override
  public boolean isEager() {
    return isCatalogs() && server.config != null && server.config.eager;
  }

  @Override
  public boolean isBusy() {
    return !callers.isEmpty();
  }

  @Override
  public void attempted(@Nullable String failure) {
    server.startFailure = failure;
    known.settle();
  }

  @Override
  public Map<String, Object> capabilities() {
    return server.isShared() ? Map.of() : isCatalogs() ? EVERY_CAPABILITY : owner.capabilities();
  }

  /** Prefers the owner's latest running request, since the owner may have no other stream open. */
  @Override
  public Caller client() {
    return isCatalogs() ? owner : Objects.requireNonNullElse(callers.peekLast(), owner);
  }

  @Override
  public void notified(String method, Map<String, Object> params) {
    if (method.equals("notifications/resources/updated")) {
      connections.watches.updated(method, params);
    } else if (method.equals("notifications/resources/list_changed")
        || method.equals("notifications/prompts/list_changed")) {
      if (isCatalogs()) {
        server.listListeners.forEach(listener -> listener.notified(method, params));
      } else {
        owner.tell(method, Map.of());
      }
    }
  }

  @Override
  public void toolsChanged() {
    connections.toolsChanged();
  }

  @Override
  public void ended() {
    connections.ended();
  }

  private boolean isCatalogs() {
    return owner.equals(Caller.NOBODY);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The last line waits for the restart.
  private Connection connected() throws Failure {
    synchronized (handover) {
      if (inherited && !Failure.await(connections.connection()).servesNewClient()) {
        connections.restart();
      }
      inherited = false;
    }
    return Failure.await(connections.connection());
  }

  private Map<String, Object> send(Connection.Call call) throws Failure {
    Connection connection = connected();
    if (isCatalogs() && !call.caller().equals(Caller.NOBODY) && !connection.offer().stateless()) {
      throw new Failure("was not asked, because it has changed its protocol; try again");
    }
    return connections.send(connection, call);
  }
}
