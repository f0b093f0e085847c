package dev.toolselect.core.rank;

import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Profile;
import dev.toolselect.core.index.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A few tools with weights, such as the called ones, that each tool of the shortlist is compared
 * with. A tool is never compared with itself.
 */
final class Focus {
  /** Added to the total weight, so that likeness to a focus of little weight counts less. */
  private static final float PRIOR = 0.2f;

  private final Measures step;
  private final int[] members;
  private final float[] weights;

  /** Each shortlisted tool's own weight in the focus. */
  private final float[] own;

  private float total;
  private float @Nullable [] meaning;

  Focus(Measures step, int[] positions, float[] weights) {
    this.step = step;
    this.weights = weights;
    members = new int[positions.length];
    own = new float[step.positions.length];
    for (int i = 0; i < members.length; i++) {
      members[i] = step.indexOf(positions[i]);
      own[members[i]] = weights[i];
      total += weights[i];
    }
  }

  /** Returns each tool's mean cosine to the focus. */
  float[] meaning() {
    if (meaning == null && (members.length == 0 || step.vectors.isEmpty())) {
      meaning = Columns.NONE;
    } else if (meaning == null) {
      float[] dots = step.vectors.dots(step.vectors.sum(members, weights));
      meaning = step.column(i -> (dots[i] - own[i]) / (total - own[i] + PRIOR));
    }
    return meaning;
  }

  /** Returns each tool's cosine to the member that it is most like. */
  float[] nearest() {
    if (members.length == 0 || step.vectors.isEmpty()) {
      return Columns.NONE;
    }
    float[] nearest = new float[own.length];
    for (int m = 0; m < members.length; m++) {
      float[] dots = step.vectors.dots(step.vectors.sum(new int[] {members[m]}, new float[] {1}));
      dots[members[m]] = 0;
      Vectors.raise(nearest, dots, weights[m], 0);
    }
    return nearest;
  }

  /** Returns how much each tool's terms are those of the focus. Rare terms count most. */
  float[] shared(Function<Profile, long[]> terms) {
    return overlap(terms, terms, true);
  }

  /** Returns how much each tool's name or result speaks of what the focus requires. */
  float[] gives() {
    return step.infers ? overlap(Profile::needs, Profile::gives, false) : Columns.NONE;
  }

  /** Returns how much each tool requires what the focus speaks of. */
  float[] takes() {
    return overlap(Profile::gives, Profile::needs, false);
  }

  private float[] overlap(
      Function<Profile, long[]> ofFocus, Function<Profile, long[]> ofTool, boolean same) {
    if (members.length == 0) {
      return Columns.NONE;
    }
    TermWeights found = new TermWeights();
    float[] itself = new float[own.length];
    for (int m = 0; m < members.length; m++) {
      long[] terms = ofFocus.apply(step.tools[members[m]]);
      for (long term : terms) {
        float weight = weights[m] * step.sample.rarity(term) / (float) Math.sqrt(terms.length);
        found.add(term, weight);
        itself[members[m]] += same ? weight : 0;
      }
    }
    return step.column(
        i -> {
          long[] terms = ofTool.apply(step.tools[i]);
          float sum = Math.max(0, found.sum(terms) - itself[i] - 1e-4f);
          return Math.sqrt(sum / Math.sqrt(Math.max(1, terms.length)) / (total - own[i] + PRIOR));
        });
  }

  /** Returns how surely each tool supplies an id that a member needs, or is named by one. */
  float[] supplies() {
    if (members.length == 0 || !step.infers) {
      return Columns.NONE;
    }
    float[] supplies = new float[own.length];
    for (int m = 0; m < members.length; m++) {
      for (List<AnalyzedList.Link> need : step.list.suppliersOf(step.positions[members[m]])) {
        for (AnalyzedList.Link link : need) {
          int index = step.indexOf(link.position());
          if (index >= 0) {
            float share = weights[m] * link.strength() / (float) Math.sqrt(Math.sqrt(need.size()));
            supplies[index] = Math.max(supplies[index], share);
          }
        }
      }
    }
    return supplies;
  }

  /** Returns how many of the members speak of a rare word of each tool's name. */
  float[] speaksOf() {
    ListSample sample = step.sample;
    return step.column(
        i -> {
          float best = 0;
          for (long word : step.tools[i].gives()) {
            float count = 0;
            for (int member : members) {
              boolean named = Arrays.binarySearch(step.tools[member].name(), word) >= 0;
              count +=
                  !named && step.list.get(step.positions[member]).terms().weightOf(word) > 0
                      ? 1
                      : 0;
            }
            best = Math.max(best, sample.rarity(word) * sample.rarity(word) * count);
          }
          return Math.sqrt(best / Math.max(1, members.length));
        });
  }
}
