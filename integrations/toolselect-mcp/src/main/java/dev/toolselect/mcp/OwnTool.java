package dev.toolselect.mcp;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.text.Excerpt;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.function.BiFunction;

/**
 * A tool of the catalog's own, which calls its other tools.
 *
 * @param needs the tools without which it is not offered, if it is a composite
 */
record OwnTool(
    Tool tool, List<String> needs, BiFunction<ToolCall, McpCatalog, CallToolResult> handler) {
  static final String CATEGORY = "composites";

  static String checked(String name) {
    if (!ToolNames.legal(Checks.present(name, "name")).equals(name) || name.contains("__")) {
      throw new IllegalArgumentException(
          "the name must be 1 to 64 letters, digits, - and single _, not starting with a digit or -, but is "
              + Excerpt.quoted(name));
    }
    return name;
  }
}
