package dev.toolselect.mcp;

import dev.toolselect.core.Risk;
import dev.toolselect.core.request.ToolNames;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A catalog's servers, and their tools as one list under unique names. */
final class ServerGroup {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  /** A server, with its calls counted. */
  record Member(String name, Upstream upstream, LongAdder calls, LongAdder failures) {
    CallToolResult call(ToolCall call) {
      calls.increment();
      boolean failed = true;
      try {
        CallToolResult result = upstream.call(call);
        failed = Boolean.TRUE.equals(result.isError());
        return result;
      } finally {
        failures.add(failed ? 1 : 0);
      }
    }
  }

  final List<Member> members = new ArrayList<>();
  final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private final Set<Thread> notifying = ConcurrentHashMap.newKeySet();
  private final long startupWaitNanos;
  private final Object arrivals = new Object();
  private long lastArrival = System.nanoTime();
  private volatile boolean settled;
  private volatile List<McpTool> tools = List.of();
  private List<List<Tool>> merged = List.of();

  ServerGroup(Map<String, Upstream> upstreams, Duration startupWait) {
    upstreams.forEach((k, v) -> members.add(new Member(k, v, new LongAdder(), new LongAdder())));
    startupWaitNanos = TimeUnit.NANOSECONDS.convert(startupWait);
  }

  void start() {
    members.forEach(member -> member.upstream().start(this::changed));
    changed();
  }

  /** Returns the tools known by now, as the same list until they change. */
  List<McpTool> tools() {
    return tools;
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
              !tools.isEmpty() && System.nanoTime() - lastArrival > startupWaitNanos;
          if (waitedEnough || members.stream().noneMatch(m -> m.upstream().isPending())) {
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
      List<List<Tool>> lists = members.stream().map(member -> member.upstream().tools()).toList();
      if (lists.equals(merged)) {
        return;
      }
      tools = merge(lists);
      merged = lists;
      lastArrival = System.nanoTime();
      arrivals.notifyAll();
    }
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

  private List<McpTool> merge(List<List<Tool>> lists) {
    List<McpTool> all = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (int i = 0; i < lists.size(); i++) {
      Member server = members.get(i);
      String prefix =
          server.name().replaceAll("[^a-zA-Z0-9_-]+", "_").replaceFirst("^[0-9-]", "_$0") + "__";
      Set<String> own = new HashSet<>();
      for (Tool tool : lists.get(i)) {
        if (!tool.name().isBlank() && own.add(tool.name())) {
          String written = server.name() + "__" + tool.name();
          String name = ToolNames.legal(prefix + tool.name());
          for (String salt = "."; !taken.add(name); salt += ".") {
            name = ToolNames.legal(written + salt);
          }
          Tool renamed = SdkTools.copy(tool, name, tool.description(), tool.inputSchema());
          Set<String> aliases = new HashSet<>(List.of(written, prefix + tool.name()));
          Risk risk = Risk.of(SdkTools.definition(tool));
          Function<ToolCall, CallToolResult> handler = c -> server.call(c.withName(tool.name()));
          all.add(new McpTool(server.name(), renamed, aliases, risk, false, handler));
        }
      }
    }
    return List.copyOf(all);
  }
}
