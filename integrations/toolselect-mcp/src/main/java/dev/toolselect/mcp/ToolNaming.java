package dev.toolselect.mcp;

import dev.toolselect.core.Risk;
import dev.toolselect.core.request.ToolNames;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives all servers' tools names that are legal and unique. */
final class ToolNaming {

  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  private ToolNaming() {}

  /** Returns the tools of each server's list, in order. */
  static List<McpTool> merge(List<ServerGroup.Member> servers, List<List<Tool>> lists) {
    Map<String, Integer> claims = new HashMap<>();
    for (int i = 0; i < lists.size(); i++) {
      if (servers.get(i).isUnprefixed()) {
        distinct(lists.get(i))
            .forEach(tool -> claims.merge(ToolNames.legal(tool.name()), 1, Integer::sum));
      }
    }
    List<String> prefixes = servers.stream().map(server -> prefix(server.name())).toList();
    List<McpTool> all = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (int i = 0; i < lists.size(); i++) {
      ServerGroup.Member server = servers.get(i);
      for (Tool tool : distinct(lists.get(i))) {
        String written = server.name() + "__" + tool.name();
        String prefixed = prefixes.get(i) + tool.name();
        String name = ToolNames.legal(prefixed);
        if (server.isUnprefixed()) {
          String bare = ToolNames.legal(tool.name());
          // A server that is yet to list its tools may have any name with its prefix.
          if (claims.getOrDefault(bare, 0) == 1 && prefixes.stream().noneMatch(bare::startsWith)) {
            name = bare;
          } else {
            LOG.warn("{} keeps its prefix, because {} could be another server's tool", name, bare);
          }
        }
        for (String salt = "."; !taken.add(name); salt += ".") {
          name = ToolNames.legal(written + salt);
        }
        Tool renamed = SdkTools.copy(tool, name, tool.description(), tool.inputSchema());
        // A restriction on the bare name must also hold for a tool that was refused that name.
        Set<String> aliases =
            new HashSet<>(
                List.of(written, prefixed, server.isUnprefixed() ? tool.name() : written));
        Risk risk = Risk.of(SdkTools.definition(tool));
        all.add(
            new McpTool(
                server.name(),
                renamed,
                aliases,
                risk,
                false,
                call -> server.call(call.withName(tool.name()))));
      }
    }
    return List.copyOf(all);
  }

  static String prefix(String server) {
    return server.replaceAll("[^a-zA-Z0-9_-]+", "_").replaceFirst("^[0-9-]", "_$0") + "__";
  }

  private static List<Tool> distinct(List<Tool> tools) {
    Set<String> names = new HashSet<>();
    return tools.stream().filter(tool -> !tool.name().isBlank() && names.add(tool.name())).toList();
  }
}
