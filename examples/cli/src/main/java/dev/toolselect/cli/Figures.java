package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.cli.page.EvaluationPage.Missed;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the reports on queries and on runs have in common. */
final class Figures {
  static final int MISSES_SHOWN = 20;
  static final String NO_MATCH = "no tool matched, so none was ruled out";
  static final String OWN_SETTINGS = "Your settings";

  /** The most of a user's or a tool's text that a page quotes. */
  private static final int PAGE_TEXT = 400;

  /** The search for the smallest topK. There is none if no topK does, or a fallback ended it. */
  record Target(double share, OptionalInt topK, Fallback.@Nullable Reason fallback) {
    static @Nullable Target search(@Nullable Double share, DoubleFunction<OptionalInt> smallest) {
      if (share == null) {
        return null;
      }
      try {
        return new Target(share, smallest.apply(share), null);
      } catch (SelectionException e) {
        return new Target(share, OptionalInt.empty(), e.reason());
      }
    }

    void addTo(ObjectNode line, String shareKey) {
      line.putObject("target")
          .put(shareKey, share)
          .put("topK", orNull(topK))
          .put("fallback", fallback == null ? null : fallback.name());
    }

    void addTo(Table table, String unit) {
      String found = topK.isPresent() ? String.valueOf(topK.getAsInt()) : "none reaches it";
      table.add(
          "Smallest --top-k for " + share,
          fallback == null ? found : "unknown: a " + unit + " fell back with " + fallback);
    }
  }

  private Figures() {}

  /** Counts the selections that fell back or ruled nothing out, or gives "" if none did. */
  static String fallbacks(Map<Fallback.Reason, Integer> fallbacks, int noMatches) {
    List<String> counts = new ArrayList<>();
    fallbacks.forEach((reason, count) -> counts.add(format("%,d %s", count, reason)));
    if (noMatches > 0) {
      counts.add(format("%,d to all tools for want of a match", noMatches));
    }
    return String.join(", ", counts);
  }

  /** Ends a list of misses, of which the first few have been printed. */
  static void endMisses(int misses, PrintWriter out) {
    if (misses > MISSES_SHOWN) {
      out.println(format("... and %,d more; --json lists them all", misses - MISSES_SHOWN));
    }
    if (misses > 0) {
      out.println();
    }
  }

  /** Returns a miss for a page, with its texts made printable. */
  static Missed missed(
      String tool, String where, String query, String why, OptionalInt rank, List<String> rivals) {
    return new Missed(
        Table.printable(tool),
        Table.excerpt(where, PAGE_TEXT),
        Table.excerpt(query, PAGE_TEXT),
        Table.printable(why),
        rank.orElse(Integer.MAX_VALUE),
        rivals.stream().map(Table::printable).toList());
  }

  static Map<String, String> descriptions(List<ToolDefinition> tools) {
    return tools.stream()
        .collect(
            Collectors.toMap(
                tool -> Table.printable(tool.name()),
                tool -> Table.excerpt(tool.description(), PAGE_TEXT),
                (first, second) -> first));
  }

  static int total(Map<Fallback.Reason, Integer> fallbacks) {
    return fallbacks.values().stream().mapToInt(Integer::intValue).sum();
  }

  static @Nullable Integer orNull(OptionalInt value) {
    return value.isPresent() ? Integer.valueOf(value.getAsInt()) : null;
  }

  static String percent(double share) {
    return format("%.1f%%", 100 * share);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Its annotation is not a dependency.
  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
