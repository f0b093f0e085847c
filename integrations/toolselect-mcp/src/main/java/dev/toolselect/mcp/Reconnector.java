package dev.toolselect.mcp;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.ServerStatus.State;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Connector;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.ListedTools;
import dev.toolselect.mcp.shared.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives one session a connection when it needs one, and closes it when it is idle or stuck.
 *
 * <p>Connecting, listing and stopping run one at a time on a worker thread; calls do not. The lock
 * guards only the fields, so the status never waits for a server.
 */
final class Reconnector {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);
  private static final Duration BETWEEN_LISTS = Duration.ofMillis(100);
  private static final Duration CLOSING = Duration.ofSeconds(10);

  /** What a session does with its connections. The first two may be slow, and run on the worker. */
  interface Session {
    Connection open() throws Failure;

    /** Lists the tools, and keeps them. */
    ListedTools list(Connection connection, boolean first) throws Failure;

    /** Returns whether no tools are known yet, so that no call can come to start a connection. */
    boolean lacksTools();

    boolean isBusy();

    /** Returns whether it is to run even when nobody uses it. */
    boolean isEager();

    /** Hears that an attempt to connect has ended, with the reason if it failed. */
    void attempted(@Nullable String failure);
  }

  final ResourceWatches watches = new ResourceWatches();
  private final Session session;
  private final String name;
  private final Object closing = new Object();
  private final Duration idleTimeout;
  private final @Nullable Duration pollInterval;
  private final @Nullable Duration pingInterval;
  private final ScheduledThreadPoolExecutor worker;
  private final AtomicBoolean listDue = new AtomicBoolean();
  private final AtomicBoolean checkDue = new AtomicBoolean();

  /** The calls under way on each connection that is not closed yet. */
  private final Map<Connection, Integer> calls = new HashMap<>();

  private @Nullable Connection current;
  private @Nullable CompletableFuture<Connection> starting;
  private @Nullable String problem;
  private int failedStarts;
  private long lastUse;
  private long retryAt;
  private boolean closed;

  Reconnector(String server, @Nullable ServerConfig config, Session session) {
    this.session = session;
    name = Excerpt.quoted(server);
    idleTimeout = config == null ? Duration.ZERO : config.idleTimeout;
    pollInterval = config == null ? null : config.pollInterval;
    pingInterval = config == null ? null : config.pingInterval;
    worker = new ScheduledThreadPoolExecutor(1, Threads.named(server, "server"));
    worker.setKeepAliveTime(10, TimeUnit.SECONDS);
    worker.allowCoreThreadTimeOut(true);
  }

  /** Starts the idle time anew. */
  synchronized void touch() {
    lastUse = System.nanoTime();
  }

  /** Returns whether it has a connection or is about to. */
  synchronized boolean isActive() {
    return !closed && (current != null || starting != null || isWanted());
  }

  synchronized Upstream.Health health() {
    Optional<String> endReason = current == null ? Optional.empty() : current.endReason();
    State state =
        live().isPresent() ? State.RUNNING : starting != null ? State.STARTING : State.STOPPED;
    return new Upstream.Health(state, endReason.or(() -> Optional.ofNullable(problem)));
  }

  /** Connects in the background, unless it has a connection. */
  @SuppressWarnings("FutureReturnValueIgnored") // The status shows how it goes.
  synchronized void wake() {
    if (live().isEmpty()) {
      restart();
    }
  }

  void close() {
    synchronized (closing) { // A second caller also waits until the processes have ended.
      List<Connection> open;
      synchronized (this) {
        closed = true;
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
  }

  /** Lists the tools again after a short delay, so that a burst of changes costs one request. */
  void toolsChanged() {
    if (listDue.compareAndSet(false, true)) {
      schedule(
          BETWEEN_LISTS,
          () -> {
            listDue.set(false);
            live().ifPresent(this::listAgain);
          });
    }
  }

  void ended() {
    schedule(Duration.ZERO, this::closeUnused);
  }

  /** Sends a call on a connection, which stays open until the call has ended. */
  Map<String, Object> send(Connection connection, Connection.Call call) throws Failure {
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

  private synchronized void countOn(Connection connection, int change) {
    calls.computeIfPresent(connection, (same, count) -> count + change);
    if (!connection.equals(current)) {
      ended();
    }
  }

  synchronized Optional<Connection> live() {
    return Optional.ofNullable(current).filter(connection -> connection.endReason().isEmpty());
  }

  synchronized CompletableFuture<Connection> connection() throws Failure {
    long pause = retryAt - System.nanoTime();
    if (starting == null && failedStarts > 0 && pause > 0 && !closed) {
      throw new Failure(
          problem + ". Try again in " + (TimeUnit.NANOSECONDS.toSeconds(pause) + 1) + " s.");
    }
    return live().map(CompletableFuture::completedFuture).orElseGet(this::restart);
  }

  /** Starts a new connection. Calls under way finish on the old one. */
  synchronized CompletableFuture<Connection> restart() {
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

  /** Connects without a call if no tools are known, the session is eager or has subscribers. */
  void connectUnlessListed() {
    if (session.lacksTools() || session.isEager() || !watches.isEmpty()) {
      wake();
    }
  }

  private void connect(CompletableFuture<Connection> attempt) {
    closeUnused();
    Connection connection = null;
    try {
      connection = session.open();
      ListedTools listing = session.list(connection, true);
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
    session.attempted(null);
    if (!idleTimeout.isZero()) {
      schedule(idleTimeout, () -> stopIfIdle(connection));
    }
    Optional.ofNullable(pollInterval)
        .ifPresent(wait -> schedule(wait, () -> poll(connection, wait)));
    Optional.ofNullable(pingInterval)
        .ifPresent(wait -> schedule(wait, () -> ping(connection, wait)));
  }

  /** Skips the ping during a call: a busy server may not answer, and the call has a timeout. */
  private void ping(Connection connection, Duration interval) {
    if (live().filter(connection::equals).isPresent()) {
      if (!session.isBusy() && replaceIfStuck(connection)) {
        wake();
      }
      schedule(interval, () -> ping(connection, interval));
    }
  }

  private synchronized void backOff(String reason) {
    starting = null;
    Duration pause = Connector.backoff(++failedStarts);
    retryAt = System.nanoTime() + pause.toNanos();
    setProblem(reason);
    if (!closed) {
      session.attempted(reason);
    }
    int failures = failedStarts;
    schedule(pause, () -> retry(failures));
  }

  private synchronized void retry(int failures) {
    if (failures == failedStarts) { // Otherwise a later attempt has its own retry.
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
      setProblem(session.list(connection, false).problem().orElse(null));
    } catch (Failure e) {
      setProblem(e.reason());
    }
  }

  private boolean isWanted() {
    return session.isBusy() || session.isEager() || !watches.isEmpty();
  }

  private synchronized void stopIfIdle(Connection connection) {
    if (connection.equals(current)) {
      Duration left = idleTimeout.minusNanos(isWanted() ? 0 : System.nanoTime() - lastUse);
      if (left.isNegative()) {
        current = null;
        ended();
      } else {
        schedule(left, () -> stopIfIdle(connection));
      }
    }
  }

  private boolean replaceIfStuck(Connection connection) {
    boolean responds = connection.responds();
    checkDue.set(false);
    synchronized (this) {
      if (!responds && connection.equals(current)) {
        setProblem(connection.endReason().orElse("stopped answering"));
        current = null;
        ended();
      }
    }
    return !responds;
  }

  private void closeUnused() {
    List<Connection> unused = new ArrayList<>();
    synchronized (this) {
      if (current != null && current.endReason().isPresent()) {
        setProblem(current.endReason().get());
        current = null;
        if (!watches.isEmpty()) {
          schedule(Connector.backoff(1), this::connectUnlessListed);
        } else if (pingInterval != null) {
          schedule(pingInterval, this::wake);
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
  void schedule(Duration delay, Runnable task) {
    try {
      worker.schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      // The session is closed.
    }
  }

  private static Failure closedFailure() {
    return new Failure("is not available, because its session has ended");
  }
}
