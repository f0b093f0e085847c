package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ServerStatus;
import dev.toolselect.mcp.ServerStatus.State;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The results that the gateway writes itself. Their shapes are part of the public contract. */
final class ToolResults {
  /** About 80 tokens. */
  private static final int MAX_NAMES_LENGTH = 300;

  private ToolResults() {}

  /** Text alone: some clients give a model both a text and its structured copy. */
  static CallToolResult json(Object value) {
    return CallToolResult.builder().addTextContent(Json.sdkText(value)).isError(false).build();
  }

  static CallToolResult error(String message) {
    return CallToolResult.builder().addTextContent(message).isError(true).build();
  }

  static boolean isError(CallToolResult result) {
    return Boolean.TRUE.equals(result.isError());
  }

  static CallToolResult wrongArguments(String tool, String fault, Map<String, Object> schema) {
    return error(
        "%s was not run: %s\nIts inputSchema is %s".formatted(tool, fault, Json.sdkText(schema)));
  }

  static CallToolResult tools(List<?> tools, List<String> notes, @Nullable Integer nextOffset) {
    return json(
        Json.object(
            "tools", tools, "nextOffset", nextOffset, "notes", notes.isEmpty() ? null : notes));
  }

  /** Returns what a model needs of a tool, without what is for user interfaces. */
  static Map<String, Object> entry(McpTool tool) {
    Tool sdk = tool.sdkTool();
    Map<String, Object> hints = Json.copy(sdk.annotations());
    hints.remove("title");
    return Json.object(
        "name", tool.name(),
        "description", McpTool.definitionOf(sdk).description(),
        "inputSchema", withoutDialect(sdk.inputSchema()),
        "outputSchema", sdk.outputSchema() == null ? null : withoutDialect(sdk.outputSchema()),
        "annotations", hints.isEmpty() ? null : hints);
  }

  static Map<String, Object> withoutDialect(@Nullable Map<String, Object> schema) {
    Map<String, Object> copy = Json.copy(schema);
    copy.remove("$schema");
    return copy;
  }

  /** Returns the first names, and how many more there are. */
  static String abbreviated(List<String> names) {
    StringBuilder text = new StringBuilder();
    int shown = 0;
    while (shown < names.size() && text.length() < MAX_NAMES_LENGTH) {
      text.append(shown == 0 ? "" : ", ").append(Excerpt.start(names.get(shown++), 64));
    }
    return text + (shown == names.size() ? "" : " and " + (names.size() - shown) + " more");
  }

  /** Returns a sentence on the servers that are starting, and one on those that have failed. */
  static List<String> serverNotes(McpCatalog catalog) {
    List<String> starting = new ArrayList<>();
    List<String> failed = new ArrayList<>();
    for (ServerStatus server : catalog.servers()) {
      if (server.state() == State.FAILED || server.state() == State.SKIPPED) {
        failed.add(server.name());
      } else if (server.state() == State.STARTING && server.toolCount() == 0) {
        starting.add(server.name());
      }
    }
    List<String> notes = new ArrayList<>();
    if (!starting.isEmpty()) {
      notes.add(
          "Still starting, so their tools may appear shortly: " + abbreviated(starting) + ".");
    }
    if (!failed.isEmpty()) {
      notes.add("Failed, so their tools may be missing or not work: " + abbreviated(failed) + ".");
    }
    return notes;
  }
}
