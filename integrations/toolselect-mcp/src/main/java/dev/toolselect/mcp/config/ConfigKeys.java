package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.bridge.ConfigSection.quote;

import dev.toolselect.mcp.bridge.ConfigSection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Tells other programs' keys, which are ignored, from typos. An ignored "exlude" would leave a tool
 * callable that its owner takes for forbidden.
 */
final class ConfigKeys {
  static final List<String> SERVER_LISTS = List.of("mcpServers", "servers", "mcp.servers");
  static final List<String> SHAPING = words("include exclude maxRisk alwaysExpose overrides");

  /** Other clients' lists of a server's tools. */
  static final List<String> FOREIGN_INCLUDES = words("includeTools tools");

  static final List<String> FOREIGN_EXCLUDES = words("excludeTools disabledTools");

  private static final List<String> LIMITS =
      words("startTimeout callTimeout idleTimeout pollInterval maxMessageBytes");
  private static final List<String> CONNECTION =
      words(
          "type transport transportType command args env envFile cwd sandboxEnabled"
              + " url serverUrl httpUrl headers timeout disabled enabled");
  private static final List<String> TOP = concat(List.of(SERVER_LISTS, SHAPING, words("views")));
  private static final List<String> SERVER =
      concat(List.of(CONNECTION, LIMITS, SHAPING, FOREIGN_INCLUDES, FOREIGN_EXCLUDES));

  private static final Pattern RESTRICTION =
      Pattern.compile(
          "(exclud|includ|disabl|enabl|block|den[yi]|allow|hid(de)?|forbid(de)?|only)(e?d|e|n)?"
              + "(tools?|list)|(black|white)list|allow|deny|block|tools?filter");

  private ConfigKeys() {}

  static void checkTop(ConfigSection top) {
    check(top, TOP, LIMITS, "in a server");
  }

  static void checkServer(ConfigSection server) {
    check(server, SERVER, List.of("views"), "at the top level");
  }

  /** For objects that no other program writes. */
  static void checkOnly(ConfigSection section, List<String> known) {
    for (String key : section.keys()) {
      if (!known.contains(key) && !ConfigSection.isComment(key)) {
        throw section.error("unknown key " + quote(key) + "; the keys here are " + known);
      }
    }
  }

  private static void check(
      ConfigSection section, List<String> known, List<String> misplaced, String home) {
    for (String key : section.keys()) {
      if (known.contains(key) || ConfigSection.isComment(key)) {
        continue;
      }
      if (misplaced.contains(key)) {
        throw section.error(quote(key) + " belongs " + home);
      }
      String plain = plain(key);
      for (String meant : known) {
        if (isWithin(plain, plain(meant), meant.length() < 8 ? 1 : 2)) {
          throw section.error("unknown key " + quote(key) + "; did you mean " + quote(meant) + "?");
        }
      }
      if (RESTRICTION.matcher(plain).matches()) {
        throw section.error(
            quote(key) + " would restrict nothing here; write \"include\" or \"exclude\"");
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
