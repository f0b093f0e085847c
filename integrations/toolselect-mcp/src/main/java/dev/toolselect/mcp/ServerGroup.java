package dev.toolselect.mcp;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A catalog's servers, and their tools as one list under unique names. */
final class ServerGroup {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  /** A server, with its calls counted. */
  record Member(String name, Upstream upstream, @Nullable ServerConfig config, Counts counts) {
    CallToolResult call(ToolCall call) {
      counts.calls.increment();
      counts.running.incrementAndGet();
      boolean failed = true;
      try {
        CallToolResult result = upstream.call(call);
        failed = Boolean.TRUE.equals(result.isError());
        return result;
      } finally {
        counts.failures.add(failed ? 1 : 0);
        counts.running.decrementAndGet();
      }
    }

    boolean isUnprefixed() {
      return config != null && config.unprefixed;
    }
  }

  static final class Counts {
    final LongAdder calls = new LongAdder();
    final LongAdder failures = new LongAdder();
    final AtomicInteger running = new AtomicInteger();
  }

  /**
   * A catalog's shaping and own tools. {@code direct} and {@code tokens} are keyed by view name.
   * Never log this record, since it holds tokens.
   */
  record Rules(
      List<Shaping> shapings,
      Map<String, Shaping> views,
      List<OwnTool> own,
      Map<String, Boolean> direct,
      Map<String, String> tokens) {}

  /** A server that is not made yet. Only one that the catalog connects to has a config. */
  record Plan(@Nullable ServerConfig config, Supplier<Upstream> upstream) {}

  /**
   * The servers and their shaping change as one, so that no tool is ever seen without its rules.
   */
  record Snapshot(List<Member> members, List<List<Tool>> lists, List<McpTool> tools, Rules rules) {
    Snapshot(List<Member> members, List<List<Tool>> lists, Rules rules) {
      this(members, lists, ToolNaming.merge(members, lists), rules);
    }
  }

  /** How long a removed server stays open for calls that have already looked up their tool. */
  private static final Duration GRACE = Duration.ofSeconds(1);

  final Set<String> viewsInUse = ConcurrentHashMap.newKeySet();
  private final Set<Upstream> open = Collections.newSetFromMap(new IdentityHashMap<>());
  private boolean closed;
  final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private final Set<Thread> notifying = ConcurrentHashMap.newKeySet();
  private final long startupWaitNanos;
  private final Object arrivals = new Object();
  private long lastArrival = System.nanoTime();
  private volatile boolean settled;
  private volatile Snapshot snapshot =
      new Snapshot(
          List.of(), List.of(), new Rules(List.of(), Map.of(), List.of(), Map.of(), Map.of()));

  ServerGroup(Duration startupWait) {
    startupWaitNanos = TimeUnit.NANOSECONDS.convert(startupWait);
  }

  /** Starts new and changed servers. Removed and replaced ones close after their last call. */
  synchronized void configure(Map<String, Plan> plans, Rules rules) {
    if (closed) {
      throw new IllegalStateException("the catalog is closed");
    }
    for (String view : viewsInUse) {
      if (!rules.views().containsKey(view)) {
        throw new IllegalArgumentException(
            "the view " + Excerpt.quoted(view) + " is in use, and must stay");
      }
    }
    Map<String, Member> left = new HashMap<>();
    snapshot.members().forEach(member -> left.put(member.name(), member));
    List<Member> members = new ArrayList<>();
    List<Upstream> fresh = new ArrayList<>();
    plans.forEach(
        (name, plan) -> {
          Member old = left.get(name);
          ServerConfig before = old == null ? null : old.config();
          ServerConfig config = plan.config();
          if (old != null && before != null && config != null && config.connectsLike(before)) {
            left.remove(name);
            members.add(new Member(name, old.upstream(), config, old.counts()));
          } else {
            Upstream upstream = plan.upstream().get();
            fresh.add(upstream);
            members.add(new Member(name, upstream, config, new Counts()));
          }
        });
    open.addAll(fresh);
    synchronized (arrivals) {
      publish(List.copyOf(members), rules);
      settled &= fresh.isEmpty();
    }
    fresh.forEach(upstream -> upstream.start(this::changed));
    left.values().forEach(member -> Threads.start(member.name(), "retire", () -> retire(member)));
    tellListeners();
  }

  private void retire(Member member) {
    Threads.await(() -> !isOpen(member), GRACE);
    while (isOpen(member) && (member.counts().running.get() > 0 || member.upstream().isBusy())) {
      Threads.await(() -> !isOpen(member), GRACE);
    }
    member.upstream().close();
    synchronized (this) {
      open.remove(member.upstream());
    }
  }

  private synchronized boolean isOpen(Member member) {
    return !closed && open.contains(member.upstream());
  }

  void close() {
    List<Runnable> closing;
    synchronized (this) {
      closed = true;
      closing = open.stream().<Runnable>map(upstream -> upstream::close).toList();
    }
    Threads.runAll(closing);
  }

  /** Returns what is known by now, as the same value until it changes. */
  Snapshot snapshot() {
    return snapshot;
  }

  /** Returns a snapshot with one client's tool lists. Reuses {@code before} if still current. */
  @SuppressWarnings("ReferenceEquality") // Each configuration has a list of members of its own.
  Snapshot snapshot(Caller client, @Nullable Snapshot before) {
    Snapshot shared = snapshot;
    List<Member> members = shared.members();
    List<List<Tool>> lists = members.stream().map(each -> each.upstream().tools(client)).toList();
    if (lists.equals(shared.lists())) {
      return shared;
    }
    return before != null && before.members() == members && before.lists().equals(lists)
        ? before
        : new Snapshot(members, lists, shared.rules());
  }

  /**
   * Waits for the servers' first lists. Once some tools are known, it gives up on the slow ones
   * when none has answered for a while, so that one that hangs does not hold up the rest.
   *
   * @param enough whether the caller has what it waits for
   */
  void awaitFirstLists(BooleanSupplier enough) {
    try {
      while (!settled) {
        // A listener runs on a server's own thread, where it would wait for itself.
        if (notifying.contains(Thread.currentThread()) || enough.getAsBoolean()) {
          return;
        }
        synchronized (arrivals) {
          boolean waitedEnough =
              !snapshot.tools().isEmpty() && System.nanoTime() - lastArrival > startupWaitNanos;
          if (waitedEnough
              || snapshot.members().stream().noneMatch(m -> m.upstream().isPending())) {
            break;
          }
          arrivals.wait(20); // A server that fails changes no tools, so nothing signals it.
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return;
    }
    if (!settled) {
      changed();
      settled = true;
    }
  }

  private void changed() {
    synchronized (arrivals) {
      Snapshot now = snapshot;
      if (lists(now.members()).equals(now.lists())) {
        return;
      }
      publish(now.members(), now.rules());
    }
    tellListeners();
  }

  private void publish(List<Member> members, Rules rules) {
    snapshot = new Snapshot(members, lists(members), rules);
    lastArrival = System.nanoTime();
    arrivals.notifyAll();
  }

  private static List<List<Tool>> lists(List<Member> members) {
    return members.stream().map(member -> member.upstream().tools()).toList();
  }

  private void tellListeners() {
    for (Runnable listener : listeners) {
      notifying.add(Thread.currentThread());
      try {
        listener.run();
      } catch (RuntimeException e) {
        LOG.warn("A catalog's listener threw {}", e.getClass().getName());
      } finally {
        notifying.remove(Thread.currentThread());
      }
    }
  }
}
