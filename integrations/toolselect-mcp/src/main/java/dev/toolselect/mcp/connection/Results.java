package dev.toolselect.mcp.connection;

import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads what a server sends for a call. */
final class Results {
  private Results() {}

  /** Content that the SDK has no type for is kept, as text that holds its JSON. */
  static CallToolResult of(Map<String, Object> result) {
    Object given = result.get("content");
    List<?> items = given instanceof List<?> list ? list : Stream.ofNullable(given).toList();
    List<Content> content = new ArrayList<>();
    for (Object item : items) {
      content.add(
          Json.as(Content.class, item)
              .orElseGet(() -> TextContent.builder(Json.text(item)).build()));
    }
    return new CallToolResult(
        content,
        result.get("isError") instanceof Boolean flag ? flag : null,
        result.get("structuredContent"),
        result.get("_meta") instanceof Map<?, ?> meta ? Json.object(meta) : null);
  }

  static void report(Object progress, Consumer<ProgressNotification> listener) {
    Json.as(ProgressNotification.class, progress).ifPresent(listener);
  }
}
