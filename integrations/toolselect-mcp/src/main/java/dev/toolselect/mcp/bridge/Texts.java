package dev.toolselect.mcp.bridge;

import dev.toolselect.core.admit.Ban;
import dev.toolselect.core.admit.NamePattern;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Nearest;
import java.util.Collection;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;

/** Core's rules for text, so that this module cuts, quotes and matches as a selector does. */
public final class Texts {
  private Texts() {}

  /** Returns up to {@code most} names that are near a wrong one, best first. */
  public static List<String> nearest(String wrong, Collection<String> known, int most) {
    return Nearest.names(wrong, known, most);
  }

  /** Returns a name in quotes, short and on one line, for a message or a log. */
  public static String quoted(String name) {
    return Excerpt.quoted(name);
  }

  public static String start(String text, int maxLength) {
    return Excerpt.start(text, maxLength);
  }

  /** Removes from both ends all that is invisible, a byte-order mark too. */
  public static String strip(String text) {
    return Excerpt.strip(text);
  }

  /** Returns the part of a query that is ranked. */
  public static String ofQuery(String text) {
    return Excerpt.ofQuery(text);
  }

  /** Returns the test of a whole name against a pattern with {@code *} and {@code ?}. */
  public static Predicate<String> glob(String pattern) {
    return new NamePattern(pattern)::matches;
  }

  /** Returns the test of a server, which may be empty, and a name against patterns that forbid. */
  public static BiPredicate<String, String> ban(List<String> patterns) {
    return new Ban(patterns)::covers;
  }

  /** Returns what is the same in all spellings of a name that differ in case or separators. */
  public static String folded(String name) {
    return Ban.folded(name);
  }
}
