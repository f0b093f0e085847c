package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import dev.toolselect.core.run.Run;
import dev.toolselect.core.text.Clauses;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A built-in ranker's work in progress: the scores so far, on the scale of a {@link TextSignal}.
 */
final class RunMatch {
  /** A text whose best tool scores this much is about some tool. */
  static final float GOOD_MATCH = 0.35f;

  private static final int ASKED = 10;

  final RankingContext context;
  final Run run;

  /** The user's latest words. Its scores are the ones that signals change. */
  final TextMatch latest;

  final float[] scores;

  /** The user's own best matches, before any signal. */
  private final int[] own;

  private int[] asked = {};
  private final List<TextSignal> signals;
  private final boolean byClause;

  RunMatch(RankingContext context, List<TextSignal> signals, boolean byClause) {
    this.context = context;
    this.signals = signals;
    this.byClause = byClause;
    this.run = new Run(context.messages());
    this.latest = of(run.message().words());
    this.scores = latest.scores;
    this.own = run.results().isEmpty() ? new int[0] : best(scores, 3);
  }

  /** Matches a text as the user's words were. */
  TextMatch of(String text) {
    return new TextMatch(text, byClause ? Clauses.of(text) : List.of(text), signals, context);
  }

  /** Matches a text that is not a list of requests. */
  TextMatch ofWhole(String text) {
    return new TextMatch(text, List.of(text), signals, context);
  }

  /**
   * Adds another text's evidence, scaled so that its best tool would equal the best so far if the
   * text is a good match.
   *
   * @param alone what it counts where it is a tool's best evidence
   * @param beside how much of any tool's gap to the best it closes
   */
  void add(float[] other, float alone, float beside) {
    asked = asked.length == 0 ? best(scores, ASKED) : asked;
    float top = top();
    float scale = 1 / atLeastGood(ScoreArrays.max(other));
    for (int i = 0; i < scores.length; i++) {
      if (other[i] > 0) {
        float evidence = scale * other[i];
        scores[i] =
            Math.max(scores[i] + beside * evidence * (top - scores[i]), alone * evidence * top);
      }
    }
  }

  /** Returns the best tools as they stood before the first {@link #add}; none if there was none. */
  int[] asked() {
    return asked;
  }

  /** Returns the best score so far, or that of a good match if it is less. */
  float top() {
    return atLeastGood(ScoreArrays.max(scores));
  }

  /** BM25 is small on a short list, so without meaning any shared word is a good match. */
  float atLeastGood(float best) {
    return latest.byMeaning() || best <= 0 ? Math.max(GOOD_MATCH, best) : best;
  }

  /** Returns the lowest score that one of the user's own three best matches now has. */
  float ownFloor() {
    float least = Float.MAX_VALUE;
    for (int position : own) {
      least = Math.min(least, scores[position]);
    }
    return least;
  }

  /** Returns the positions of the highest scores above 0, by score and then by name. */
  int[] best(float[] row, int count) {
    float least = Math.max(Float.MIN_VALUE, ScoreArrays.nthHighest(row, count));
    List<Integer> best = new ArrayList<>();
    for (int i = 0; i < row.length; i++) {
      if (row[i] >= least) {
        best.add(i);
      }
    }
    best.sort(
        (a, b) ->
            row[a] != row[b]
                ? Float.compare(row[b], row[a])
                : context.tools().get(a).name().compareTo(context.tools().get(b).name()));
    int[] positions = new int[Math.min(count, best.size())];
    Arrays.setAll(positions, best::get);
    return positions;
  }
}
