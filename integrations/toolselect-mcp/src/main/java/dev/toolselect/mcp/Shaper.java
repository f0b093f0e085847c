package dev.toolselect.mcp;

import dev.toolselect.mcp.bridge.Texts;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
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
      String newName = overrides(shaping, names).name;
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
        shaped.add(edited(tool, name, overrides(shaping, names), shaping.hooks));
      }
    }
    if (!shaping.unjudged.isEmpty()) {
      warnOfUnmatched(shaping, tools);
    }
    return List.copyOf(shaped);
  }

  /** Returns whether the patterns let in a server as a whole, which matters if it has no tools. */
  static boolean admitsAll(Shaping shaping, String server) {
    if (shaping.server != null && !shaping.server.equals(server)) {
      return true;
    }
    String anyTool = shaping.server == null ? server + "__*" : "*";
    return (shaping.includes.isEmpty() || shaping.includes.stream().anyMatch(p -> p.test(anyTool)))
        && shaping.excludes.stream().noneMatch(p -> p.test(anyTool));
  }

  private static void warnOfUnmatched(Shaping shaping, List<McpTool> tools) {
    Set<String> listed = new HashSet<>();
    Set<String> names = new HashSet<>();
    for (McpTool tool : tools) {
      if (covers(shaping, tool)) {
        listed.add(tool.category());
        Set<String> own = names(shaping, tool);
        names.addAll(own);
        Optional.ofNullable(overrides(shaping, own).name).ifPresent(names::add);
      }
    }
    for (String pattern : List.copyOf(shaping.unjudged)) {
      boolean known =
          listed.containsAll(shaping.awaitedServers)
              || listed.stream().anyMatch(server -> pattern.startsWith(server + "__"));
      if (known
          && shaping.unjudged.remove(pattern)
          && names.stream().noneMatch(Texts.glob(pattern))) {
        String where = shaping.server == null ? "" : " of server " + Texts.quoted(shaping.server);
        LOG.warn("The pattern {} matches no tool{}", Texts.quoted(pattern), where);
      }
    }
  }

  private static boolean covers(Shaping shaping, McpTool tool) {
    return shaping.server == null || shaping.server.equals(tool.category());
  }

  private static Set<String> names(Shaping shaping, McpTool tool) {
    String prefix = shaping.server == null ? "" : shaping.server + "__";
    return tool.aliases.stream()
        .filter(alias -> alias.startsWith(prefix))
        .map(alias -> alias.substring(prefix.length()))
        .collect(Collectors.toCollection(HashSet::new));
  }

  private static boolean admits(Shaping shaping, McpTool tool, Set<String> names) {
    return tool.risk.compareTo(shaping.maxRisk) <= 0
        && (shaping.includes.isEmpty()
            || shaping.includes.stream().anyMatch(p -> names.stream().anyMatch(p)))
        && shaping.excludes.stream().noneMatch(p -> names.stream().anyMatch(p));
  }

  private static ToolOverrides overrides(Shaping shaping, Set<String> names) {
    ToolOverrides overrides = new ToolOverrides();
    for (Shaping.Rule rule : shaping.rules) {
      if (names.stream().anyMatch(rule.tools())) {
        rule.edit().accept(overrides);
      }
    }
    return overrides;
  }

  private static McpTool edited(
      McpTool tool, String name, ToolOverrides overrides, List<Shaping.Hook> hooks) {
    Tool original = tool.sdkTool();
    String text = overrides.description;
    String description =
        text == null ? original.description() : text.replace("{original}", tool.description());
    Tool shown =
        SdkTools.copy(original, name, description, overrides.fitTo(original.inputSchema()));
    Function<ToolCall, CallToolResult> handler =
        call ->
            tool.handler.apply(
                call.withName(tool.name()).withArguments(overrides.toServer(call.arguments())));
    for (int i = hooks.size() - 1; i >= 0; i--) {
      Shaping.Hook hook = hooks.get(i);
      Function<ToolCall, CallToolResult> inner = handler;
      handler = call -> Objects.requireNonNull(hook.around(call, inner), "a hook returned null");
    }
    boolean exposed = tool.isAlwaysExposed() || overrides.alwaysExposed;
    return new McpTool(tool.category(), shown, tool.aliases, tool.risk, exposed, handler);
  }
}
