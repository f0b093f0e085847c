package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigKeys.STEP;
import static dev.toolselect.mcp.config.ConfigSection.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.text.Ban;
import dev.toolselect.core.text.NamePattern;
import dev.toolselect.mcp.Shaping;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Honours the restrictions that other programs keep outside their servers' entries. */
final class ForeignRules {
  /** Gemini CLI's and Claude Code's lists of servers. */
  private static final List<String> FORBIDDEN_SERVERS =
      List.of(
          "excludeMCPServers", "disabledMcpServers", "disabledMcpjsonServers", "deniedMcpServers");

  private static final List<String> PERMITTED_SERVERS =
      List.of("allowMCPServers", "allowedMcpServers");

  /** The keys, and paths of keys, that are honoured here. */
  final List<String> keys = new ArrayList<>();

  final List<Shaping> shapings = new ArrayList<>();

  private final ConfigSection root;
  private final Set<String> servers;
  private final Consumer<String> warn;
  private Predicate<String> admitted = server -> true;

  ForeignRules(ConfigSection root, Set<String> servers, Consumer<String> warn) {
    this.root = root;
    this.servers = servers;
    this.warn = warn;
    FORBIDDEN_SERVERS.forEach(key -> readServers(root, "", key, false));
    PERMITTED_SERVERS.forEach(key -> readServers(root, "", key, true));
    readServers(root.sectionIfAny("mcp"), "mcp" + STEP, "excluded", false);
    readServers(root.sectionIfAny("mcp"), "mcp" + STEP, "allowed", true);
    readDenyList();
    readGemini();
    readOpenCode("tools");
    readOpenCode("permission");
  }

  boolean admits(String server) {
    return admitted.test(server);
  }

  /** Returns whether a ban on names such as server_tool can cover one of a server's. */
  static boolean isAbout(String pattern, String server) {
    return !banned(pattern, "", server, "_").isEmpty();
  }

  private void readServers(ConfigSection section, String above, String key, boolean permitted) {
    JsonNode list = section.get(key);
    if (!list.isArray() && !list.isTextual()) {
      return; // Any other value is left to the scan for restrictions.
    }
    keys.add(above + key);
    List<String> names = new ArrayList<>();
    for (JsonNode item : list.isArray() ? list : List.of(list)) {
      JsonNode name = item.size() == 1 ? item.path("serverName") : item;
      if (!name.isTextual() || name.asText().isBlank()) {
        throw section.error(quote(key) + " is honoured only as a list of servers' names");
      }
      names.add(name.asText().strip());
    }
    BiPredicate<String, String> covers =
        (name, server) ->
            permitted
                ? new NamePattern(name).matches(server)
                : new Ban(List.of(name)).covers("", server);
    warnOfStrays(key, names, name -> servers.stream().anyMatch(s -> covers.test(name, s)));
    admitted =
        admitted.and(s -> names.stream().anyMatch(name -> covers.test(name, s)) == permitted);
  }

  /** Names are mcp__server, mcp__server__tool, or in Cursor Mcp(server:tool). */
  private void readDenyList() {
    keys.add("permissions" + STEP + "deny");
    List<String> rules = new ArrayList<>();
    for (String written : root.sectionIfAny("permissions").texts("deny")) {
      String rule =
          written
              .strip()
              .replaceFirst("(?i)^mcp\\(([^:]++):(.+)\\)$", "mcp__$1__$2")
              .replaceFirst("(?s)\\(.*", ""); // Without its condition it forbids more, never less.
      if (rule.matches("(?is)(mcp__|\\*).*")) {
        rules.add(ShapingEntry.asBan(root, "permissions.deny", rule));
      } else if (!rule.matches("(?!(?i:mcp))[A-Z][a-zA-Z]*+")) { // Else the client's own, as Bash.
        throw root.error(
            "\"permissions.deny\" takes names such as mcp__server__tool, and not " + quote(rule));
      }
    }
    exclude("permissions.deny", rules, "__");
  }

  /** A name is a tool's own, server__tool or mcp_server_tool. */
  private void readGemini() {
    keys.add("tools" + STEP + "exclude");
    List<String> rules =
        root.sectionIfAny("tools").texts("exclude").stream()
            .map(String::strip)
            .filter(rule -> !rule.isEmpty() && !rule.contains("(")) // Those are for its shell.
            .map(rule -> ShapingEntry.asBan(root, "tools.exclude", rule))
            .toList();
    Shaping.Builder shaping = Shaping.builder().warnIfUnmatched(servers);
    List<String> qualified = new ArrayList<>();
    for (String rule : rules) {
      if (rule.startsWith("mcp_") && !rule.contains("__")) {
        qualified.add(rule);
      } else {
        shaping.exclude(rule);
      }
    }
    if (!rules.isEmpty()) {
      shapings.add(shaping.build());
    }
    exclude("tools.exclude", qualified, "_");
  }

  /** The rules are for names that join "mcp", a server and a tool with the separator. */
  private void exclude(String key, List<String> rules, String separator) {
    Set<String> used = new TreeSet<>();
    for (String server : servers) {
      String before = "mcp" + separator;
      for (String rule : rules) {
        boolean whole =
            !rule.matches("(?s).*[*?].*")
                && Stream.of(server, plain(server))
                    .anyMatch(name -> Ban.folded(before + name).equals(Ban.folded(rule)));
        Set<String> own = whole ? Set.of("*") : banned(rule, before, server, separator);
        if (own.contains("*")) {
          admitted = admitted.and(other -> !other.equals(server));
        } else if (!own.isEmpty()) {
          shapings.add(ShapingEntry.onlyFor(server).exclude(own.toArray(String[]::new)).build());
        }
        if (!own.isEmpty()) {
          used.add(rule);
        }
      }
    }
    warnOfStrays(key, rules, used::contains);
  }

  /**
   * Names are server_tool, under "tools" with true or false, and under "permission" with a word.
   */
  private void readOpenCode(String key) {
    Map<String, Boolean> rules = new LinkedHashMap<>();
    if (root.get(key).asText().matches("allow|ask|deny")) {
      keys.add(key);
      rules.put("*", !root.get(key).asText().equals("deny"));
    }
    root.get(key)
        .forEachEntry(
            (pattern, value) -> {
              if (value.asText().matches("true|false|allow|ask|deny")
                  && servers.stream().anyMatch(server -> isAbout(pattern, server))) {
                keys.add(key + STEP + pattern);
                rules.put(pattern, !value.asText().matches("false|deny"));
              }
            });
    if (rules.containsValue(false)) {
      servers.forEach(server -> applyInOrder(server, rules));
    }
  }

  /** Applies rules in order. An allow can lift a ban on a whole server, but not a narrower ban. */
  private void applyInOrder(String server, Map<String, Boolean> rules) {
    boolean allForbidden = false;
    List<String> includes = new ArrayList<>();
    List<String> excludes = new ArrayList<>();
    for (Map.Entry<String, Boolean> rule : rules.entrySet()) {
      Set<String> own =
          rule.getValue()
              ? afterPrefix(rule.getKey(), plain(server) + "_", false)
              : banned(rule.getKey(), "", server, "_");
      if (rule.getValue()
          && own.stream().anyMatch(p -> excludes.stream().anyMatch(e -> overlap(p, e)))) {
        warn.accept(root.placed(quote(rule.getKey()) + " does not lift an earlier restriction"));
      }
      if (own.contains("*")) {
        allForbidden = !rule.getValue();
        includes.clear();
      } else {
        (rule.getValue() ? includes : excludes).addAll(own);
      }
    }
    if (allForbidden && includes.isEmpty()) {
      admitted = admitted.and(other -> !other.equals(server));
    } else if (allForbidden || !excludes.isEmpty()) {
      Shaping.Builder shaping =
          ShapingEntry.onlyFor(server).exclude(excludes.toArray(String[]::new));
      shapings.add((allForbidden ? ShapingEntry.keepOnly(includes, shaping) : shaping).build());
    }
  }

  private static boolean overlap(String one, String other) {
    return new NamePattern(one).matches(other) || new NamePattern(other).matches(one);
  }

  private void warnOfStrays(String key, List<String> rules, Predicate<String> matches) {
    for (String rule : rules) {
      if (!matches.test(rule)) {
        warn.accept(root.placed(quote(key) + ": " + quote(rule) + " matches no server"));
      }
    }
  }

  /** Converts a ban on prefixed names into patterns for one server's unprefixed tool names. */
  private static Set<String> banned(String pattern, String before, String server, String after) {
    Set<String> own = new TreeSet<>(afterPrefix(pattern, before + plain(server) + after, true));
    String prefix = Ban.folded(before + server);
    // Another spelling of the prefix has at most a separator or two for each letter.
    for (int end = 1; end < Math.min(pattern.length() - 1, 3 * prefix.length()); end++) {
      String head = pattern.substring(0, end);
      String rest = pattern.substring(end);
      if (rest.matches("(?s)[^\\p{L}\\p{N}*?]++.++") && Ban.folded(head).equals(prefix)) {
        own.add(rest.replaceFirst("[^\\p{L}\\p{N}*?]++", ""));
      }
    }
    return own;
  }

  /** Returns the patterns for what may follow a prefix in a name that matches the whole pattern. */
  private static Set<String> afterPrefix(String pattern, String prefix, boolean anyCase) {
    Set<String> rests = Set.of(pattern.replaceAll("\\*++", "*"));
    for (int i = 0; i < prefix.length(); i++) {
      Set<String> next = new TreeSet<>();
      for (String rest : rests) {
        String fixed = rest;
        if (rest.startsWith("*")) {
          next.add(rest);
          fixed = rest.substring(1);
        }
        if (fixed.startsWith("?") || fixed.regionMatches(anyCase, 0, prefix, i, 1)) {
          next.add(fixed.substring(1));
        }
      }
      next.removeIf(String::isBlank);
      rests = next;
    }
    return rests;
  }

  /** A server's name as clients put it in a tool's. */
  private static String plain(String server) {
    return server.replaceAll("[^a-zA-Z0-9_-]", "_");
  }
}
