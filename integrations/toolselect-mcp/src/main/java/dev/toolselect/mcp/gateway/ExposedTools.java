package dev.toolselect.mcp.gateway;

import dev.toolselect.core.Tokens;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.ToolParamHeaderAnnotations;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Decides what {@code tools/list} shows. */
final class ExposedTools {
  /** Well within the 30 to 60 seconds after which clients give up on a server. */
  private static final long MAX_WAIT_SECONDS = 10;

  private record Snapshot(List<McpTool> source, boolean direct, Map<String, Tool> shown) {}

  private final GatewaySettings settings;
  private final CountDownLatch loaded = new CountDownLatch(1);
  private volatile @Nullable Snapshot view;

  ExposedTools(GatewaySettings settings) {
    this.settings = settings;
  }

  /** Waits for the catalog's first tools. */
  void load() {
    settings.catalog().tools();
    loaded.countDown();
  }

  /** Waits for the first tools, as many clients list only once. Only direct mode has no timeout. */
  void awaitLoad() throws InterruptedException {
    loaded.await(settings.alwaysDirect() ? Long.MAX_VALUE : MAX_WAIT_SECONDS, TimeUnit.SECONDS);
  }

  boolean isLoaded() {
    return loaded.getCount() == 0;
  }

  /** Waits for no longer than a client does for its handshake. */
  void awaitLoadBriefly() throws InterruptedException {
    loaded.await(MAX_WAIT_SECONDS, TimeUnit.SECONDS);
  }

  boolean isDirect() {
    return settings.alwaysDirect() || (settings.directBelow() > 0 && view().direct());
  }

  /** Returns the list of a client that has this catalog and has found these tools, at once. */
  List<Tool> tools(McpCatalog catalog, List<String> found) {
    Snapshot now = view();
    List<McpTool> own = isLoaded() ? catalog.tools() : now.source();
    if (!own.equals(now.source())) {
      now = view(own, now.direct());
    }
    Map<String, Tool> shown = new LinkedHashMap<>(now.shown());
    if (settings.exposeFound() && !now.direct() && !found.isEmpty()) {
      Map<String, McpTool> byName = new HashMap<>();
      now.source().forEach(tool -> byName.put(tool.name(), tool));
      found.stream()
          .map(byName::get)
          .filter(Objects::nonNull)
          .forEach(tool -> shown.putIfAbsent(tool.name(), listed(tool)));
    }
    return List.copyOf(shown.values());
  }

  @SuppressWarnings("ReferenceEquality") // The catalog gives the same list until it changes.
  private Snapshot view() {
    if (loaded.getCount() > 0) {
      return view(List.of(), settings.alwaysDirect());
    }
    List<McpTool> tools = settings.catalog().tools();
    Snapshot known = view;
    if (known == null || known.source() != tools) {
      known = view(tools, settings.alwaysDirect() || isCheap(tools));
      view = known;
    }
    return known;
  }

  /** On a name clash, a direct list shows the catalog's tool, and any other the gateway's own. */
  private Snapshot view(List<McpTool> tools, boolean direct) {
    Map<String, Tool> shown = new LinkedHashMap<>();
    for (MetaTool meta : settings.metaTools()) {
      if (!(direct && meta.isForSearching())) {
        shown.put(meta.toolName(), meta.definition(tools));
      }
    }
    for (McpTool tool : tools) {
      if (direct || (tool.isAlwaysExposed() && !shown.containsKey(tool.name()))) {
        shown.put(tool.name(), listed(tool));
      }
    }
    return new Snapshot(tools, direct, shown);
  }

  /** An empty catalog is searched, so that a client that lists once finds what comes later. */
  private boolean isCheap(List<McpTool> tools) {
    long tokens = 0;
    for (int i = 0; i < tools.size() && tokens < settings.directBelow(); i++) {
      tokens += Tokens.count(tools.get(i));
    }
    return !tools.isEmpty() && tokens < settings.directBelow();
  }

  /** The TypeScript SDK refuses a whole list in which one schema does not say it is an object. */
  private Tool listed(McpTool source) {
    Tool tool = source.sdkTool();
    Map<String, Object> input = Json.copy(withoutHeaderKeyword(tool.inputSchema()));
    input.put("type", "object");
    Map<String, Object> output =
        settings.maxResultChars() == Integer.MAX_VALUE
                && "object".equals(Json.members(tool.outputSchema()).get("type"))
            ? tool.outputSchema()
            : null;
    return new Tool(
        tool.name(),
        tool.title(),
        tool.description(),
        input,
        output,
        tool.annotations(),
        tool.meta(),
        tool.icons());
  }

  /**
   * Leaves out {@code x-mcp-header}. It is for the way to the tool's own server, where the catalog
   * sets the headers, and a client must drop a tool in which it breaks a rule.
   */
  private static @Nullable Object withoutHeaderKeyword(@Nullable Object schema) {
    if (schema instanceof List<?> items) {
      return items.stream().map(ExposedTools::withoutHeaderKeyword).toList();
    }
    if (!(schema instanceof Map<?, ?> members)) {
      return schema;
    }
    Map<Object, @Nullable Object> kept = new LinkedHashMap<>();
    members.forEach(
        (key, value) -> {
          // With a schema as its value, it is a parameter's name.
          if (!key.equals(ToolParamHeaderAnnotations.KEYWORD) || value instanceof Map) {
            kept.put(key, withoutHeaderKeyword(value));
          }
        });
    return kept;
  }
}
