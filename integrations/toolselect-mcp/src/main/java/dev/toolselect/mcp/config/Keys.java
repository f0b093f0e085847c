package dev.toolselect.mcp.config;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Tells other programs' keys, which are ignored, from slips. An ignored "exlude" would leave a tool
 * callable that its owner takes for forbidden.
 */
final class Keys {
  static final List<String> SERVER_LISTS = List.of("mcpServers", "servers", "mcp.servers");
  static final List<String> SHAPING = words("include exclude maxRisk alwaysExpose overrides");

  /** Other clients' lists of a server's tools. */
  static final List<String> FOREIGN_INCLUDES = words("includeTools tools");

  static final List<String> FOREIGN_EXCLUDES = words("excludeTools disabledTools");

  private static final List<String> LIMITS =
      words("startTimeout callTimeout idleTimeout pollInterval maxMessageBytes");
  private static final List<String> TOP = join(SERVER_LISTS, SHAPING, List.of("views"));
  private static final List<String> SERVER =
      join(
          words("type transport transportType command args env envFile cwd sandboxEnabled"),
          words("url serverUrl httpUrl headers timeout disabled enabled"),
          LIMITS,
          SHAPING,
          FOREIGN_INCLUDES,
          FOREIGN_EXCLUDES);

  private static final Pattern RESTRICTION =
      Pattern.compile(
          "(exclud|includ|disabl|enabl|block|den[yi]|allow|hid(de)?|forbid(de)?|only)(e?d|e|n)?"
              + "(tools?|list)|(black|white)list|allow|deny|block|tools?filter");

  private Keys() {}

  static void checkTop(Section top) {
    check(top, TOP, LIMITS, "in a server");
  }

  static void checkServer(Section server) {
    check(server, SERVER, List.of("views"), "at the top level");
  }

  /** For objects that no other program writes. */
  static void checkOnly(Section section, List<String> known) {
    for (String key : section.keys()) {
      if (!known.contains(key) && !isComment(key)) {
        throw section.error("unknown key " + quote(key) + "; the keys here are " + known);
      }
    }
  }

  static boolean isComment(String key) {
    return Stream.of("_", "//", "#", "$", "x-").anyMatch(key::startsWith);
  }

  private static void check(
      Section section, List<String> known, List<String> misplaced, String home) {
    for (String key : section.keys()) {
      if (known.contains(key) || isComment(key)) {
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

  @SafeVarargs
  private static List<String> join(List<String>... lists) {
    Stream.Builder<String> all = Stream.builder();
    for (List<String> list : lists) {
      list.forEach(all);
    }
    return all.build().toList();
  }
}
