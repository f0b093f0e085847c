package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.connection.Peers;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The servers' own instructions for a model, within a size limit. */
final class ServerInstructions {
  private static final int MAX_EACH = 2_000;
  private static final int MAX_TOTAL = 8_000;

  private ServerInstructions() {}

  /** Returns those of the servers that are known by now, or null if there are none. */
  static @Nullable String ofAll(McpCatalog catalog) {
    List<String> all = of(Peers.of(catalog), Caller.NOBODY);
    return all.isEmpty() ? null : String.join("\n\n", all);
  }

  /** Returns those of the found tools' servers that no search has given this client yet. */
  static List<String> ofFound(McpCatalog catalog, List<McpTool> found, CallContext context) {
    Set<String> names = found.stream().map(McpTool::category).collect(Collectors.toSet());
    return of(
        Peers.of(catalog).stream().filter(server -> names.contains(server.name())).toList(),
        context.meta().get(Caller.KEY) instanceof Caller caller ? caller.session() : Caller.NOBODY);
  }

  private static List<String> of(List<RelayPeer> servers, Caller reader) {
    List<String> texts = new ArrayList<>();
    int room = MAX_TOTAL;
    for (RelayPeer server : servers) {
      String own = server.offer().instructions().strip();
      String text =
          "Instructions of the server "
              + Excerpt.quoted(server.name())
              + ": "
              + (own.length() > MAX_EACH ? Excerpt.start(own, MAX_EACH) + " (cut)" : own);
      if (!own.isEmpty() && text.length() <= room && reader.isNews(text)) {
        texts.add(text);
        room -= text.length();
      }
    }
    return texts;
  }
}
