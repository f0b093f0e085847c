package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.spec.McpSchema.AudioContent;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.ResourceLink;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import io.modelcontextprotocol.spec.ProtocolVersions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** The protocols that begin with {@code initialize}, and what each of them can carry. */
final class Classic {
  /** The newest is first. */
  static final List<String> VERSIONS =
      List.of(
          ProtocolVersions.MCP_2025_11_25,
          ProtocolVersions.MCP_2025_06_18,
          ProtocolVersions.MCP_2025_03_26,
          ProtocolVersions.MCP_2024_11_05);

  private Classic() {}

  /** Agrees on a version with the client, and returns the result of {@code initialize}. */
  static Map<String, Object> initialize(Request request, Client client) {
    String asked = String.valueOf(request.params().get("protocolVersion"));
    client.version = VERSIONS.contains(asked) ? asked : VERSIONS.get(0);
    return Json.object(
        "protocolVersion", client.version,
        "capabilities", Protocol.CAPABILITIES,
        "serverInfo", Protocol.SERVER_INFO);
  }

  /**
   * Turns what a version lacks into text that holds its JSON. A server may speak a later version
   * than the client, which would then refuse the whole result.
   */
  static CallToolResult fitted(CallToolResult result, String version) {
    List<Content> content = new ArrayList<>();
    for (Content block : result.content()) {
      content.add(version.compareTo(firstVersionWith(block)) < 0 ? asText(block) : block);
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

  private static String firstVersionWith(Content block) {
    if (block instanceof ResourceLink) {
      return ProtocolVersions.MCP_2025_06_18;
    }
    return block instanceof AudioContent
        ? ProtocolVersions.MCP_2025_03_26
        : ProtocolVersions.MCP_2024_11_05;
  }

  private static Content asText(Object value) {
    return TextContent.builder(Json.text(value)).build();
  }
}
