package dev.toolselect.core.rank;

import dev.toolselect.api.SelectionException;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.GeneralKind;
import dev.toolselect.core.index.Searcher;
import dev.toolselect.core.index.Vectors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Recognises the tools that serve any task, and that users therefore do not ask for: by meaning and
 * words, by taking few arguments and no id, and by how often they are used.
 */
final class GeneralTools {
  /** A cosine counts on the scale where the average tool has 0 and an identical text has 1. */
  private static final float LEAST_MATCH = 0.62f;

  /** What it adds if all of a tool's words are those of the kind. */
  private static final float BY_WORDS = 0.35f;

  private static final int CANDIDATES = 8;

  @SuppressWarnings("ArrayRecordComponent")
  private record Found(float[] centre, boolean complete, Map<GeneralKind, int[]> byKind) {}

  private GeneralTools() {}

  /** Returns their positions. A fetcher counts when there is a link. */
  static List<Integer> of(RankingInput input) {
    Found found;
    try {
      found = find(input.searcher, input.searcher.usesVectors());
    } catch (SelectionException e) {
      found = find(input.searcher, false); // The ranking stands; the next one reports the fault.
    }
    boolean hasLink =
        input.run().passages().stream()
            .filter(text -> text.source() != Passage.Source.INSTRUCTIONS)
            .anyMatch(text -> text.text().contains("://") || text.text().contains("www."));
    List<Integer> tools = new ArrayList<>();
    for (Map.Entry<GeneralKind, int[]> kind : found.byKind().entrySet()) {
      if (hasLink || !kind.getKey().equals(GeneralKind.FETCH)) {
        IntStream.of(kind.getValue()).forEach(tools::add);
      }
    }
    if (input.usage != null) {
      input.usage.usedEverywhere().forEach(tools::add);
    }
    return tools;
  }

  /** Returns whether a result comes from tools that load skills. */
  static boolean isSkill(Run.Result result, AnalyzedList list) {
    return !result.calls().isEmpty()
        && result.calls().stream()
            .mapToInt(list::positionOf)
            .allMatch(
                position ->
                    position >= 0
                        && GeneralKind.SKILL.wordMatch(list.get(position)) >= LEAST_MATCH);
  }

  @SuppressWarnings("ReferenceEquality") // The centre is the same array until a vector changes.
  private static Found find(Searcher searcher, boolean byMeaning) {
    AnalyzedList list = searcher.list();
    float[] centre = byMeaning ? ListSample.of(list).centre(searcher::vectors) : Columns.NONE;
    return list.derived(
        Found.class,
        known -> known.complete() && known.centre() == centre,
        () -> {
          if (byMeaning) {
            searcher.prepare(
                GeneralKind.ALL.stream().map(kind -> List.of(kind.description())).toList(), true);
          }
          Map<GeneralKind, int[]> byKind = new LinkedHashMap<>();
          GeneralKind.ALL.forEach(kind -> byKind.put(kind, ofKind(kind, searcher, byMeaning)));
          return new Found(centre, searcher.unindexed().isEmpty(), byKind);
        });
  }

  /** Returns the position of the best tool of a kind, or none. */
  private static int[] ofKind(GeneralKind kind, Searcher searcher, boolean byMeaning) {
    AnalyzedList list = searcher.list();
    float[] row =
        byMeaning
            ? searcher.cosines(List.of(kind.description()))[0]
            : list.keywords().scores(kind.description());
    float mean = Vectors.mean(row);
    float[] matches = Scores.noMatches(row.length);
    for (int i : Order.best(list, row, CANDIDATES)) {
      float words = kind.wordMatch(list.get(i));
      if (kind.admits(list.get(i).profile())) {
        matches[i] =
            byMeaning ? (row[i] - mean) / Math.max(0.01f, 1 - mean) + BY_WORDS * words : words;
      }
    }
    return IntStream.of(Order.best(list, matches, 1))
        .filter(i -> matches[i] >= LEAST_MATCH)
        .toArray();
  }
}
