package dev.toolselect.core.rank;

import dev.toolselect.core.index.Vectors;
import java.util.BitSet;
import java.util.Comparator;

/** Puts the tools that the user names first, in their own order. */
final class ExactNames {
  private static final String QUOTES = "`\"'";
  private static final float LIKELY = 0.3f;

  private ExactNames() {}

  static Scores first(Scores scores, UserMessage message) {
    BitSet named = new BitSet();
    // A client's own notes may list any number of tools.
    if (message.doubt() == 0) {
      named.or(scores.list().namedIn(message.words(), QUOTES));
      for (UserMessage.Part part : message.others()) {
        if (part.share() >= LIKELY) {
          named.or(scores.list().namedIn(part.text(), QUOTES));
        }
      }
    }
    if (named.isEmpty()) {
      return scores;
    }
    float[] eligible = scores.eligible();
    float[] result = scores.matched() ? eligible.clone() : Scores.noMatches(eligible.length);
    float top = Scores.anyMatch(eligible) ? Vectors.max(eligible) : 0;
    Comparator<Integer> worstFirst =
        Comparator.<Integer>comparingDouble(i -> eligible[i] + 0.0) // So that -0 ties with 0.
            .thenComparing(i -> scores.list().get(i).name(), Comparator.reverseOrder());

    for (int position : named.stream().boxed().sorted(worstFirst).toList()) {
      top = Math.min(Float.MAX_VALUE, Math.nextUp(top));
      result[position] = top;
    }
    return scores.with(result, true);
  }
}
