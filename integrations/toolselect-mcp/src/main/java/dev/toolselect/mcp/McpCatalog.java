package dev.toolselect.mcp;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.Peers;
import dev.toolselect.mcp.connection.SdkClients;
import dev.toolselect.mcp.shared.Caller;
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
import java.util.Set;
import java.util.function.BiFunction;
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
 *
 * <p>The catalog starts or connects to a {@linkplain Builder#server server} itself, in any protocol
 * up to 2026-07-28, and follows the changes of its tools. A {@linkplain Builder#client(String,
 * McpSyncClient) client} of your own is listed again only on {@link #reload}, and reports no
 * progress if it speaks a protocol up to 2025-11-25.
 *
 * <p>The catalog's threads are daemons and end on {@code close()}. Before JDK 21, the one thread of
 * each {@code HttpClient} ends when it is garbage collected.
 */
public final class McpCatalog implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  static {
    Peers.findWith(
        catalog -> ((McpCatalog) catalog).shaped().peers(),
        (catalog, client) -> ((McpCatalog) catalog).seenBy(client));
  }

  /** Ends the calls to a listener. */
  public interface Subscription extends AutoCloseable {
    @Override
    void close();
  }

  private final ServerGroup servers;

  /** The views on top of the catalog's own shaping; none for the catalog that owns the servers. */
  private final List<String> views;

  /** The gateway client whose tools this catalog shows; {@code common} is the catalog behind it. */
  private final Caller client;

  private final @Nullable McpCatalog common;

  private volatile @Nullable ShapedTools shaped;

  private McpCatalog(
      ServerGroup servers, List<String> views, Caller client, @Nullable McpCatalog common) {
    this.servers = servers;
    this.views = views;
    this.client = client;
    this.common = common;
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
    return shaped().tools;
  }

  /** Returns the tool of this name, if the catalog has it. */
  public Optional<McpTool> tool(String name) {
    Checks.present(name, "name");
    servers.awaitFirstLists(() -> shaped().byName.containsKey(name));
    return Optional.ofNullable(shaped().byName.get(name));
  }

  /**
   * Returns whether a name has the prefix of a server that has listed all its tools, and none of
   * them has this name in any view. A tool that is only hidden, or whose server is switched off or
   * failing, is not gone.
   */
  public boolean isGone(String name) {
    Checks.present(name, "name");
    servers.awaitFirstLists(() -> false);
    ServerGroup.Snapshot now = servers.snapshot();
    List<Upstream> owners =
        now.members().stream()
            .filter(server -> name.startsWith(ToolNaming.prefix(server.name())))
            .map(ServerGroup.Member::upstream)
            .toList();
    return !owners.isEmpty()
        && owners.stream().allMatch(s -> !s.tools().isEmpty() && s.health().problem().isEmpty())
        && now.tools().stream().noneMatch(t -> t.name().equals(name) || t.aliases.contains(name))
        && Stream.concat(now.rules().shapings().stream(), now.rules().views().values().stream())
            .noneMatch(shaping -> shaping.newNames.contains(name));
  }

  /**
   * Calls a tool, starting its server if need be, and waits for the result. A call is never
   * repeated. Whatever goes wrong, an unknown name too, is an error result that a model can read.
   * An interrupt cancels the call, and stays set.
   */
  public CallToolResult call(ToolCall call) {
    Optional<McpTool> tool = tool(Checks.present(call, "call").name());
    if (tool.isEmpty()) {
      return SdkTools.error("There is no tool named " + Excerpt.quoted(call.name()) + ".");
    }
    try {
      return call.from(client).handledBy(tool.get().handler);
    } catch (RuntimeException e) { // The application's own code, whose message may hold a secret.
      LOG.warn("A hook or handler of {} threw {}", call.name(), e.getClass().getName());
      return SdkTools.error("The call of " + call.name() + " failed in the application.");
    }
  }

  /** Returns the status of each server, in the order in which they were added. */
  public List<ServerStatus> servers() {
    Map<String, Long> counts =
        shaped().tools.stream()
            .collect(Collectors.groupingBy(McpTool::category, Collectors.counting()));
    return servers.snapshot().members().stream()
        .map(server -> new ServerStatus(server, counts.getOrDefault(server.name(), 0L).intValue()))
        .toList();
  }

  /**
   * Connects to a server again, for a gateway's clients too, and lists its tools. {@link
   * #servers()} then tells how that went.
   *
   * @throws IllegalArgumentException if there is no such server
   */
  public void reload(String server) {
    List<ServerGroup.Member> members = servers.snapshot().members();
    List<String> names = members.stream().map(ServerGroup.Member::name).toList();
    if (!names.contains(Checks.present(server, "server"))) {
      throw unknown("server", server, names);
    }
    members.get(names.indexOf(server)).upstream().reload(client.session());
  }

  /**
   * Replaces the servers, shaping and views, for this catalog's views too. A server whose
   * connection settings are the same keeps running. Any other ends once its calls under way have
   * finished.
   *
   * @param next the whole new configuration; its {@code startupWait} is not used
   * @throws IllegalArgumentException if it lacks a view that is in use; nothing has then changed
   * @throws IllegalStateException if the catalog is closed
   */
  public void update(Builder next) {
    Checks.present(next, "next");
    servers.configure(
        next.upstreams,
        new ServerGroup.Rules(
            List.copyOf(next.shapings),
            new LinkedHashMap<>(next.views),
            List.copyOf(next.own.values()),
            Map.copyOf(next.direct),
            Map.copyOf(next.tokens)));
  }

  /**
   * Returns this catalog with a {@linkplain Builder#view view's} shaping on top of its own. The
   * view shares the servers, and closing it does nothing.
   *
   * @throws IllegalArgumentException if there is no such view
   */
  public McpCatalog view(String name) {
    synchronized (servers) {
      Set<String> known = servers.snapshot().rules().views().keySet();
      if (!known.contains(Checks.present(name, "name"))) {
        throw unknown("view", name, known);
      }
      servers.viewsInUse.add(name);
    }
    return narrowed(name);
  }

  private McpCatalog narrowed(String view) {
    return new McpCatalog(
        servers, Stream.concat(views.stream(), Stream.of(view)).toList(), Caller.NOBODY, null);
  }

  /** Returns the views by name, as a gateway is to serve them now. */
  public Map<String, ServedView> servedViews() {
    ServerGroup.Rules rules = servers.snapshot().rules();
    Map<String, ServedView> all = new LinkedHashMap<>();
    rules
        .views()
        .keySet()
        .forEach(
            name ->
                all.put(
                    name,
                    new ServedView(
                        narrowed(name),
                        Optional.ofNullable(rules.direct().get(name)),
                        Optional.ofNullable(rules.tokens().get(name)))));
    return all;
  }

  /** Runs a listener, on any thread, after a server's tools change. It must not block. */
  public Subscription onChange(Runnable listener) {
    servers.listeners.add(Checks.present(listener, "listener"));
    return () -> servers.listeners.remove(listener);
  }

  /** Ends the servers that the catalog started, with their descendants. */
  @Override
  public void close() {
    if (views.isEmpty() && common == null) {
      servers.close();
    }
  }

  private McpCatalog seenBy(Caller one) {
    return new McpCatalog(servers, views, one, this);
  }

  @SuppressWarnings("ReferenceEquality") // The servers give the same list until it changes.
  private ShapedTools shaped() {
    ShapedTools known = shaped;
    ServerGroup.Snapshot source =
        common == null
            ? servers.snapshot()
            : servers.snapshot(client.session(), known == null ? null : known.source);
    if (common != null && source == servers.snapshot()) {
      return common.shaped();
    } else if (known == null || known.source != source) {
      known = new ShapedTools(source, views, this::forSeveralCalls);
      shaped = known;
    }
    return known;
  }

  /**
   * Returns the catalog for a tool that calls others: the same view, with the sessions of the
   * client that called it.
   */
  private McpCatalog forSeveralCalls(ToolCall call) {
    call.caller().makesSeveralCalls();
    return Objects.requireNonNullElse(common, this).seenBy(call.caller());
  }

  private static IllegalArgumentException unknown(
      String kind, String name, Collection<String> all) {
    return new IllegalArgumentException(
        "there is no %s named %s; the %ss are %s".formatted(kind, Excerpt.quoted(name), kind, all));
  }

  /** A catalog's servers and settings. Null arguments throw. Not thread-safe. */
  public static final class Builder {
    private final Map<String, ServerGroup.Plan> upstreams = new LinkedHashMap<>();
    private final List<Shaping> shapings = new ArrayList<>();
    private final Map<String, Shaping> views = new LinkedHashMap<>();
    private final Map<String, OwnTool> own = new LinkedHashMap<>();
    private final Map<String, Boolean> direct = new HashMap<>();
    private final Map<String, String> tokens = new HashMap<>();
    private Duration startupWait = Duration.ofSeconds(5);
    private @Nullable Path cache;
    private Duration cacheMaxAge = Duration.ofDays(1);

    private Builder() {}

    /**
     * Adds a server that the catalog starts or connects to, and stops.
     *
     * @param name the prefix of its tools' names
     * @param config how to reach it
     * @throws IllegalArgumentException if the name is blank or taken
     */
    public Builder server(String name, ServerConfig config) {
      Checks.present(config, "config");
      Supplier<Upstream> remote =
          () -> new RemoteServer(name, config.opener(name), config, cacheOf(name, config));
      putOnce(upstreams, "server", name, new ServerGroup.Plan(config, remote));
      return this;
    }

    /**
     * Adds the application's own client, which the catalog never closes. Its tools are listed at
     * the start, and again on {@link McpCatalog#reload}. A gateway's clients all share its session.
     *
     * @param name the prefix of its tools' names
     * @param client a client of the protocols up to 2025-11-25
     * @throws IllegalArgumentException if the name is blank or taken
     */
    public Builder client(String name, McpSyncClient client) {
      Checks.present(client, "client");
      return add(
          name, () -> new RemoteServer(name, events -> SdkClients.classic(client), null, null));
    }

    /**
     * Adds the application's own client for the modern protocol, in the same way.
     *
     * @param name the prefix of its tools' names
     * @param client a client of the protocol 2026-07-28
     * @throws IllegalArgumentException if the name is blank or taken
     */
    public Builder client(String name, io.modelcontextprotocol.modern.client.McpSyncClient client) {
      Checks.present(client, "client");
      return add(
          name, () -> new RemoteServer(name, events -> SdkClients.modern(client), null, null));
    }

    /**
     * Keeps the {@linkplain #server servers'} lists of tools in a folder, so that a server need not
     * start until its first call. A list is served only for the same settings, credentials, working
     * folder and program. Off by default.
     *
     * @param folder created when the first list is saved
     */
    public Builder cache(Path folder) {
      cache = Checks.present(folder, "folder");
      return this;
    }

    /**
     * Sets how old a cached list may be when the catalog is built; a day by default.
     *
     * @param age counted from when the list was saved
     * @throws IllegalArgumentException if it is negative
     */
    public Builder cacheMaxAge(Duration age) {
      cacheMaxAge = Checks.notNegative(age, "cacheMaxAge");
      return this;
    }

    /**
     * Adds tools that the application runs itself, as a server of this name.
     *
     * @param server the prefix of the tools' names
     * @param tools the tools, under their own names
     * @param handler gets calls under the tools' own names, from any thread
     * @throws IllegalArgumentException if the name is blank or taken
     */
    public Builder tools(
        String server, List<Tool> tools, Function<ToolCall, CallToolResult> handler) {
      List<Tool> copy = List.copyOf(Checks.present(tools, "tools"));
      var health = new Upstream.Health(ServerStatus.State.RUNNING, Optional.empty());
      Upstream local = new LocalTools(copy, Checks.present(handler, "handler"), health);
      return add(server, () -> local);
    }

    /**
     * Adds a server that cannot run here. It has no tools, but {@link McpCatalog#servers()} and a
     * gateway's notes tell that they are missing.
     *
     * @param server its name
     * @param problem why, in words that hold no secret
     * @throws IllegalArgumentException if the name is blank or taken
     */
    public Builder skipped(String server, String problem) {
      Upstream skipped = LocalTools.skipped(Checks.present(problem, "problem"));
      return add(server, () -> skipped);
    }

    /**
     * Shapes the tools, on top of any earlier shaping.
     *
     * @param shaping applies to the views too
     */
    public Builder shaping(Shaping shaping) {
      shapings.add(Checks.present(shaping, "shaping"));
      return this;
    }

    /**
     * Names a further shaping, for {@link McpCatalog#view}.
     *
     * @param name the view's name
     * @param shaping applies on top of the catalog's own
     * @throws IllegalArgumentException if the name is blank or taken
     */
    public Builder view(String name, Shaping shaping) {
      putOnce(views, "view", name, Checks.present(shaping, "shaping"));
      return this;
    }

    /**
     * Gives a view's path a mode of its own.
     *
     * @param view one that has been added
     * @param listsAll true to list every tool, and false to offer the search
     */
    public Builder viewDirect(String view, boolean listsAll) {
      direct.put(added(view), listsAll);
      return this;
    }

    /**
     * Gives a view's path a bearer token of its own, which opens no other path. A gateway that has
     * no token itself then closes each path that has none.
     *
     * @param view one that has been added
     * @param token visible ASCII characters
     * @throws IllegalArgumentException if another view has it
     */
    public Builder viewToken(String view, String token) {
      if (tokens.containsValue(Checks.token(token))) {
        throw new IllegalArgumentException("two views have the same token, which would open both");
      }
      tokens.put(added(view), token);
      return this;
    }

    private String added(String view) {
      if (!views.containsKey(Checks.present(view, "view"))) {
        throw unknown("view", view, views.keySet());
      }
      return view;
    }

    /**
     * Adds a tool that makes several calls. It is shaped like any other, and a catalog or view that
     * lacks one of its calls' tools does not offer it.
     *
     * @param composite may call only the servers' tools
     * @throws IllegalArgumentException if its name is taken
     */
    public Builder composite(Composite composite) {
      return add(
          new OwnTool(
              Checks.present(composite, "composite").tool,
              composite.chain.tools(),
              (call, catalog) -> composite.run(call, catalog, catalog.shaped()::nameOf)));
    }

    /**
     * Adds a tool of the application's own code, which may call the other tools. Its risk goes by
     * its annotations.
     *
     * @param tool its name gets no prefix
     * @param handler gets the call, and the catalog as its caller sees it, so it reaches nothing
     *     that a view forbids
     * @throws IllegalArgumentException if its name is taken
     */
    public Builder tool(Tool tool, BiFunction<ToolCall, McpCatalog, CallToolResult> handler) {
      return add(
          new OwnTool(Checks.present(tool, "tool"), List.of(), Checks.present(handler, "handler")));
    }

    private Builder add(OwnTool tool) {
      putOnce(own, "tool", OwnTool.checked(tool.tool().name()), tool);
      return this;
    }

    /**
     * Sets how long {@link McpCatalog#tools()} waits for the remaining servers after the latest one
     * has listed its tools; 5 seconds by default. Their tools join when they are ready.
     *
     * @param wait zero to return as soon as any tools are known
     * @throws IllegalArgumentException if it is negative
     */
    public Builder startupWait(Duration wait) {
      startupWait = Checks.notNegative(wait, "startupWait");
      return this;
    }

    /** Returns the catalog at once. Servers whose tools are not cached start in the background. */
    public McpCatalog build() {
      McpCatalog catalog =
          new McpCatalog(new ServerGroup(startupWait), List.of(), Caller.NOBODY, null);
      catalog.update(this);
      return catalog;
    }

    private @Nullable ToolCache cacheOf(String server, ServerConfig config) {
      return cache == null ? null : new ToolCache(cache, cacheMaxAge, server, config);
    }

    private Builder add(String server, Supplier<Upstream> upstream) {
      putOnce(upstreams, "server", server, new ServerGroup.Plan(null, upstream));
      return this;
    }

    private static <V> void putOnce(Map<String, V> all, String kind, String name, V value) {
      if (Checks.present(name, "a " + kind + "'s name").isBlank()) {
        throw new IllegalArgumentException("a " + kind + "'s name must not be blank");
      }
      if (all.putIfAbsent(name, value) != null) {
        throw new IllegalArgumentException("two " + kind + "s are named " + Excerpt.quoted(name));
      }
    }
  }
}
