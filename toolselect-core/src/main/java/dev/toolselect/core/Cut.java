package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.rank.RankingInput;
import dev.toolselect.core.rank.Scores;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/**
 * The cut step.
 *
 * @param topK how many tools to take, unless the request says otherwise; empty to go by the scores
 * @param perCategory the most tools to take from one category; tools without one are not limited
 * @param needsMatch whether to take none when no tool is similar enough
 */
record Cut(OptionalInt topK, int perCategory, boolean needsMatch) {

  static final float NO_TARGET = -1;

  /**
   * Returns the best tools, best first. A larger {@code topK} only makes the list longer.
   *
   * @param least the probability from which tools are taken, or {@link #NO_TARGET}
   */
  List<Pick> best(Scores scores, RankingInput input, float least) {
    if (needsMatch && !scores.matched()) {
      return List.of();
    }
    if (least != NO_TARGET) {
      return best(scores, input.estimate().toolsFrom(least));
    }
    if (input.request().purpose() == SelectionRequest.Purpose.RUN
        && input.request().topK().isEmpty()
        && topK.isEmpty()) {
      return Savings.worthSending(best(scores, Savings.WEIGHED), scores.list(), input.estimate());
    }
    int wanted =
        input
            .request()
            .topK()
            .orElseGet(() -> topK.orElseGet(() -> input.estimate().probableTools()));
    return best(scores, wanted);
  }

  List<Pick> best(Scores scores, int wanted) {
    // A full sort is needed only when a few categories fill the top.
    for (long depth = wanted; ; depth *= 4) {
      int[] order = scores.best((int) Math.min(depth, Integer.MAX_VALUE));
      List<Pick> picks = take(order, scores.list(), wanted);
      if (picks.size() == wanted || order.length < depth) {
        return picks;
      }
    }
  }

  private List<Pick> take(int[] order, AnalyzedList list, int wanted) {
    List<Pick> picks = new ArrayList<>();
    Map<String, Integer> taken = new HashMap<>();
    for (int i = 0; i < order.length && picks.size() < wanted; i++) {
      String category = perCategory < wanted ? list.tool(order[i]).category() : "";
      if (category.isEmpty() || taken.merge(category, 1, Integer::sum) <= perCategory) {
        picks.add(new Pick(order[i], SelectedTool.Reason.RANKED));
      }
    }
    return picks;
  }
}
