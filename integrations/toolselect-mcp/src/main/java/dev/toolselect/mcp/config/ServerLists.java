package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds a file's servers, wherever the program that wrote it keeps them. */
final class ServerLists {
  private static final List<String> COMMON = List.of("mcpServers", "servers", "mcp.servers");

  /** Codex's and Zed's. */
  private static final List<String> OTHERS = List.of("mcp_servers", "context_servers");

  private static final List<Map.Entry<String, String>> GOOSE_KEYS =
      List.of(
          Map.entry("cmd", "command"),
          Map.entry("uri", "url"),
          Map.entry("envs", "env"),
          Map.entry("env_keys", "env_vars"),
          Map.entry("available_tools", "enabled_tools"));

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
    if (keys.isEmpty() && root.get("extensions").valueStream().anyMatch(e -> e.has("type"))) {
      addExtensions(root);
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
    servers.forEach(listed -> liftTransport(listed.entry()));
  }

  /** Cline keeps how to reach a server in an object of its own. */
  private static void liftTransport(ConfigSection entry) {
    if (entry.get("transport").isObject()) {
      JsonNode transport = ((ObjectNode) entry.node()).remove("transport");
      transport.forEachEntry((key, value) -> put(entry, key, value, "transport." + key));
    }
  }

  /** Goose lists its own built-in tools beside the servers, and has its own words for keys. */
  private void addExtensions(ConfigSection root) {
    keys.add("extensions");
    root.named("extensions", "server")
        .forEach(
            (name, entry) -> {
              if (!entry.get("type").asText().matches("builtin|platform|frontend|inline_python")) {
                ObjectNode node = (ObjectNode) entry.node();
                node.remove(List.of("name", "display_name", "bundled"));
                if (node.path("available_tools").isArray()
                    && node.get("available_tools").isEmpty()) {
                  node.remove("available_tools"); // To Goose, that means all.
                }
                for (Map.Entry<String, String> key : GOOSE_KEYS) {
                  if (node.has(key.getKey())) {
                    put(entry, key.getValue(), node.remove(key.getKey()), key.getKey());
                  }
                }
                servers.add(new Listed(name, entry, "extensions"));
              }
            });
  }

  private static void put(ConfigSection entry, String key, JsonNode value, String writtenAs) {
    if (entry.has(key) && !entry.get(key).equals(value)) {
      throw entry.error(quote(key) + " and " + quote(writtenAs) + " differ; keep one");
    }
    ((ObjectNode) entry.node()).set(key, value);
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
