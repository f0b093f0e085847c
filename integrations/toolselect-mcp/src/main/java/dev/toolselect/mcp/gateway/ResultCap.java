package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.util.ArrayList;
import java.util.List;

/** Cuts a tool's result to a size. Text loses its end; all else is kept whole or left out. */
final class ResultCap {

  private ResultCap() {}

  /** Structured content mostly repeats the text, so each of the two may have the whole size. */
  static CallToolResult apply(CallToolResult result, int most) {
    if (most == Integer.MAX_VALUE) {
      return result;
    }
    List<Content> kept = new ArrayList<>();
    long total = 0;
    int room = most;
    for (Content block : result.content()) {
      int size =
          block instanceof TextContent text ? text.text().length() : Json.sdkText(block).length();
      total += size;
      if (size <= room) {
        kept.add(block);
        room -= size;
      } else if (block instanceof TextContent text && room > 0) {
        kept.add(
            new TextContent(text.annotations(), Excerpt.start(text.text(), room), text.meta()));
        room = 0;
      }
    }
    Object structured = result.structuredContent();
    int structuredSize = structured == null ? 0 : Json.sdkText(structured).length();
    if (total <= most && structuredSize <= most) {
      return result;
    }
    if (structured != null && structuredSize > most && result.content().isEmpty()) {
      kept.add(TextContent.builder(Excerpt.start(Json.sdkText(structured), most)).build());
    }
    String note = "[The result was cut: it has %s characters, and the limit is %s. Ask for less.]";
    kept.add(TextContent.builder(note.formatted(Math.max(total, structuredSize), most)).build());
    return new CallToolResult(
        kept, result.isError(), structuredSize > most ? null : structured, result.meta());
  }
}
