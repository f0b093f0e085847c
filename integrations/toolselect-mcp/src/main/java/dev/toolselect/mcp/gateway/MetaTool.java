package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpSchema.ToolAnnotations;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The gateway's own tools. Their names and arguments are part of the public contract. */
enum MetaTool {
  SEARCH_TOOLS(
      true,
      "Finds tools and returns their schemas, best first. Many more tools exist than you see, so"
          + " search before you conclude that something cannot be done. Search once for each step"
          + " of a task, and run what you find with call_tool.",
      """
      {"query":{"type":"string","description":"What the tool should do, in plain words"},
       "limit":{"type":"integer","minimum":1,"maximum":50,"description":"How many to return"}}""",
      "query"),
  CALL_TOOL(
      false,
      "Runs a tool that search_tools returned.",
      """
      {"name":{"type":"string","description":"The tool's exact name"},
       "arguments":{"type":"object","additionalProperties":true,
         "description":"As the tool's inputSchema says"}}""",
      "name"),
  CALL_TOOLS(
      false,
      "Runs several tools. Give a call an id, and another's arguments can use its result, as \"{{id.items.0.path}}\". The others run at once.",
      """
      {"calls":{"type":"array","minItems":1,"maxItems":16,"items":{"type":"object",
         "properties":{"id":{"type":"string"},"name":{"type":"string"},
           "arguments":{"type":"object","additionalProperties":true}},
         "required":["name"]}}}""",
      "calls"),
  DESCRIBE_TOOLS(
      true,
      "Returns the tools with these names, or those of a server, or else all, a page at a time.",
      """
      {"names":{"type":"array","items":{"type":"string"}},
       "server":{"type":"string"},
       "detail":{"type":"string","enum":["full","names"],"description":"full by default"},
       "offset":{"type":"integer","minimum":0,"description":"The last page's nextOffset"}}""",
      null),
  LIST_SERVERS(
      true,
      "Lists the servers that provide the tools, with their state. A stopped one starts when"
          + " called.",
      "{}",
      null),
  RELOAD_SERVER(
      false,
      "Connects to a server again and refreshes its tools.",
      """
      {"server":{"type":"string"}}""",
      "server");

  private final boolean readOnly;
  private final String description;
  private final String properties;
  private final @Nullable String required;

  MetaTool(boolean readOnly, String description, String properties, @Nullable String required) {
    this.readOnly = readOnly;
    this.description = description;
    this.properties = properties;
    this.required = required;
  }

  String toolName() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns whether a list of all the tools makes it needless. */
  boolean isForSearching() {
    return this == SEARCH_TOOLS || this == CALL_TOOL;
  }

  Map<String, Object> schema() {
    List<String> names = required == null ? null : List.of(required);
    return Json.object(
        "type", "object", "properties", Json.unquoted(properties), "required", names);
  }

  /** The servers' names tell a model what it is worth searching for. */
  Tool definition(List<McpTool> tools) {
    String text = description;
    if (this == SEARCH_TOOLS && !tools.isEmpty()) {
      List<String> servers = tools.stream().map(McpTool::category).distinct().toList();
      text += " Servers: " + ToolResults.abbreviated(servers) + ".";
    }
    return Tool.builder(toolName(), schema())
        .description(text)
        .annotations(readOnly ? ToolAnnotations.builder().readOnlyHint(true).build() : null)
        .build();
  }

  CallToolResult usageError(String fault) {
    return ToolResults.wrongArguments(toolName(), fault, schema());
  }
}
