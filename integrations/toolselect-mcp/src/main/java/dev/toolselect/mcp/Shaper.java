package dev.toolselect.mcp;

import dev.toolselect.core.text.Ban;
import dev.toolselect.core.text.Excerpt;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies a shaping to a list. A tool that it leaves out has no handler in the result. */
final class Shaper {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  /** A name that only a pattern for all of a server's tools matches. */
  private static final String ANY_TOOL = "ʔ".repeat(129);

  /** A shaped tool's handler, which tells a later shaping what has been hidden already. */
  private record Route(Function<ToolCall, CallToolResult> handler, Set<String> hidden)
      implements Function<ToolCall, CallToolResult> {
    @Override
    public CallToolResult apply(ToolCall call) {
      return handler.apply(call);
    }
  }

  private final Shaping shaping;

  /** The tools that the shaping is for. */
  private final Map<McpTool, KnownNames> covered = new LinkedHashMap<>();

  private final List<Shaping.HiddenParameter> hidingNothing;
  private final List<Shaping.HiddenParameter> matchingNothing;

  private Shaper(Shaping shaping, List<McpTool> tools) {
    this.shaping = shaping;
    for (McpTool tool : tools) {
      if (shaping.server == null || shaping.server.equals(tool.category())) {
        KnownNames names = KnownNames.of(tool.category(), tool.aliases, shaping.server != null);
        String newName = overrides(names).name;
        covered.put(tool, newName == null ? names : names.with(newName));
      }
    }
    hidingNothing = shaping.hidden.stream().filter(rule -> !hidesSomething(rule)).toList();
    matchingNothing =
        hidingNothing.stream()
            .filter(rule -> covered.values().stream().noneMatch(rule.tools()))
            .toList();
  }

  static List<McpTool> apply(Shaping shaping, List<McpTool> tools) {
    Shaper shaper = new Shaper(shaping, tools);
    shaper.warnOfUnmatched();
    return shaper.shape(tools.stream().filter(shaper::admits).toList());
  }

  /** Returns whether the patterns let in a server as a whole, which matters if it has no tools. */
  static boolean admitsAll(Shaping shaping, String server) {
    return (shaping.server != null && !shaping.server.equals(server))
        || admits(
            shaping,
            KnownNames.of(server, Set.of(server + "__" + ANY_TOOL), shaping.server != null));
  }

  private static boolean admits(Shaping shaping, KnownNames names) {
    return (shaping.includes.isEmpty() || shaping.includes.stream().anyMatch(p -> p.test(names)))
        && !shaping.excluded.test(names);
  }

  private boolean admits(McpTool tool) {
    KnownNames names = covered.get(tool);
    return names == null || (tool.risk.compareTo(shaping.maxRisk) <= 0 && admits(shaping, names));
  }

  private List<McpTool> shape(List<McpTool> admitted) {
    Set<String> taken = new HashSet<>();
    admitted.forEach(tool -> taken.add(tool.name()));
    List<McpTool> shaped = new ArrayList<>();
    for (McpTool tool : admitted) {
      KnownNames names = covered.get(tool);
      if (names == null) {
        shaped.add(tool);
        continue;
      }
      ToolOverrides overrides = overrides(names);
      String name = tool.name();
      String newName = overrides.name;
      if (newName != null && taken.add(newName)) {
        name = newName;
      } else if (newName != null && !newName.equals(name)) {
        LOG.warn("{} keeps its name, because another tool has the name {}", name, newName);
      }
      hideParameters(tool, names, overrides);
      shaped.add(edited(tool, name, overrides));
    }
    return List.copyOf(shaped);
  }

  /** A rule that hides nothing is a mistake, so the tools that it may be meant for are disabled. */
  private void hideParameters(McpTool tool, KnownNames names, ToolOverrides overrides) {
    for (Shaping.HiddenParameter rule : shaping.hidden) {
      if (rule.tools().test(names)) {
        overrides.hide(rule.name());
        if (hidingNothing.contains(rule)) {
          overrides.fault = describe(rule) + " finds no such parameter";
        }
      }
    }
    for (Shaping.HiddenParameter rule : matchingNothing) {
      if ((shaping.server != null || rule.pattern().startsWith(tool.category() + "__"))
          && ToolOverrides.declares(tool.sdkTool().inputSchema(), Ban.folded(rule.name()))
          && !overrides.isHidden(rule.name())) {
        overrides.fault = describe(rule) + " finds no such tool";
      }
    }
  }

  private static String describe(Shaping.HiddenParameter rule) {
    return "the rule that hides %s in %s"
        .formatted(Excerpt.quoted(rule.name()), Excerpt.quoted(rule.pattern()));
  }

  private boolean hidesSomething(Shaping.HiddenParameter rule) {
    String parameter = Ban.folded(rule.name());
    return covered.entrySet().stream()
        .filter(entry -> rule.tools().test(entry.getValue()))
        .map(Map.Entry::getKey)
        .anyMatch(
            tool ->
                hiddenEarlier(tool).contains(parameter)
                    || ToolOverrides.declares(tool.sdkTool().inputSchema(), parameter));
  }

  private static Set<String> hiddenEarlier(McpTool tool) {
    return tool.handler instanceof Route route ? route.hidden() : Set.of();
  }

  private void warnOfUnmatched() {
    Set<String> listed = new HashSet<>();
    covered.keySet().forEach(tool -> listed.add(tool.category()));
    for (Shaping.Pattern pattern : List.copyOf(shaping.unjudged)) {
      boolean known =
          listed.containsAll(shaping.awaitedServers)
              || listed.stream().anyMatch(server -> pattern.text().startsWith(server + "__"));
      // Several rules may share a pattern, which gets one warning.
      if (known
          && shaping.unjudged.remove(pattern)
          && covered.values().stream().noneMatch(pattern.matches())
          && shaping.reported.add(pattern.text())) {
        String where = shaping.server == null ? "" : " of server " + Excerpt.quoted(shaping.server);
        LOG.warn("The pattern {} matches no tool{}", Excerpt.quoted(pattern.text()), where);
      }
    }
  }

  private ToolOverrides overrides(KnownNames names) {
    ToolOverrides overrides = new ToolOverrides();
    for (Shaping.Rule rule : shaping.rules) {
      if (rule.tools().test(names)) {
        rule.edit().accept(overrides);
      }
    }
    return overrides;
  }

  private McpTool edited(McpTool tool, String name, ToolOverrides overrides) {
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
    for (int i = shaping.hooks.size() - 1; i >= 0; i--) {
      Shaping.Hook hook = shaping.hooks.get(i);
      Function<ToolCall, CallToolResult> inner = handler;
      handler = call -> Objects.requireNonNull(hook.around(call, inner), "a hook returned null");
    }
    String fault = overrides.fault;
    if (fault != null) {
      handler = call -> SdkTools.error(name + " cannot be called, because " + fault + ".");
      if (shaping.reported.add(fault)) {
        LOG.warn("Tools such as {} cannot be called, because {}", name, fault);
      }
    }
    Set<String> hidden = new HashSet<>(hiddenEarlier(tool));
    hidden.addAll(overrides.hiddenInSchema);
    boolean exposed = tool.isAlwaysExposed() || overrides.alwaysExposed;
    return new McpTool(
        tool.category(), shown, tool.aliases, tool.risk, exposed, new Route(handler, hidden));
  }
}
