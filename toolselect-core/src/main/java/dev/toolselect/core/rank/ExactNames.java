package dev.toolselect.core.rank;

import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.tool.AnalyzedList;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Locale;

/**
 * Puts the tools that a query names first, in their own order. A name that is a plain word, such as
 * "search", counts only in quotes or as the whole query, because prose uses such words without
 * meaning the tool.
 */
final class ExactNames implements Signal {
  @Override
  public Scores apply(Scores scores, RankingInput input) {
    BitSet named = in(input.query(), scores.list());
    if (named.isEmpty()) {
      return scores;
    }
    float[] eligible = scores.eligible();
    float[] result = scores.matched() ? eligible.clone() : Scores.noMatches(eligible.length);
    float top = Scores.anyMatch(eligible) ? ScoreArrays.max(eligible) : 0;
    Comparator<Integer> worstFirst =
        Comparator.<Integer>comparingDouble(i -> eligible[i] + 0.0) // So that -0 ties with 0.
            .thenComparing(i -> scores.list().get(i).name(), Comparator.reverseOrder());
    for (int position : named.stream().boxed().sorted(worstFirst).toList()) {
      top = Math.min(Float.MAX_VALUE, Math.nextUp(top));
      result[position] = top;
    }
    return scores.with(result, true);
  }

  private static BitSet in(String query, AnalyzedList list) {
    BitSet named = new BitSet();
    look(query, list, named);
    Identifiers.in(query).forEach(word -> look(word, list, named));
    for (int open = 0; open < query.length(); open++) {
      char quote = query.charAt(open);
      int close =
          quote == '`' || quote == '"' || quote == '\'' ? query.indexOf(quote, open + 1) : -1;
      if (close > 0) {
        look(query.substring(open + 1, close), list, named);
      }
    }
    return named;
  }

  private static void look(String candidate, AnalyzedList list, BitSet named) {
    int position = list.positionOf(candidate);
    if (position < 0) {
      position = list.positionOf(candidate.toLowerCase(Locale.ROOT));
    }
    if (position >= 0) {
      named.set(position);
    }
  }
}
