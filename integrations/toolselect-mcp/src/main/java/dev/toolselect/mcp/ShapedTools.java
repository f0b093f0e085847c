package dev.toolselect.mcp;

import dev.toolselect.core.Risk;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.RelayPeer;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpSchema.ToolAnnotations;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tools that a catalog or a view offers at one moment: its servers' and its own, under all its
 * shapings.
 */
final class ShapedTools {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  /** Stands in for the shaping of a view that an update has removed. */
  private static final Shaping NOTHING = Shaping.builder().exclude("*").build();

  final ServerGroup.Snapshot source;
  final List<McpTool> tools;
  final Map<String, McpTool> byName = new HashMap<>();

  /** The servers' tools, also by the names that they had before they were renamed. */
  private final Map<String, McpTool> reachable = new HashMap<>();

  private final List<Shaping> shapings;

  /** Shapes a snapshot. The function gives the catalog that an own tool's call is to use. */
  ShapedTools(
      ServerGroup.Snapshot source, List<String> views, Function<ToolCall, McpCatalog> catalogFor) {
    this.source = source;
    ServerGroup.Rules rules = source.rules();
    shapings =
        Stream.concat(
                rules.shapings().stream(),
                views.stream().map(view -> rules.views().getOrDefault(view, NOTHING)))
            .toList();
    List<McpTool> all = new ArrayList<>(source.tools());
    Set<String> taken = all.stream().map(McpTool::name).collect(Collectors.toSet());
    List<OwnTool> own =
        rules.own().stream().filter(tool -> !taken.contains(tool.tool().name())).toList();
    for (OwnTool tool : own) {
      // A composite starts as read-only. withNeeds later sets its risk from the tools that it
      // calls, or drops it if shaping has removed one of them.
      Risk risk =
          tool.needs().isEmpty() ? Risk.of(SdkTools.definition(tool.tool())) : Risk.READ_ONLY;
      all.add(
          new McpTool(
              OwnTool.CATEGORY,
              tool.tool(),
              Set.of(),
              risk,
              false,
              call -> tool.handler().apply(call, catalogFor.apply(call))));
    }
    for (Shaping shaping : shapings) {
      all = Shaper.apply(shaping, all);
    }
    Map<McpTool, OwnTool> ours = new HashMap<>();
    for (McpTool tool : all) {
      own.stream()
          .filter(
              each ->
                  tool.category().equals(OwnTool.CATEGORY)
                      && tool.aliases.contains(each.tool().name()))
          .forEach(each -> ours.put(tool, each));
      if (!own.isEmpty() && !ours.containsKey(tool)) {
        tool.aliases.forEach(alias -> reachable.putIfAbsent(alias, tool));
        reachable.put(tool.name(), tool);
      }
    }
    Map<String, String> purposes = new HashMap<>();
    source
        .members()
        .forEach(
            server ->
                Optional.ofNullable(server.config())
                    .map(config -> config.description)
                    .filter(text -> !text.isEmpty())
                    .ifPresent(text -> purposes.put(server.name(), text)));
    tools =
        all.stream()
            .flatMap(
                tool ->
                    ours.containsKey(tool)
                        ? withNeeds(tool, ours.get(tool).needs(), views.isEmpty())
                        : Stream.of(tool))
            .map(
                tool ->
                    purposes.containsKey(tool.category())
                        ? new McpTool(tool, purposes.get(tool.category()))
                        : tool)
            .toList();
    tools.forEach(tool -> byName.put(tool.name(), tool));
  }

  /**
   * Returns a composite with the risk of its riskiest call, or nothing if one of its tools is not
   * here.
   */
  private Stream<McpTool> withNeeds(McpTool tool, List<String> needs, boolean warns) {
    Risk risk = Risk.READ_ONLY;
    for (String name : needs) {
      McpTool needed = reachable.get(name);
      if (needed == null) {
        if (warns
            && source.members().stream()
                .noneMatch(
                    server ->
                        server.upstream().isPending() && server.upstream().tools().isEmpty())) {
          LOG.warn(
              "The composite {} is not offered, because the catalog has no tool named {}",
              tool.name(),
              Excerpt.quoted(name));
        }
        return Stream.empty();
      }
      risk = Collections.max(List.of(risk, needed.risk));
    }
    if (needs.isEmpty()) {
      return Stream.of(tool);
    }
    ToolAnnotations hints =
        ToolAnnotations.builder()
            .readOnlyHint(risk == Risk.READ_ONLY)
            .destructiveHint(risk == Risk.DESTRUCTIVE)
            .build();
    Tool shown =
        Tool.builder(tool.name(), tool.sdkTool().inputSchema())
            .description(tool.description())
            .annotations(hints)
            .build();
    return Stream.of(
        new McpTool(
            tool.category(), shown, tool.aliases, risk, tool.isAlwaysExposed(), tool.handler));
  }

  /** Returns the present name of a tool that a composite calls, or else one that no tool has. */
  String nameOf(String needed) {
    McpTool tool = reachable.get(needed);
    return tool == null ? needed + " (gone)" : tool.name();
  }

  /** Returns the servers to relay prompts and resources of, except any with all tools excluded. */
  List<RelayPeer> peers() {
    Set<String> withTools = tools.stream().map(McpTool::category).collect(Collectors.toSet());
    return source.members().stream()
        .filter(
            server ->
                server.upstream().tools().isEmpty()
                    ? shapings.stream().allMatch(each -> Shaper.admitsAll(each, server.name()))
                    : withTools.contains(server.name()))
        .flatMap(server -> server.upstream().peer().stream())
        .toList();
  }
}
