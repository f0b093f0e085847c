package dev.toolselect.examples.rankers;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A start for a ranker of your own: meaning, keywords and history. */
public final class OwnHybrid implements Ranker {
  private static final Pattern CLAUSE_START = Pattern.compile("(?<=[.!?;,] )|(?<= )(?=and |then )");
  private static final int MAX_CLAUSES = 8;
  private static final int SHORTEST_CLAUSE = 16;
  private static final int LONGEST_REPLY = 40;
  private static final float KEYWORD_WEIGHT = 0.025f;
  private static final float WHOLE_SHARE = 0.25f;

  @Override
  public float[] score(RankingContext context) {
    float[] scores = match(context.query(), context);
    List<String> history = context.history();
    if (context.query().length() <= LONGEST_REPLY && !history.isEmpty()) {
      float[] earlier = match(history.get(history.size() - 1), context);
      for (int i = 0; i < scores.length; i++) {
        scores[i] = Math.max(scores[i], earlier[i]);
      }
    }
    return scores;
  }

  /** Scores a tool by the whole text and by its best clause. */
  private static float[] match(String text, RankingContext context) {
    List<String> clauses = clauses(text);
    float[][] rows = context.similaritiesByPart(clauses);
    float[] best = new float[context.tools().size()];
    Arrays.fill(best, Float.NEGATIVE_INFINITY);
    for (int r = 0; r < rows.length; r++) {
      float top = addKeywords(rows[r], context.keywordScores(r == 0 ? text : clauses.get(r - 1)));
      for (int i = 0; i < best.length; i++) {
        // A strong clause gives up half of its lead, so that a weak one gets its tools too.
        best[i] = Math.max(best[i], rows[r][i] + (1 - top) / 2);
      }
    }
    for (int i = 0; i < best.length; i++) {
      best[i] += WHOLE_SHARE * (rows[0][i] - best[i]);
    }
    return best;
  }

  /** Puts the average cosine at 0, adds the keywords, and returns the highest sum. */
  private static float addKeywords(float[] cosines, float[] keywords) {
    double mean =
        IntStream.range(0, cosines.length).mapToDouble(i -> cosines[i]).average().orElse(0);
    float top = 0;
    for (int i = 0; i < cosines.length; i++) {
      double meaning = (cosines[i] - mean) / Math.max(0.01, 1 - mean);
      cosines[i] = (float) meaning + KEYWORD_WEIGHT * keywords[i];
      top = Math.max(top, cosines[i]);
    }
    return top;
  }

  private static List<String> clauses(String text) {
    List<String> clauses = new ArrayList<>();
    for (String piece : CLAUSE_START.split(text, -1)) {
      int last = clauses.size() - 1;
      if (last >= 0
          && (Math.min(piece.length(), clauses.get(last).length()) < SHORTEST_CLAUSE
              || clauses.size() == MAX_CLAUSES)) {
        clauses.set(last, clauses.get(last) + piece);
      } else {
        clauses.add(piece);
      }
    }
    return clauses;
  }

  @Override
  public boolean needsEmbeddings() {
    return true;
  }

  @Override
  public boolean inferPrerequisites() {
    return true;
  }
}
