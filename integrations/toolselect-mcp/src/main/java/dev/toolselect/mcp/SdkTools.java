package dev.toolselect.mcp;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpSchema.ToolAnnotations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and makes the SDK's values. */
final class SdkTools {
  private SdkTools() {}

  static ToolDefinition definition(Tool tool) {
    ToolAnnotations annotations =
        Objects.requireNonNull(tool, "tool must not be null").annotations();
    String description =
        Stream.of(
                tool.description(), tool.title(), annotations == null ? null : annotations.title())
            .filter(text -> text != null && !text.isBlank())
            .findFirst()
            .orElse("");
    return ToolDefinition.builder(tool.name())
        .description(description)
        .inputSchema(json(tool.inputSchema()))
        .outputSchema(json(tool.outputSchema()))
        .hints(annotations == null ? ToolHints.none() : hints(annotations))
        .build();
  }

  static Tool copy(
      Tool tool, String name, @Nullable String description, Map<String, Object> input) {
    return new Tool(
        name,
        tool.title(),
        description,
        input,
        tool.outputSchema(),
        tool.annotations(),
        tool.meta(),
        tool.icons());
  }

  /** Returns a result that tells the model what went wrong. */
  static CallToolResult error(String message) {
    return CallToolResult.builder().addTextContent(message).isError(true).build();
  }

  private static ToolHints hints(ToolAnnotations given) {
    ToolHints hints = ToolHints.none();
    hints = given.readOnlyHint() == null ? hints : hints.withReadOnly(given.readOnlyHint());
    hints =
        given.destructiveHint() == null ? hints : hints.withDestructive(given.destructiveHint());
    hints = given.idempotentHint() == null ? hints : hints.withIdempotent(given.idempotentHint());
    return given.openWorldHint() == null ? hints : hints.withOpenWorld(given.openWorldHint());
  }

  private static String json(@Nullable Map<String, Object> schema) {
    try {
      return schema == null ? "" : McpJsonDefaults.getMapper().writeValueAsString(schema);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
