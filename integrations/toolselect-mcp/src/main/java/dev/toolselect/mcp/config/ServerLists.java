package dev.toolselect.mcp.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.mcp.bridge.ConfigSection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Finds a file's servers, wherever the program that wrote it keeps them. */
final class ServerLists {
  private static final List<String> COMMON = List.of("mcpServers", "servers", "mcp.servers");

  /** Codex's and Zed's. */
  private static final List<String> OTHERS = List.of("mcp_servers", "context_servers");

  /** A server, and the key of its list: "mcp" for OpenCode, and "" for the top level. */
  record Listed(String name, ConfigSection entry, String list) {}

  final List<Listed> servers = new ArrayList<>();

  /** The root, and for VS Code's settings.json the same layout one level down. */
  final List<ConfigSection> tops;

  /** The keys, and paths of keys, that held servers. */
  final List<String> keys = new ArrayList<>();

  ServerLists(ConfigSection root) {
    ConfigSection mcp = root.sectionIfAny("mcp");
    tops = mcp.has("servers") ? List.of(root, mcp) : List.of(root);
    tops.forEach(top -> addLists(top, COMMON));
    if (keys.isEmpty()) {
      addLists(root, OTHERS);
    }
    if (keys.isEmpty() && !isServer(mcp.node())) {
      addLoose(mcp, "mcp");
      if (root.get("mcp").isObject() && mcp.node().isEmpty()) {
        keys.add("mcp");
      }
    }
    if (keys.isEmpty() && root.node().valueStream().anyMatch(ServerLists::isServer)) {
      addLoose(root, "");
    }
    if (keys.isEmpty()) {
      ConfigKeys.checkSpelling(root, COMMON);
      throw root.error(
          "found neither \"mcpServers\" nor \"servers\", nor another list of servers; "
              + root.describeKeys());
    }
  }

  private void addLists(ConfigSection top, List<String> lists) {
    for (String list : lists) {
      if (top.node().has(list)) {
        keys.add(list);
        top.named(list, "server").forEach((name, e) -> servers.add(new Listed(name, e, list)));
      }
    }
  }

  /** Takes the servers from an object that may hold settings too. */
  private void addLoose(ConfigSection parent, String list) {
    for (String name : parent.keys()) {
      JsonNode value = parent.get(name);
      boolean meant = isServer(value) || (value.has("args") || value.has("type"));
      boolean switchedOff = !list.isEmpty() && value.has("enabled");
      if ((meant || switchedOff) && !name.isBlank()) {
        keys.add(list.isEmpty() ? name : list + ConfigKeys.STEP + name);
        servers.add(new Listed(name, parent.section(name).as("server", name), list));
      }
    }
  }

  private static boolean isServer(JsonNode value) {
    return Stream.of("command", "url", "serverUrl", "httpUrl")
        .map(value::path)
        .anyMatch(way -> way.isTextual() || way.isArray());
  }
}
