package dev.toolselect.cli;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Nearest;
import dev.toolselect.mcp.ToolCall;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * MCP servers as a command uses them: those of a config, which it starts, or those of a running
 * gateway.
 */
interface Servers extends AutoCloseable {
  /** One server's name, its {@code ServerStatus.State}, and what is wrong with it. */
  record Status(String name, String state, @Nullable String problem) {}

  /** Returns the tools, each with its server as its category. */
  List<? extends ToolDefinition> tools();

  List<Status> statuses();

  CallToolResult call(ToolCall call) throws IOException;

  @Override
  default void close() {}

  default boolean hasFailures() {
    return statuses().stream().anyMatch(server -> server.problem() != null);
  }

  default Optional<? extends ToolDefinition> tool(String name) {
    return tools().stream().filter(tool -> tool.name().equals(name)).findAny();
  }

  /** Says that there is no such tool, and returns the exit status. */
  default int refuse(String name, PrintWriter err) {
    List<String> near = Nearest.names(name, tools().stream().map(ToolDefinition::name).toList(), 3);
    String why =
        "there is no tool named \""
            + name
            + '"'
            + (near.isEmpty() ? "" : "; the nearest are " + near)
            + (hasFailures() ? "; not every server has listed its tools" : "");
    int status = Main.fail(new IllegalArgumentException(why), err);
    return hasFailures() ? Main.SERVER_FAILED : status;
  }
}
