package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Tells other programs' keys, which get a warning, from typos and restrictions, which are refused.
 * An ignored "exlude" would leave a tool callable that its owner takes for forbidden.
 */
final class ConfigKeys {
  /** Joins the keys of a path. A dot would not do, since VS Code's keys have dots. */
  static final String STEP = "\t";

  static final List<String> SHAPING = words("include exclude maxRisk alwaysExpose overrides");
  static final List<String> FUNNEL = words("exposeTools hideTools alwaysVisibleTools");

  /** Other clients' lists of a server's tools. */
  static final List<String> FOREIGN_INCLUDES =
      words("includeTools tools enabled_tools enabledTools");

  static final List<String> FOREIGN_EXCLUDES = words("excludeTools disabledTools disabled_tools");

  /** An editor's settings have hundreds of keys that are not ours. */
  private static final int MOST_NAMED = 8;

  private static final List<String> LIMITS =
      words("startTimeout callTimeout idleTimeout pollInterval maxMessageBytes");
  private static final List<String> CONNECTION =
      words(
          "type transport transportType command args env envFile cwd sandboxEnabled"
              + " url serverUrl httpUrl headers timeout disabled enabled");

  /** Known top-level keys. A near miss of one of these is refused as a typo. */
  private static final List<String> TOP =
      concat(List.of(SHAPING, FUNNEL, words("views composites")));

  private static final List<String> SERVER =
      concat(List.of(CONNECTION, LIMITS, SHAPING, FOREIGN_INCLUDES, FOREIGN_EXCLUDES));

  /** More known keys. A near miss of these only gets a warning, as it may be another program's. */
  private static final List<String> TOP_EXTRAS =
      words("inputs searchLimit maxResultChars modelFolder");

  private static final List<String> SERVER_EXTRAS =
      words(
          "eager pingInterval description searchLimit sessionPerClient maxSessions tokenCommand tokenLifetime"
              + " env_vars http_headers env_http_headers bearer_token_env_var startup_timeout_sec"
              + " startup_timeout_ms tool_timeout_sec config\ttoolBlacklist options\ttoolFilter"
              + " options\tdisabled");

  private final Set<String> servers;
  private final Consumer<String> warn;

  ConfigKeys(Set<String> servers, Consumer<String> warn) {
    this.servers = servers;
    this.warn = warn;
  }

  /** Checks a top level's keys. {@code read} has the keys and paths that other classes handle. */
  void checkTop(ConfigSection top, List<String> read) {
    List<String> known = concat(List.of(TOP, TOP_EXTRAS, read));
    checkSpelling(top, known, TOP, LIMITS, "in a server");
    checkRest(top, known, new RestrictionScan(top, servers, false));
  }

  void checkServer(String name, ConfigSection server) {
    List<String> known = new ArrayList<>(concat(List.of(SERVER, SERVER_EXTRAS)));
    // Other programs have these keys too, with other kinds of value.
    if (server.get("prefix").isBoolean()) {
      known.add("prefix");
    }
    if (server.get("environment").isObject()) {
      known.add("environment");
    }
    if (server.get("name").asText().equals(name)) {
      known.add("name");
    }
    checkSpelling(server, known, SERVER, List.of("views", "composites"), "at the top level");
    words("env environment headers http_headers env_http_headers")
        .forEach(table -> checkNothingSlipped(server.sectionIfAny(table)));
    checkRest(server, known, new RestrictionScan(server, servers, true));
  }

  /** In TOML, and with a wrong indent in YAML, a server's key joins the table above it. */
  private static void checkNothingSlipped(ConfigSection table) {
    for (String key : table.keys()) {
      JsonNode value = table.get(key);
      boolean restricts =
          switch (key) {
            case "enabled" -> value.isBoolean() && !value.asBoolean();
            case "disabled", "sandboxEnabled" -> value.isBoolean() && value.asBoolean();
            case "include", "exclude", "maxRisk" -> true;
            default -> FOREIGN_INCLUDES.contains(key) || FOREIGN_EXCLUDES.contains(key);
          };
      if (restricts) {
        throw table.error(quote(key) + " would restrict nothing here; move it up to the server");
      }
    }
  }

  /** Refuses a key that is nearly one of these. */
  static void checkSpelling(ConfigSection section, List<String> meant) {
    checkSpelling(section, meant, meant, List.of(), "");
  }

  /** Refuses every unknown key. This suits the objects that no other program writes. */
  static void checkOnly(ConfigSection section, List<String> known) {
    for (String key : section.keys()) {
      if (!known.contains(key) && !ConfigSection.isComment(key)) {
        throw section.error("unknown key " + quote(key) + "; the keys here are " + known);
      }
    }
  }

  private static void checkSpelling(
      ConfigSection section,
      List<String> known,
      List<String> guarded,
      List<String> misplaced,
      String home) {
    for (String key : section.keys()) {
      if (known.contains(key) || ConfigSection.isComment(key)) {
        continue;
      }
      if (misplaced.contains(key)) {
        throw section.error(quote(key) + " belongs " + home);
      }
      String plain = plain(key);
      for (String meant : guarded) {
        if (isWithin(plain, plain(meant), meant.length() < 8 ? 1 : 2)) {
          throw section.error("unknown key " + quote(key) + "; did you mean " + quote(meant) + "?");
        }
      }
    }
  }

  private void checkRest(ConfigSection section, List<String> known, RestrictionScan scan) {
    List<String> ignored = new ArrayList<>();
    collect(section.node(), List.of(), known, scan, ignored);
    if (!ignored.isEmpty()) {
      int named = Math.min(ignored.size(), MOST_NAMED);
      String more = named < ignored.size() ? " and " + (ignored.size() - named) + " more" : "";
      warn.accept(
          section.placed("ignoring " + String.join(", ", ignored.subList(0, named)) + more));
    }
  }

  private static void collect(
      JsonNode object,
      List<String> above,
      List<String> known,
      RestrictionScan scan,
      List<String> ignored) {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      List<String> path = concat(List.of(above, List.of(member.getKey())));
      String name = String.join(STEP, path);
      if (known.contains(name) || ConfigSection.isComment(member.getKey())) {
        continue;
      }
      if (member.getValue().isObject() && known.stream().anyMatch(k -> k.startsWith(name + STEP))) {
        collect(member.getValue(), path, known, scan, ignored);
      } else {
        scan.check(path, member.getValue());
        ignored.add(quote(String.join(".", path)));
      }
    }
  }

  private static String plain(String key) {
    return key.toLowerCase(Locale.ROOT).replaceAll("[-_\\p{Z}\\p{C}]", "");
  }

  /** Whether so many insertions, deletions, changes or swaps of letters make one of the other. */
  private static boolean isWithin(String a, String b, int edits) {
    if (edits < 0 || Math.abs(a.length() - b.length()) > edits) {
      return false;
    }
    if (a.isEmpty() || b.isEmpty()) {
      return true;
    }
    String restA = a.substring(1);
    String restB = b.substring(1);
    if (a.charAt(0) == b.charAt(0)) {
      return isWithin(restA, restB, edits);
    }
    boolean swapped = restA.indexOf(b.charAt(0)) == 0 && restB.indexOf(a.charAt(0)) == 0;
    return isWithin(restA, b, edits - 1)
        || isWithin(a, restB, edits - 1)
        || isWithin(restA, restB, edits - 1)
        || (swapped && isWithin(a.substring(2), b.substring(2), edits - 1));
  }

  private static List<String> words(String words) {
    return List.of(words.split(" "));
  }

  private static List<String> concat(List<List<String>> lists) {
    return lists.stream().flatMap(List::stream).toList();
  }
}
