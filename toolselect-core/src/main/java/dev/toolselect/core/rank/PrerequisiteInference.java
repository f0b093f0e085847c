package dev.toolselect.core.rank;

import dev.toolselect.core.tool.PrerequisiteGraph;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Lifts the tools that supply what a good match needs, although the query does not ask for them.
 */
final class PrerequisiteInference implements Signal {
  private static final int SUPPLIERS_PER_NEED = 3;

  @Override
  public Scores apply(Scores scores, RankingInput input) {
    if (!scores.matched()) {
      return scores;
    }
    Map<Integer, Float> lifts = new HashMap<>();
    for (int match : scores.best(Scores.LIFTERS)) {
      for (List<PrerequisiteGraph.Link> need : scores.list().prerequisites().of(match)) {
        float[] lifted = new float[need.size()];
        for (int i = 0; i < lifted.length; i++) {
          lifted[i] = scores.lifted(need.get(i).position(), match, need.get(i).strength());
        }
        float least = ScoreArrays.nthHighest(lifted, SUPPLIERS_PER_NEED);
        for (int i = 0, taken = 0; i < lifted.length && taken < SUPPLIERS_PER_NEED; i++) {
          if (lifted[i] >= least) {
            lifts.merge(need.get(i).position(), lifted[i], Math::max);
            taken++;
          }
        }
      }
    }
    return scores.raised(lifts);
  }
}
