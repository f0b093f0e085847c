package dev.toolselect.mcp.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.text.Ban;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Tells from a key's value that it forbids MCP tools, whatever the key is called. The value must
 * say no, and something must show that it says so of these servers, since a client's file also
 * switches off its own features and denies its own shell.
 *
 * @param inServer whether the key is in a server, where every key is about MCP
 */
record Denials(Set<String> servers, boolean inServer) {
  private static final Pattern DENIES =
      Pattern.compile(
          "den(y|ied)|(block|reject|disallow|prohibit)(ed)?|forbid(den)?|excluded?|read_?only");

  /** These are common in settings of every kind, so they count only in a switch. */
  private static final Pattern OFF =
      Pattern.compile("false|off|no|none|never|disabled?|inactive|hidden");

  private static final Pattern SWITCH =
      Pattern.compile(
          "(is_)?(enabled?|active|available|visible|allow(ed)?|on|use|access|status|state|mode)");
  private static final Pattern OFF_SWITCH =
      Pattern.compile("(is_)?(disabled?|inactive|hidden|blocked|denied|off|paused|suspended)");
  private static final Pattern VERDICT =
      Pattern.compile("(default_)?(default|effect|action|decision|policy|behaviou?r|permission)");
  private static final Pattern ALL_OF_MCP =
      Pattern.compile("((use|enable|allow)_)?mcp(_servers|_tools)?");

  private static final Pattern OF_TOOLS = withWord("tools?|permissions?");
  private static final Pattern OF_RULES = withWord("tools?|permissions?|polic(y|ies)|rules?|acl");
  private static final Pattern OF_SERVERS = withWord("tools?|permissions?|mcp|servers?");
  private static final Pattern APPROVES = withWord("(approv|confirm|trust|auto)[a-z]*|ask");

  /** What a client does by itself, with no server. */
  private static final Pattern BUILT_IN =
      Pattern.compile(
          "bash|shell|terminal|commands?|read|write|edit|files?|filesystem|fs_[a-z]+|builtin"
              + "|fetch|web_?(fetch|search)|([a-z]+_)?network(_[a-z]+)?|sandbox|skills?|subagents?");

  static boolean denies(JsonNode value) {
    return says(DENIES, value);
  }

  /** Returns whether an item of a list gives a verdict, such as "effect": "ask". */
  static boolean isRule(JsonNode item) {
    return item.properties().stream()
        .filter(member -> is(VERDICT, member.getKey()))
        .map(Map.Entry::getValue)
        .anyMatch(value -> denies(value) || value.asText().matches("allow|ask"));
  }

  static String snake(String key) {
    return key.replaceAll("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|[-\\s]", "_")
        .toLowerCase(Locale.ROOT);
  }

  boolean forbids(List<String> path, JsonNode value) {
    String key = path.get(path.size() - 1);
    List<String> above = path.subList(0, path.size() - 1);
    if (denies(value) || (snake(key).endsWith("deny") && !value.isEmpty())) {
      return inServer || deniesMcp(path);
    }
    if (switchesOff(key, value)) {
      return (inServer && above.isEmpty()) || isMcp(above) || isMcp(path);
    }
    if (says(OFF, value)) {
      return isMcp(path);
    }
    // A list of tools picks or bans them, unless it is about asking the user.
    boolean ofTools = is(OF_TOOLS, key);
    return value.path(0).isTextual()
        && path.stream().noneMatch(step -> is(APPROVES, step))
        && !key.equals("tools")
        && ((inServer && ofTools)
            || value
                .valueStream()
                .map(JsonNode::asText)
                .filter(name -> ofTools || !name.contains("/")) // Else a path or a package.
                .anyMatch(this::namesAServersTool));
  }

  /** Judges an item of a list, such as {"tool": "wipe", "effect": "deny"}. */
  boolean isDenyingRule(List<String> path, JsonNode item) {
    boolean saysNo = false;
    boolean isVerdict = false;
    boolean namesMcp = inServer || path.stream().anyMatch(step -> snake(step).startsWith("mcp"));
    boolean builtIn = path.stream().anyMatch(step -> is(BUILT_IN, step));
    for (Map.Entry<String, JsonNode> member : item.properties()) {
      String key = member.getKey();
      JsonNode value = member.getValue();
      saysNo |= denies(value) || switchesOff(key, value);
      isVerdict |= denies(value) && is(VERDICT, key);
      builtIn |= says(BUILT_IN, value);
      boolean holdsServers = is(OF_SERVERS, key) || is(OF_SERVERS, path.get(path.size() - 1));
      namesMcp |=
          says(ALL_OF_MCP, value)
              || namesAServersTool(value.asText())
              || value.valueStream().anyMatch(name -> namesAServersTool(name.asText()))
              || (holdsServers && isServer(value.asText()));
    }
    return (saysNo && namesMcp) || (isVerdict && !builtIn);
  }

  private static boolean switchesOff(String key, JsonNode value) {
    return (is(SWITCH, key) && says(OFF, value))
        || (is(OFF_SWITCH, key) && value.asText().equals("true"));
  }

  /** Returns whether a denial covers MCP: it is under an MCP key, or is a default for all tools. */
  private boolean deniesMcp(List<String> path) {
    int last = path.size() - 1;
    for (int end = 1; end <= path.size(); end++) {
      if (isMcp(path.subList(0, end))) {
        return true;
      }
    }
    return snake(path.get(last)).equals("permission")
        || (is(VERDICT, path.get(last))
            && (last == 0 || is(OF_RULES, path.get(last - 1)))
            && path.stream().noneMatch(step -> is(BUILT_IN, step)));
  }

  /** Returns whether a path leads to MCP as a whole, to a server or to a server's tool. */
  private boolean isMcp(List<String> path) {
    int last = path.size() - 1;
    if (last < 0) {
      return false;
    }
    String name = path.get(last);
    String holder = last > 0 ? path.get(last - 1) : "";
    if (inServer) {
      return name.equals("tools")
          || path.subList(0, last).stream().anyMatch(step -> is(OF_TOOLS, step));
    }
    boolean ofATool =
        name.matches("(?s)(\\*|mcp[_:*]).*")
            || (last > 1 && isServer(path.get(last - 2)))
            || servers.stream().anyMatch(server -> ForeignRules.isAbout(name, server));
    return is(ALL_OF_MCP, name)
        || path.equals(List.of("tools"))
        || namesAServersTool(name)
        || (is(OF_SERVERS, holder)
            && isServer(name)
            && !(is(OF_TOOLS, holder) && is(BUILT_IN, name)))
        || (is(OF_TOOLS, holder) && ofATool);
  }

  private boolean isServer(String name) {
    return servers.stream().map(Ban::folded).anyMatch(Ban.folded(name)::equals);
  }

  /** Finds the forms that no other setting has: @server, server/tool, mcp__server__tool. */
  private boolean namesAServersTool(String text) {
    String name = text.replaceFirst("(?i)^(@|mcp(__|:))", "");
    String[] parts = name.split("__|[/:]", 2);
    boolean marked = name.length() < text.length();
    return (marked || (parts.length == 2 && parts[1].matches("[\\w-]*+\\*?+(?<=.)")))
        && isServer(parts[0]);
  }

  private static boolean says(Pattern words, JsonNode value) {
    return value.isValueNode() && is(words, value.asText());
  }

  private static boolean is(Pattern words, String text) {
    return text.length() <= RestrictionScan.LONGEST_KEY && words.matcher(snake(text)).matches();
  }

  private static Pattern withWord(String words) {
    return Pattern.compile("(.*[_.])?(" + words + ")([_.].*)?");
  }
}
