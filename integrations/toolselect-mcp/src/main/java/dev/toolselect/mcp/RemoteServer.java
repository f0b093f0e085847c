package dev.toolselect.mcp;

import dev.toolselect.mcp.ServerStatus.State;
import dev.toolselect.mcp.bridge.Texts;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Connector;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.ListedTools;
import dev.toolselect.mcp.connection.Offer;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A server that is connected to when it is needed, and stopped when it is idle.
 *
 * <p>All that is slow, except calls, runs in turn on the server's own worker: connecting, listing
 * and stopping. The lock guards only the fields, so the status never waits for a server.
 *
 * <ul>
 *   <li>Fails to start: It is {@code FAILED}, and calls fail at once for a second, doubling to five
 *       minutes. If its tools are unknown, it is tried again unasked.
 *   <li>Dies in a call: That call fails at once, and the next one starts it again.
 *   <li>Lets a call time out, and then a ping ({@code startTimeout}): It is replaced.
 *   <li>Repeats a cursor, or lists over 1,000 pages or 100,000 tools: The tools up to there are
 *       kept.
 *   <li>Ends a page with an empty cursor: The cursor is followed. If that is refused or starts the
 *       list again, the list is complete.
 *   <li>Lists a malformed tool: A bad optional field is dropped. Without a name or a usable schema,
 *       or nested over 200 deep, only that tool is left out.
 *   <li>Lists a tool with an invalid {@code x-mcp-header}, on modern HTTP: That tool is left out,
 *       as the protocol demands.
 *   <li>Prints other lines on stdout: They are logged like stderr.
 *   <li>Sends more than {@code maxMessageBytes}, or values that would fill half of the heap: On
 *       Streamable HTTP that request fails. Otherwise all under way do, and the next call
 *       reconnects.
 *   <li>Sends JSON nested over 1,000 deep, a number of over 1,000 digits or a key of over 50,000
 *       characters: All requests under way fail, and the next call reconnects.
 * </ul>
 */
final class RemoteServer implements Upstream, RelayPeer, Connection.Events {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);
  private static final Duration BETWEEN_LISTS = Duration.ofMillis(100);
  private static final Duration CLOSING = Duration.ofSeconds(10);

  private final String name;
  private final String plainName;
  private final boolean unprefixed;
  private final @Nullable Caller owner;
  private final @Nullable ClientSessions sessions;
  private final ResourceWatches watches = new ResourceWatches();
  private final Set<Listener> listListeners = ConcurrentHashMap.newKeySet();
  private final Object closing = new Object();
  private final Connection.Opener opener;
  private final Duration idleTimeout;
  private final @Nullable Duration pollInterval;
  private final LatestTools known;
  private final ScheduledThreadPoolExecutor worker;
  private final AtomicBoolean listDue = new AtomicBoolean();
  private final AtomicBoolean checkDue = new AtomicBoolean();
  private volatile boolean pending = true;

  /** The calls under way on each connection that is not closed yet. */
  private final Map<Connection, Integer> calls = new HashMap<>();

  private @Nullable Connection current;
  private @Nullable CompletableFuture<Connection> starting;
  private @Nullable String problem;
  private int callers;
  private int failedStarts;
  private long lastUse;
  private long retryAt;
  private boolean closed;

  /** The application's own client has no config, and is neither stopped nor polled. */
  RemoteServer(
      String name,
      Connection.Opener opener,
      @Nullable ServerConfig config,
      @Nullable ToolCache cache) {
    this(name, opener, config, cache, null);
  }

  private RemoteServer(
      String name,
      Connection.Opener opener,
      @Nullable ServerConfig config,
      @Nullable ToolCache cache,
      @Nullable Caller owner) {
    this.name = Texts.quoted(name);
    this.owner = owner;
    plainName = name;
    unprefixed = config != null && config.unprefixed;
    sessions =
        config != null && config.sessionPerClient && owner == null
            ? new ClientSessions(client -> new RemoteServer(name, opener, config, null, client))
            : null;
    this.opener = opener;
    idleTimeout = config == null ? Duration.ZERO : config.idleTimeout;
    pollInterval = config == null ? null : config.pollInterval;
    known = new LatestTools(cache);
    worker = new ScheduledThreadPoolExecutor(1, Threads.named(name, "server"));
    worker.setKeepAliveTime(10, TimeUnit.SECONDS);
    worker.allowCoreThreadTimeOut(true);
  }

  @Override
  public void start(Runnable changed) {
    known.onChange(changed);
    schedule(
        Duration.ZERO,
        () -> {
          if (known.loadCached()) {
            pending = false;
          } else {
            connectUnlessListed();
          }
        });
  }

  @Override
  public boolean isPending() {
    return pending;
  }

  @Override
  public List<Tool> tools() {
    return known.tools();
  }

  @Override
  public CallToolResult call(ToolCall call) {
    Caller caller = call.caller;
    Map<String, Object> params = Json.object("name", call.name(), "arguments", call.arguments());
    Map<String, Object> schema = known.schemaOf(call.name());
    try {
      Map<String, Object> result =
          request(
              new Connection.Call(
                  "tools/call", params, schema, call.meta(), step -> report(call, step), caller));
      if ("input_required".equals(result.get("resultType"))) {
        caller.answerWith(Map.of("result", result));
        return SdkTools.error("The server " + name + " needs input before it goes on.");
      } else if (!caller.equals(Caller.NOBODY)) {
        renameResources(result);
      }
      return Connection.readResult(result, caller);
    } catch (Failure e) {
      if (caller.ownRound().filter(round -> e.isAboutInput(!round.isEmpty())).isPresent()) {
        caller.answerWith(Map.of("error", e.asError(plainName)));
      }
      return SdkTools.error("The server " + name + " " + e.inFull());
    }
  }

  @Override
  public Map<String, Object> request(Connection.Call call) throws Failure {
    RemoteServer session = sessionOf(call.caller());
    count(1);
    session.count(1);
    try {
      return session.send(call);
    } catch (Failure e) {
      if (e.kind() != Failure.Kind.NOT_RUN) {
        throw e;
      }
      return session.send(call);
    } finally {
      session.count(-1);
      count(-1);
    }
  }

  @Override
  public Runnable subscribe(String uri, Caller caller, Listener listener) throws Failure {
    RemoteServer session = sessionOf(caller);
    AtomicBoolean wanted = new AtomicBoolean(true);
    Listener own =
        (method, params) -> {
          if (wanted.get()) {
            listener.notified(method, params);
          }
        };
    session.watches.add(uri, own, Failure.await(session.connection()));
    return () -> {
      wanted.set(false);
      session.schedule(Duration.ZERO, () -> session.watches.remove(uri, own, session.live()));
    };
  }

  @Override
  public void notified(String method, Map<String, Object> params) {
    if (method.equals("notifications/resources/updated")) {
      watches.updated(method, params);
    } else if (method.equals("notifications/resources/list_changed")
        || method.equals("notifications/prompts/list_changed")) {
      listListeners.forEach(listener -> listener.notified(method, params));
      Optional.ofNullable(owner).ifPresent(client -> client.tell(method, Map.of()));
    }
  }

  @Override
  public void rootsChanged(Caller session) {
    if (sessions != null) {
      sessions.existing(session).flatMap(RemoteServer::live).ifPresent(Connection::rootsChanged);
    }
  }

  @Override
  public synchronized boolean isBusy() {
    return callers > 0;
  }

  @Override
  public Optional<RelayPeer> peer() {
    return known.isListed() ? Optional.of(this) : Optional.empty();
  }

  @Override
  public String name() {
    return plainName;
  }

  @Override
  public boolean isUnprefixed() {
    return unprefixed;
  }

  @Override
  public Offer offer() {
    return known.offer();
  }

  @Override
  public Set<Listener> listListeners() {
    return listListeners;
  }

  @Override
  public @Nullable Caller owner() {
    return owner;
  }

  @Override
  public synchronized Health health() {
    Optional<String> endReason = current == null ? Optional.empty() : current.endReason();
    State idle = failedStarts > 0 && !closed ? State.FAILED : State.STOPPED;
    boolean running = current != null && endReason.isEmpty();
    State state = running ? State.RUNNING : starting != null ? State.STARTING : idle;
    return new Health(state, endReason.or(() -> Optional.ofNullable(problem)));
  }

  @Override
  public void reload() {
    try {
      Failure.await(restart());
    } catch (Failure e) {
      LOG.debug("The server {} {}", name, e.reason());
    }
  }

  @Override
  public void close() {
    synchronized (closing) { // A second caller also waits until the processes have ended.
      if (sessions != null) {
        sessions.close();
      }
      stop();
    }
  }

  private void stop() {
    List<Connection> open;
    synchronized (this) {
      closed = true;
      pending = false;
      current = null;
      if (starting != null) {
        starting.completeExceptionally(closedFailure());
        starting = null;
      }
      open = List.copyOf(calls.keySet());
      calls.clear();
    }
    worker.shutdownNow();
    open.forEach(Connection::close);
    Threads.await(worker::isTerminated, CLOSING); // It may be ending a server that was starting.
  }

  /** Announcements that come close together cost one list. */
  @Override
  public void toolsChanged() {
    if (listDue.compareAndSet(false, true)) {
      schedule(
          BETWEEN_LISTS,
          () -> {
            listDue.set(false);
            live().ifPresent(this::listAgain);
          });
    }
  }

  @Override
  public void ended() {
    schedule(Duration.ZERO, this::closeUnused);
  }

  private RemoteServer sessionOf(Caller caller) throws Failure {
    return sessions == null || caller.equals(Caller.NOBODY) ? this : sessions.of(caller.session());
  }

  private Map<String, Object> send(Connection.Call call) throws Failure {
    Connection connection = Failure.await(connection());
    countOn(connection, 1);
    try {
      return connection.call(call);
    } catch (Failure e) {
      if (e.kind() == Failure.Kind.TIMEOUT && checkDue.compareAndSet(false, true)) {
        schedule(Duration.ZERO, () -> replaceIfStuck(connection));
      }
      throw e;
    } finally {
      countOn(connection, -1);
    }
  }

  private void report(ToolCall call, ProgressNotification progress) {
    try {
      call.progress().ifPresent(listener -> listener.accept(progress));
    } catch (RuntimeException e) {
      LOG.warn("A listener to progress of {} threw {}", name, e.getClass().getName());
    }
  }

  private synchronized void count(int change) {
    callers += change;
    lastUse = System.nanoTime();
  }

  private synchronized void countOn(Connection connection, int change) {
    calls.computeIfPresent(connection, (same, count) -> count + change);
    if (!connection.equals(current)) {
      ended();
    }
  }

  private synchronized Optional<Connection> live() {
    return Optional.ofNullable(current).filter(connection -> connection.endReason().isEmpty());
  }

  private synchronized CompletableFuture<Connection> connection() throws Failure {
    long pause = retryAt - System.nanoTime();
    if (starting == null && failedStarts > 0 && pause > 0 && !closed) {
      throw new Failure(
          problem + ". Try again in " + (TimeUnit.NANOSECONDS.toSeconds(pause) + 1) + " s.");
    }
    return live().map(CompletableFuture::completedFuture).orElseGet(this::restart);
  }

  /** Calls under way finish on the connection that they have. */
  private synchronized CompletableFuture<Connection> restart() {
    if (closed) {
      return CompletableFuture.failedFuture(closedFailure());
    }
    if (starting == null) {
      CompletableFuture<Connection> attempt = new CompletableFuture<>();
      starting = attempt;
      current = null;
      schedule(Duration.ZERO, () -> connect(attempt));
    }
    return starting;
  }

  /**
   * No call can come for a server whose tools are unknown, and a subscriber need not call, so these
   * are tried again unasked.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The status shows how it goes.
  private void connectUnlessListed() {
    if (!known.isListed() || (!watches.isEmpty() && live().isEmpty())) {
      restart();
    }
  }

  private void connect(CompletableFuture<Connection> attempt) {
    closeUnused();
    Connection connection = null;
    try {
      connection = opener.open(this);
      ListedTools listing = connection.list();
      known.update(listing, connection.offer(), true);
      watches.renew(connection);
      adopt(connection, listing);
      attempt.complete(connection);
    } catch (Failure | RuntimeException | Error e) { // Callers wait for the attempt to end.
      if (connection != null) {
        connection.close();
      }
      Failure failure =
          e instanceof Failure given ? given : new Failure("failed with " + e.getClass().getName());
      backOff(failure.reason());
      attempt.completeExceptionally(new Failure(failure.reason()));
    } finally {
      pending = false;
    }
  }

  private synchronized void adopt(Connection connection, ListedTools listing) throws Failure {
    if (closed) {
      throw closedFailure();
    }
    calls.put(connection, 0);
    current = connection;
    starting = null;
    failedStarts = 0;
    lastUse = System.nanoTime();
    setProblem(listing.problem().orElse(null));
    if (!idleTimeout.isZero()) {
      schedule(idleTimeout, () -> stopIfIdle(connection));
    }
    Optional.ofNullable(pollInterval)
        .ifPresent(wait -> schedule(wait, () -> poll(connection, wait)));
  }

  private synchronized void backOff(String reason) {
    starting = null;
    Duration pause = Connector.backoff(++failedStarts);
    retryAt = System.nanoTime() + pause.toNanos();
    setProblem(reason);
    int failures = failedStarts;
    schedule(pause, () -> retry(failures));
  }

  private synchronized void retry(int failures) {
    if (failures == failedStarts) { // Or else a reload has failed since, and has its own pause.
      connectUnlessListed();
    }
  }

  private void poll(Connection connection, Duration interval) {
    if (live().filter(connection::equals).isPresent()) {
      listAgain(connection);
      schedule(interval, () -> poll(connection, interval));
    }
  }

  private void listAgain(Connection connection) {
    try {
      ListedTools listing = connection.list();
      known.update(listing, connection.offer(), false);
      setProblem(listing.problem().orElse(null));
    } catch (Failure e) {
      setProblem(e.reason());
    }
  }

  private synchronized void stopIfIdle(Connection connection) {
    if (connection.equals(current)) {
      Duration left =
          idleTimeout.minusNanos(
              callers > 0 || !watches.isEmpty() ? 0 : System.nanoTime() - lastUse);
      if (left.isNegative()) {
        current = null;
        ended();
      } else {
        schedule(left, () -> stopIfIdle(connection));
      }
    }
  }

  private void replaceIfStuck(Connection connection) {
    boolean responds = connection.responds();
    checkDue.set(false);
    synchronized (this) {
      if (!responds && connection.equals(current)) {
        setProblem(connection.endReason().orElse("stopped answering"));
        current = null;
        ended();
      }
    }
  }

  private void closeUnused() {
    List<Connection> unused = new ArrayList<>();
    synchronized (this) {
      if (current != null && current.endReason().isPresent()) {
        setProblem(current.endReason().get());
        current = null;
        if (!watches.isEmpty()) {
          schedule(Connector.backoff(1), this::connectUnlessListed);
        }
      }
      calls.forEach(
          (connection, count) -> {
            if (!connection.equals(current) && count == 0) {
              unused.add(connection);
            }
          });
      unused.forEach(calls::remove);
    }
    unused.forEach(Connection::close);
  }

  /** The same problem is logged once, however often it comes up. */
  private synchronized void setProblem(@Nullable String latest) {
    if (!closed) {
      if (latest != null && !latest.equals(problem)) {
        LOG.warn("The server {} {}", name, latest);
      }
      problem = latest;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The tasks report their own failures.
  private void schedule(Duration delay, Runnable task) {
    try {
      worker.schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      // The catalog is closed.
    }
  }

  static Failure closedFailure() {
    return new Failure("is not available, because the catalog is closed");
  }
}
