package dev.toolselect.mcp;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpSchema.ToolAnnotations;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and makes the SDK's values. */
final class SdkTools {
  private SdkTools() {}

  static ToolDefinition definition(Tool tool) {
    ToolAnnotations annotations = Checks.present(tool, "tool").annotations();
    String title = annotations == null ? null : annotations.title();
    String description =
        Stream.of(tool.description(), tool.title(), title)
            .filter(text -> text != null && !text.isBlank())
            .findFirst()
            .orElse("");
    return ToolDefinition.builder(tool.name())
        .description(description)
        .inputSchema(tool.inputSchema() == null ? "" : Json.sdkText(tool.inputSchema()))
        .outputSchema(tool.outputSchema() == null ? "" : Json.sdkText(tool.outputSchema()))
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
}
