package dev.toolselect.mcp;

import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A fixed list of tools that the application runs itself, or none for a skipped server. */
record LocalTools(
    List<Tool> tools, Function<ToolCall, CallToolResult> handler, Upstream.Health health)
    implements Upstream {
  static LocalTools skipped(String problem) {
    Health health = new Health(ServerStatus.State.SKIPPED, Optional.of(problem));
    return new LocalTools(List.of(), call -> SdkTools.error(problem), health);
  }

  @Override
  public CallToolResult call(ToolCall call) {
    return handler.apply(call);
  }
}
