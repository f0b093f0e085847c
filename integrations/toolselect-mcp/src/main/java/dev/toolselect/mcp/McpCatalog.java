package dev.toolselect.mcp;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Daemons;
import dev.toolselect.mcp.connection.SdkClients;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tools of many MCP servers as one list, to pass to a selector and to call. A server that is
 * broken or slow does not affect the others. Safe from any thread.
 */
public final class McpCatalog implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  /** Ends the calls to a listener. */
  public interface Subscription extends AutoCloseable {
    @Override
    void close();
  }

  private record Shaped(List<McpTool> source, List<McpTool> tools, Map<String, McpTool> byName) {}

  private final Servers servers;
  private final List<Shaping> shapings;
  private final Map<String, Shaping> views;
  private final boolean ownsServers;
  private volatile Shaped shaped = new Shaped(List.of(), List.of(), Map.of());

  private McpCatalog(
      Servers servers, List<Shaping> shapings, Map<String, Shaping> views, boolean ownsServers) {
    this.servers = servers;
    this.shapings = shapings;
    this.views = views;
    this.ownsServers = ownsServers;
  }

  /** Starts a catalog with no servers. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns the tools, as the same unmodifiable list until they change. Just after the start it
   * waits for servers whose tools are not cached, as {@link Builder#startupWait} says.
   */
  public List<McpTool> tools() {
    servers.awaitFirstLists(() -> false);
    return shaped().tools();
  }

  /** Returns the tool of this name, if the catalog has it. */
  public Optional<McpTool> tool(String name) {
    Objects.requireNonNull(name, "name must not be null");
    servers.awaitFirstLists(() -> shaped().byName().containsKey(name));
    return Optional.ofNullable(shaped().byName().get(name));
  }

  /**
   * Calls a tool, starting its server if need be, and waits for the result. A call is never
   * repeated. Whatever goes wrong, an unknown name too, is an error result that a model can read.
   * An interrupt cancels the call, and stays set.
   */
  public CallToolResult call(ToolCall call) {
    Optional<McpTool> tool = tool(Objects.requireNonNull(call, "call must not be null").name());
    if (tool.isEmpty()) {
      return SdkTools.error("There is no tool named " + Excerpt.quoted(call.name()) + ".");
    }
    try {
      return tool.get().handler.apply(call);
    } catch (RuntimeException e) { // The application's own code, whose message may hold a secret.
      LOG.warn("A hook or handler of {} threw {}", call.name(), e.getClass().getName());
      return SdkTools.error("The call of " + call.name() + " failed in the application.");
    }
  }

  /** Returns the status of each server, in the order in which they were added. */
  public List<ServerStatus> servers() {
    Map<String, Long> counts =
        shaped().tools().stream()
            .collect(Collectors.groupingBy(McpTool::category, Collectors.counting()));
    return servers.members.stream()
        .map(
            server ->
                new ServerStatus(
                    server.name(),
                    server.upstream().health(),
                    counts.getOrDefault(server.name(), 0L).intValue(),
                    server.calls().sum(),
                    server.failures().sum()))
        .toList();
  }

  /**
   * Connects to a server again and lists its tools. {@link #servers()} then tells how that went.
   *
   * @throws IllegalArgumentException if there is no such server
   */
  public void reload(String server) {
    List<String> names = servers.members.stream().map(Servers.Member::name).toList();
    if (!names.contains(Objects.requireNonNull(server, "server must not be null"))) {
      throw unknown("server", server, names);
    }
    servers.members.get(names.indexOf(server)).upstream().reload();
  }

  /**
   * Returns this catalog with a {@linkplain Builder#view view's} shaping on top of its own. The
   * view shares the servers, and closing it does nothing.
   *
   * @throws IllegalArgumentException if there is no such view
   */
  public McpCatalog view(String name) {
    Shaping view = views.get(Objects.requireNonNull(name, "name must not be null"));
    if (view == null) {
      throw unknown("view", name, views.keySet());
    }
    List<Shaping> both = Stream.concat(shapings.stream(), Stream.of(view)).toList();
    return new McpCatalog(servers, both, views, false);
  }

  /** Runs a listener, on any thread, after a server's tools change. It must not block. */
  public Subscription onChange(Runnable listener) {
    servers.listeners.add(Objects.requireNonNull(listener, "listener must not be null"));
    return () -> servers.listeners.remove(listener);
  }

  /** Ends the servers that the catalog started, with their descendants. */
  @Override
  public void close() {
    if (ownsServers) {
      Daemons.runAll(
          servers.members.stream().<Runnable>map(server -> server.upstream()::close).toList());
    }
  }

  @SuppressWarnings("ReferenceEquality") // The servers give the same list until it changes.
  private Shaped shaped() {
    Shaped known = shaped;
    List<McpTool> source = servers.tools();
    if (known.source() != source) {
      List<McpTool> tools = source;
      for (Shaping shaping : shapings) {
        tools = Shaper.apply(shaping, tools);
      }
      Map<String, McpTool> byName = new HashMap<>();
      tools.forEach(tool -> byName.put(tool.name(), tool));
      known = new Shaped(source, tools, byName);
      shaped = known;
    }
    return known;
  }

  private static IllegalArgumentException unknown(
      String kind, String name, Collection<String> all) {
    return new IllegalArgumentException(
        "there is no %s named %s; the %ss are %s".formatted(kind, Excerpt.quoted(name), kind, all));
  }

  /** A catalog's servers and settings. Not thread-safe. */
  public static final class Builder {
    private final Map<String, Supplier<Upstream>> upstreams = new LinkedHashMap<>();
    private final List<Shaping> shapings = new ArrayList<>();
    private final Map<String, Shaping> views = new LinkedHashMap<>();
    private Duration startupWait = Duration.ofSeconds(5);
    private @Nullable Path cache;
    private Duration cacheMaxAge = Duration.ofDays(1);

    private Builder() {}

    /** Adds a server that the catalog starts or connects to, and stops. */
    public Builder server(String name, ServerConfig config) {
      Objects.requireNonNull(config, "config must not be null");
      return add(
          name,
          () ->
              new RemoteServer(
                  name,
                  config.opener(name),
                  new RemoteServer.Timing(
                      config.idleTimeout,
                      Objects.requireNonNullElse(config.pollInterval, Duration.ZERO)),
                  cache == null ? null : new ToolCache(cache, cacheMaxAge, name, config)));
    }

    /**
     * Adds the application's own client, which the catalog never closes. Its tools are listed at
     * the start, and again on {@link McpCatalog#reload}.
     */
    public Builder client(String name, McpSyncClient client) {
      Objects.requireNonNull(client, "client must not be null");
      return borrow(name, events -> SdkClients.classic(client));
    }

    /** Adds the application's own client for the modern protocol, in the same way. */
    public Builder client(String name, io.modelcontextprotocol.modern.client.McpSyncClient client) {
      Objects.requireNonNull(client, "client must not be null");
      return borrow(name, events -> SdkClients.modern(client));
    }

    /**
     * Keeps the {@linkplain #server servers'} lists of tools in a folder, so that a server need not
     * start until its first call. Off by default.
     */
    public Builder cache(Path folder) {
      cache = Objects.requireNonNull(folder, "folder must not be null");
      return this;
    }

    /** Sets how old a cached list may be when the catalog is built; a day by default. */
    public Builder cacheMaxAge(Duration age) {
      if (Objects.requireNonNull(age, "age must not be null").isNegative()) {
        throw new IllegalArgumentException("cacheMaxAge must not be negative, but is " + age);
      }
      cacheMaxAge = age;
      return this;
    }

    /**
     * Adds tools that the application runs itself, as a server of this name.
     *
     * @param handler gets calls under the tools' own names, from any thread
     */
    public Builder tools(
        String server, List<Tool> tools, Function<ToolCall, CallToolResult> handler) {
      Upstream local =
          new LocalTools(
              List.copyOf(Objects.requireNonNull(tools, "tools must not be null")),
              Objects.requireNonNull(handler, "handler must not be null"));
      return add(server, () -> local);
    }

    /**
     * Adds a server that cannot run here. It has no tools, but {@link McpCatalog#servers()} and a
     * gateway's notes tell that they are missing.
     *
     * @param problem why, in words that hold no secret
     */
    public Builder skipped(String server, String problem) {
      Upstream skipped =
          new SkippedServer(Objects.requireNonNull(problem, "problem must not be null"));
      return add(server, () -> skipped);
    }

    /** Shapes the tools, on top of any earlier shaping. */
    public Builder shaping(Shaping shaping) {
      shapings.add(Objects.requireNonNull(shaping, "shaping must not be null"));
      return this;
    }

    /** Names a further shaping, for {@link McpCatalog#view}. */
    public Builder view(String name, Shaping shaping) {
      putOnce(views, "view", name, Objects.requireNonNull(shaping, "shaping must not be null"));
      return this;
    }

    /**
     * Sets how long {@link McpCatalog#tools()} waits for the remaining servers after the latest one
     * has listed its tools; 5 seconds by default. Their tools join when they are ready.
     */
    public Builder startupWait(Duration wait) {
      if (Objects.requireNonNull(wait, "wait must not be null").isNegative()) {
        throw new IllegalArgumentException("startupWait must not be negative, but is " + wait);
      }
      startupWait = wait;
      return this;
    }

    /** Returns the catalog at once. Servers whose tools are not cached start in the background. */
    public McpCatalog build() {
      Map<String, Upstream> made = new LinkedHashMap<>();
      upstreams.forEach((name, upstream) -> made.put(name, upstream.get()));
      Servers servers = new Servers(made, startupWait);
      servers.start();
      return new McpCatalog(servers, List.copyOf(shapings), new LinkedHashMap<>(views), true);
    }

    private Builder borrow(String name, Connection.Opener opener) {
      RemoteServer.Timing never = new RemoteServer.Timing(Duration.ZERO, Duration.ZERO);
      return add(name, () -> new RemoteServer(name, opener, never, null));
    }

    private Builder add(String server, Supplier<Upstream> upstream) {
      putOnce(upstreams, "server", server, upstream);
      return this;
    }

    private static <V> void putOnce(Map<String, V> all, String kind, String name, V value) {
      if (Objects.requireNonNull(name, "a " + kind + "'s name must not be null").isBlank()) {
        throw new IllegalArgumentException("a " + kind + "'s name must not be blank");
      }
      if (all.putIfAbsent(name, value) != null) {
        throw new IllegalArgumentException("two " + kind + "s are named " + Excerpt.quoted(name));
      }
    }
  }
}
