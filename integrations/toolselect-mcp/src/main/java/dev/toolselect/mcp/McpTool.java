package dev.toolselect.mcp;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.Risk;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;

/** A tool of an {@link McpCatalog}, under the catalog's name and shaping. Immutable. */
public final class McpTool implements ToolDefinition {
  private final String server;
  private final Tool tool;
  private final ToolDefinition definition;
  private final boolean alwaysExposed;
  private final String description;

  /** All names that the tool has had. Patterns are tried on each, so a rename cannot evade one. */
  final Set<String> aliases;

  /** The risk of the tool as its server lists it, which no new name or description changes. */
  final Risk risk;

  final Function<ToolCall, CallToolResult> handler;

  McpTool(
      String server,
      Tool tool,
      Set<String> earlierNames,
      Risk risk,
      boolean alwaysExposed,
      Function<ToolCall, CallToolResult> handler) {
    Set<String> names = new HashSet<>(earlierNames);
    names.add(tool.name());
    this.server = server;
    this.tool = tool;
    this.definition = SdkTools.definition(tool);
    this.aliases = Set.copyOf(names);
    this.risk = risk;
    this.alwaysExposed = alwaysExposed;
    this.handler = handler;
    this.description = definition.description();
  }

  /** Copies a tool, and appends its server's description to its own. */
  McpTool(McpTool other, String serverDescription) {
    this.server = other.server;
    this.tool = other.tool;
    this.definition = other.definition;
    this.aliases = other.aliases;
    this.risk = other.risk;
    this.alwaysExposed = other.alwaysExposed;
    this.handler = other.handler;
    this.description = (other.description + "\n" + serverDescription).strip();
  }

  /** Returns the definition of an SDK tool, for selecting among tools that need no catalog. */
  public static ToolDefinition definitionOf(Tool tool) {
    return SdkTools.definition(tool);
  }

  /** Returns the definition of a tool of the SDK's modern API. */
  public static ToolDefinition definitionOf(io.modelcontextprotocol.modern.McpSchema.Tool tool) {
    Tool converted = Json.as(Tool.class, Checks.present(tool, "tool")).orElse(null);
    if (converted == null) {
      throw new IllegalArgumentException(
          "the tool " + Excerpt.quoted(tool.name()) + " is not JSON");
    }
    return SdkTools.definition(converted);
  }

  /** Returns the tool in the SDK's form. Do not change its maps. */
  public Tool sdkTool() {
    return tool;
  }

  /** Returns whether a gateway lists it without a search. */
  public boolean isAlwaysExposed() {
    return alwaysExposed;
  }

  /** Returns {@code server__tool}, or the name that shaping gave it; legal for model APIs. */
  @Override
  public String name() {
    return definition.name();
  }

  /** Returns the tool's description, and then its server's if one is configured. */
  @Override
  public String description() {
    return description;
  }

  @Override
  public String inputSchema() {
    return definition.inputSchema();
  }

  @Override
  public String outputSchema() {
    return definition.outputSchema();
  }

  /** Returns the server's name. */
  @Override
  public String category() {
    return server;
  }

  @Override
  public ToolHints hints() {
    return definition.hints();
  }

  @Override
  public String toString() {
    return name();
  }
}
