package dev.toolselect.mcp;

import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Optional;

/** A server that cannot run here. It has no tools, and is there so that the status says why. */
record SkippedServer(String problem) implements Upstream {
  @Override
  public List<Tool> tools() {
    return List.of();
  }

  @Override
  public CallToolResult call(ToolCall call) {
    return SdkTools.error("The server was skipped: " + problem);
  }

  @Override
  public Health health() {
    return new Health(ServerStatus.State.SKIPPED, Optional.of(problem));
  }
}
