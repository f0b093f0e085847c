package dev.toolselect.mcp;

import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A fixed list of tools that the application runs itself. */
record LocalTools(List<Tool> tools, Function<ToolCall, CallToolResult> handler)
    implements Upstream {

  @Override
  public CallToolResult call(ToolCall call) {
    return handler.apply(call);
  }

  @Override
  public Health health() {
    return new Health(ServerStatus.State.RUNNING, Optional.empty());
  }
}
