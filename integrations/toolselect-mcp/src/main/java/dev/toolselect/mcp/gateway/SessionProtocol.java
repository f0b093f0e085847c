package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.AudioContent;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.ResourceLink;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import io.modelcontextprotocol.spec.ProtocolVersions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The protocols that begin with {@code initialize}, and what each of them can carry. */
final class SessionProtocol {
  /** The newest is first. */
  static final List<String> VERSIONS =
      List.of(
          ProtocolVersions.MCP_2025_11_25,
          ProtocolVersions.MCP_2025_06_18,
          ProtocolVersions.MCP_2025_03_26,
          ProtocolVersions.MCP_2024_11_05);

  private SessionProtocol() {}

  /** Sets the client's version now, and returns a function from the instructions to the result. */
  static Function<@Nullable String, Frame> initialize(
      Object id, ClientRequest request, ClientState client) {
    String asked = String.valueOf(request.params().get("protocolVersion"));
    client.version = VERSIONS.contains(asked) ? asked : VERSIONS.get(0);
    client.link.capabilities = ClientLink.relayed(request.params().get("capabilities"));
    client.link.initialized = true;
    return instructions ->
        Frame.result(
            id,
            Json.object(
                "protocolVersion", client.version,
                "capabilities", Dispatcher.CAPABILITIES,
                "serverInfo", Dispatcher.SERVER_INFO,
                "instructions", instructions));
  }

  /**
   * Turns what a version lacks into text that holds its JSON. A server may speak a later version
   * than the client, which would then refuse the whole result.
   */
  static CallToolResult downgraded(CallToolResult result, String version) {
    List<Content> content = new ArrayList<>();
    for (Content block : result.content()) {
      content.add(lacks(version, block) ? asText(block) : block);
    }
    Object structured = result.structuredContent();
    if (structured instanceof Collection
        || structured instanceof String
        || structured instanceof Number
        || structured instanceof Boolean) {
      Content text = asText(structured);
      if (!content.contains(text)) {
        content.add(text);
      }
      structured = null;
    }
    return new CallToolResult(content, result.isError(), structured, result.meta());
  }

  private static boolean lacks(String version, Content block) {
    return (block instanceof ResourceLink && version.compareTo(ProtocolVersions.MCP_2025_06_18) < 0)
        || (block instanceof AudioContent
            && version.compareTo(ProtocolVersions.MCP_2025_03_26) < 0);
  }

  private static Content asText(Object value) {
    return TextContent.builder(Json.sdkText(value)).build();
  }
}
