package dev.toolselect.mcp.gateway;

import dev.toolselect.core.Tokens;
import dev.toolselect.mcp.McpTool;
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
final class ToolList {
  /** Well within the 30 to 60 seconds after which clients give up on a server. */
  private static final long PATIENCE_SECONDS = 10;

  private record View(List<McpTool> source, boolean direct, Map<String, Tool> shown) {}

  private final Settings settings;
  private final CountDownLatch loaded = new CountDownLatch(1);
  private volatile @Nullable View view;

  ToolList(Settings settings) {
    this.settings = settings;
  }

  /** Waits for the catalog's first tools. */
  void load() {
    settings.catalog().tools();
    loaded.countDown();
  }

  /** Waits, since many clients list only once; but searching needs no server to be up. */
  void awaitLoad() throws InterruptedException {
    if (settings.mode() == McpGateway.Mode.DIRECT) {
      loaded.await();
    } else {
      loaded.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
    }
  }

  boolean isDirect() {
    return settings.mode() != McpGateway.Mode.SEARCH && view().direct();
  }

  /** Returns the list of a client that has found these tools. It does not wait for servers. */
  List<Tool> tools(List<String> found) {
    View now = view();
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
  private View view() {
    if (loaded.getCount() > 0) {
      return view(List.of(), settings.mode() == McpGateway.Mode.DIRECT);
    }
    List<McpTool> tools = settings.catalog().tools();
    View known = view;
    if (known == null || known.source() != tools) {
      boolean direct =
          switch (settings.mode()) {
            case SEARCH -> false;
            case DIRECT -> true;
            case AUTO -> isCheap(tools);
          };
      known = view(tools, direct);
      view = known;
    }
    return known;
  }

  /** Where names clash, a direct list keeps the catalog's tool; otherwise call_tool reaches it. */
  private View view(List<McpTool> tools, boolean direct) {
    Map<String, Tool> shown = new LinkedHashMap<>();
    for (MetaTool meta : MetaTool.values()) {
      if (meta.isIn(settings) && !(direct && meta.isBasic())) {
        shown.put(meta.toolName(), meta.definition(tools));
      }
    }
    for (McpTool tool : tools) {
      if (direct || (tool.isAlwaysExposed() && !shown.containsKey(tool.name()))) {
        shown.put(tool.name(), listed(tool));
      }
    }
    return new View(tools, direct, shown);
  }

  /** An empty catalog is searched, so that a client that lists once finds what comes later. */
  private boolean isCheap(List<McpTool> tools) {
    long tokens = 0;
    for (int i = 0; i < tools.size() && tokens < settings.autoThreshold(); i++) {
      tokens += Tokens.count(tools.get(i));
    }
    return !tools.isEmpty() && tokens < settings.autoThreshold();
  }

  /** The TypeScript SDK refuses a whole list in which one schema does not say it is an object. */
  private static Tool listed(McpTool source) {
    Tool tool = source.sdkTool();
    Map<String, Object> input = new LinkedHashMap<>(Json.members(unmarked(tool.inputSchema())));
    input.put("type", "object");
    boolean objectOutput = "object".equals(Json.members(tool.outputSchema()).get("type"));
    return new Tool(
        tool.name(),
        tool.title(),
        tool.description(),
        input,
        objectOutput ? tool.outputSchema() : null,
        tool.annotations(),
        tool.meta(),
        tool.icons());
  }

  /**
   * Leaves out {@code x-mcp-header}. It is for the way to the tool's own server, where the catalog
   * sets the headers, and a client must drop a tool in which it breaks a rule.
   */
  private static @Nullable Object unmarked(@Nullable Object schema) {
    if (schema instanceof List<?> items) {
      return items.stream().map(ToolList::unmarked).toList();
    }
    if (!(schema instanceof Map<?, ?> members)) {
      return schema;
    }
    Map<Object, @Nullable Object> kept = new LinkedHashMap<>();
    members.forEach(
        (key, value) -> {
          // With a schema as its value, it is a parameter's name.
          if (!key.equals(ToolParamHeaderAnnotations.KEYWORD) || value instanceof Map) {
            kept.put(key, unmarked(value));
          }
        });
    return kept;
  }
}
