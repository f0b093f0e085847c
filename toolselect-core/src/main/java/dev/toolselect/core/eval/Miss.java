package dev.toolselect.core.eval;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.text.Excerpt;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/** A tool that a query needed, and that the selector did not pick. Immutable. */
public final class Miss {
  private static final int MAX_NAMED = 3;

  private final LabelledQuery query;
  private final String tool;
  private final OptionalInt rank;
  private final List<String> outrankedBy;
  private final Optional<Fallback> fallback;
  private final boolean noMatch;

  Miss(LabelledQuery query, String tool, OptionalInt rank, Selection<?> selection) {
    this.query = query;
    this.tool = tool;
    this.rank = rank;
    this.fallback = selection.fallback();
    this.noMatch = RelevantRanks.isNoMatch(selection);
    this.outrankedBy = rankedBesides(query.relevant(), selection);
  }

  /** Returns the tools that a selection took by rank although they are not needed. */
  static List<String> rankedBesides(List<String> needed, Selection<?> selection) {
    return selection.details().stream()
        .filter(
            other -> selection.fallback().isEmpty() && other.reason() == SelectedTool.Reason.RANKED)
        .sorted(Comparator.comparingDouble(other -> -other.score()))
        .map(SelectedTool::name)
        .filter(name -> !needed.contains(name))
        .toList();
  }

  /** Returns the query. */
  public LabelledQuery query() {
    return query;
  }

  /** Returns the name of the tool. */
  public String tool() {
    return tool;
  }

  /**
   * Returns the tool's position, from 1, when {@code topK} is lifted. Empty if it is left out even
   * then, by an exclusion, the similarity floor or a cap, or if either selection fell back.
   */
  public OptionalInt rank() {
    return rank;
  }

  /**
   * Returns the tools that were selected by rank although the query does not need them, best first.
   * Empty after a fallback.
   */
  public List<String> outrankedBy() {
    return outrankedBy;
  }

  /** Returns why the query's selection fell back, if it did. */
  public Optional<Fallback> fallback() {
    return fallback;
  }

  /** Returns whether the query got all tools because none matched, which is not a hit. */
  public boolean noMatch() {
    return noMatch;
  }

  /** Describes the miss in one line, naming the query by its id, so that it is safe to log. */
  @Override
  public String toString() {
    String start = "query " + Excerpt.quoted(query.id()) + " needs " + Excerpt.quoted(tool) + ": ";
    if (fallback.isPresent()) {
      return start + "fell back, " + fallback.get();
    }
    if (noMatch) {
      return start + "no tool matched, so none was ruled out";
    }
    String ahead =
        outrankedBy.stream()
            .limit(MAX_NAMED)
            .map(Excerpt::quoted)
            .collect(Collectors.joining(", "));
    return start
        + (rank.isPresent() ? "rank " + rank.getAsInt() : "not ranked")
        + (ahead.isEmpty() ? "" : ", behind " + ahead)
        + (outrankedBy.size() > MAX_NAMED ? ", ..." : "");
  }
}
