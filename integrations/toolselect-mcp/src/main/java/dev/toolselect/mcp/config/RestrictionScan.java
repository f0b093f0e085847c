package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;
import static dev.toolselect.mcp.config.Denials.snake;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.format.FormatException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Refuses a key that nothing here reads if it, or any key below it, reads like a restriction of MCP
 * tools, by its name or by its {@linkplain Denials value}. An editor's "files.exclude" does not,
 * and neither does a key whose value forbids nothing.
 *
 * @param inServer whether the section is a server, where every key is about MCP
 */
record RestrictionScan(ConfigSection section, Set<String> servers, boolean inServer) {
  /** No restriction's name is longer, and the patterns below are quick on short text. */
  static final int LONGEST_KEY = 80;

  private static final String PERMITS =
      "(includ|enabl|allow|expos|permitt?|white_?list|allow_?list)(e|es|ed|s)?";
  private static final String FORBIDS =
      "(exclu(d|sion)|disabl|disallow|block|den[yi]|hid(den)?|forbid(den)?|bann?|ignor|omit(t)?|skip"
          + "|prohibit|reject|restrict(ion)?|filter|(read_?)?only|(black|block|deny)_?list)(e|es|ed|s)?";
  private static final String VERB = "(" + PERMITS + "|" + FORBIDS + ")";
  private static final String FILLER = "(_?(lists?|names?|patterns?|regexp?|globs?|mode|rules?))*";
  private static final String TOOLS = "(tools?|toolsets?|(mcp|mcpjson|context)_?servers?|mcps?)";

  /** Such as deny or allowList. */
  private static final Pattern BARE = Pattern.compile("(always_)?" + VERB + FILLER);

  /** Such as blockedTools, disableWriteTools or toolDenylist. */
  private static final Pattern OF_TOOLS =
      Pattern.compile(
          "(.*_)?(%s|available|active|selected|visible|removed?)(_.*_|_)?%s%s|(.*_)?%s_?%s%s|%s_?servers?"
              .formatted(VERB, TOOLS, FILLER, TOOLS, VERB, FILLER, VERB));

  private static final Pattern OF_SERVER =
      Pattern.compile(
          "(tools?_)?(permissions?|polic(y|ies)|acl)|toolsets?|"
              + VERB
              + "_(resources?|prompts?|functions?|methods?|operations?|actions?|writes?|tags)");
  private static final Pattern HOLDS_TOOLS =
      Pattern.compile(TOOLS + "|(tool_)?permissions?|tools?_filters?");
  private static final Pattern PERMITTING = Pattern.compile("(.*_)?" + PERMITS + "(?!.*only).*");
  private static final Pattern SWITCH = Pattern.compile("(en|dis)abled?");

  /** These say when a client asks the user, or concern a program's own tools or other projects. */
  private static final Pattern NOT_A_RESTRICTION =
      Pattern.compile(
          "(.*\\.)?(always_allow[^.]*|[^.]*auto_approve[^.]*|permissions\\.(allow|ask))"
              + "|tools\\.allowed|(.*\\.)?(enabled_mcpjson_servers|enable_all_project_mcp_servers)"
              + "|projects\\..*\\.(allowed_tools|enabled_mcp_servers|mcp_servers)|expose_core_tools"
              + "|(.*\\.)?(dev|watch(er)?|log(ging)?|o?auth)\\.(exclude|include|ignored?|filter)");

  void check(List<String> path, JsonNode value) {
    check(path, value, true);
  }

  private void check(List<String> path, JsonNode value, boolean byValue) {
    // VS Code writes a path as one key with dots.
    List<String> words = List.of(snake(String.join(".", path)).split("\\.", -1));
    if (NOT_A_RESTRICTION.matcher(String.join(".", words)).matches() || onlyApproves(words)) {
      return;
    }
    if (isNamedAsOne(words, value)
        || (byValue && denials().forbids(path, value))
        || turnsMcpOff(words, value)) {
      throw refusal(path);
    }
    checkBelow(path, value, true);
  }

  /** Beside a "tools" list, as in Kiro's agents, "allowedTools" only skips the user's approval. */
  private boolean onlyApproves(List<String> words) {
    return !inServer && words.equals(List.of("allowed_tools")) && section.get("tools").isArray();
  }

  private Denials denials() {
    return new Denials(servers, inServer);
  }

  private FormatException refusal(List<String> path) {
    return section.error(
        quote(String.join(".", path))
            + " would restrict nothing here; write \"include\" or \"exclude\" in its place");
  }

  private void checkBelow(List<String> path, JsonNode value, boolean byValue) {
    if (value.isArray()) {
      for (JsonNode item : value) {
        if (denials().isDenyingRule(path, item)) {
          throw refusal(path);
        }
        checkBelow(path, item, !Denials.isRule(item)); // A rule's values are judged together.
      }
    }
    value.forEachEntry(
        (key, child) -> {
          if (!ConfigSection.isComment(key)) {
            List<String> longer = new ArrayList<>(path);
            longer.add(key);
            check(longer, child, byValue);
          }
        });
  }

  private boolean isNamedAsOne(List<String> words, JsonNode value) {
    String key = words.get(words.size() - 1);
    if (key.equals("tools") && value.isArray() && (inServer || words.size() == 1)) {
      return !listsAllTools(value);
    }
    if (key.length() > LONGEST_KEY || forbidsNothing(key, value, words.size() == 1)) {
      return false;
    }
    if (BARE.matcher(key).matches()) {
      // In a server, "oauth": {"enabled": false} switches off something other than tools.
      boolean isSwitch = value.isBoolean() && SWITCH.matcher(key).matches();
      return words.size() == 1
          || HOLDS_TOOLS.matcher(words.get(words.size() - 2)).matches()
          || (inServer && !isSwitch);
    }
    return OF_TOOLS.matcher(key).matches() || (inServer && OF_SERVER.matcher(key).matches());
  }

  private boolean forbidsNothing(String key, JsonNode value, boolean outermost) {
    boolean permitting = !key.contains("disallow") && PERMITTING.matcher(key).matches();
    if (value.isBoolean()) {
      return value.asBoolean() == permitting;
    }
    // An empty list of what is permitted may permit nothing.
    boolean mayMeanNone = value.isArray() && permitting && (inServer || outermost);
    return value.isNull() || (value.isContainerNode() && value.isEmpty() && !mayMeanNone);
  }

  /** A list of objects defines tools. A list of names, even an empty one, picks among them. */
  private boolean listsAllTools(JsonNode list) {
    List<String> names = list.valueStream().map(JsonNode::asText).toList();
    return list.path(0).isObject()
        || names.contains("*")
        || servers.stream().allMatch(server -> names.contains("@" + server));
  }

  /** VS Code's chat.mcp.access. */
  private static boolean turnsMcpOff(List<String> words, JsonNode value) {
    return String.join(".", words).endsWith("mcp.access")
        && value.isTextual()
        && !value.asText().equals("all");
  }
}
