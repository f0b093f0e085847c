package dev.toolselect.mcp;

import dev.toolselect.core.admit.NamePattern;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies a shaping to a list. A tool that it leaves out has no handler in the result. */
final class Shaper {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  private Shaper() {}

  static List<McpTool> apply(Shaping shaping, List<McpTool> tools) {
    Set<String> taken = new HashSet<>();
    tools.stream()
        .filter(tool -> !covers(shaping, tool) || admits(shaping, tool, names(shaping, tool)))
        .forEach(tool -> taken.add(tool.name()));
    List<McpTool> shaped = new ArrayList<>();
    for (McpTool tool : tools) {
      if (!covers(shaping, tool)) {
        shaped.add(tool);
        continue;
      }
      Set<String> names = names(shaping, tool);
      String newName = edits(shaping, names).name;
      if (newName != null) {
        names.add(newName);
      }
      if (admits(shaping, tool, names)) {
        String name = tool.name();
        if (newName != null && taken.add(newName)) {
          name = newName;
        } else if (newName != null && !newName.equals(name)) {
          LOG.warn("{} keeps its name, because another tool has the name {}", name, newName);
        }
        shaped.add(edited(tool, name, edits(shaping, names), shaping.hooks));
      }
    }
    return List.copyOf(shaped);
  }

  private static boolean covers(Shaping shaping, McpTool tool) {
    return shaping.server == null || shaping.server.equals(tool.category());
  }

  private static Set<String> names(Shaping shaping, McpTool tool) {
    String prefix = shaping.server == null ? "" : shaping.server + "__";
    Set<String> names = new HashSet<>();
    for (String alias : tool.aliases) {
      if (alias.startsWith(prefix)) {
        names.add(alias.substring(prefix.length()));
      }
    }
    return names;
  }

  private static boolean admits(Shaping shaping, McpTool tool, Set<String> names) {
    return tool.risk.compareTo(shaping.maxRisk) <= 0
        && (shaping.includes.isEmpty() || shaping.includes.stream().anyMatch(p -> has(names, p)))
        && shaping.excludes.stream().noneMatch(pattern -> has(names, pattern));
  }

  private static boolean has(Set<String> names, NamePattern pattern) {
    return names.stream().anyMatch(pattern::matches);
  }

  private static Edits edits(Shaping shaping, Set<String> names) {
    Edits edits = new Edits();
    shaping.rules.stream().filter(r -> has(names, r.tools())).forEach(r -> r.edit().accept(edits));
    return edits;
  }

  private static McpTool edited(McpTool tool, String name, Edits edits, List<Shaping.Hook> hooks) {
    Tool original = tool.sdkTool();
    String description =
        edits.description == null
            ? original.description()
            : edits.description.replace("{original}", tool.description());
    Tool shown =
        SdkTools.copy(original, name, description, edits.parameters.fitTo(original.inputSchema()));
    Function<ToolCall, CallToolResult> handler =
        call ->
            tool.handler.apply(
                call.withName(tool.name())
                    .withArguments(edits.parameters.toServer(call.arguments())));
    for (int i = hooks.size() - 1; i >= 0; i--) {
      Shaping.Hook hook = hooks.get(i);
      Function<ToolCall, CallToolResult> inner = handler;
      handler = call -> Objects.requireNonNull(hook.around(call, inner), "a hook returned null");
    }
    boolean exposed = tool.isAlwaysExposed() || edits.alwaysExposed;
    return new McpTool(tool.category(), shown, tool.aliases, tool.risk, exposed, handler);
  }
}
