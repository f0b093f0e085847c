package dev.toolselect.core.cut;

import dev.toolselect.core.rank.Scores;
import dev.toolselect.core.run.Run;
import dev.toolselect.core.run.UserMessage;
import dev.toolselect.core.text.Words;
import java.util.Arrays;

/**
 * Says how many tools a step deserves: more when the user has asked for more, and of those the ones
 * that stand out. Every measure is relative, so it suits any ranker's scale. The constants come
 * from the benchmark of recorded runs.
 */
final class Evidence {
  // The most tools: a few, and one more for every two content words that the user has said.
  private static final int BASE = 8;
  private static final int WORDS_PER_TOOL = 2;
  private static final int MOST = 32;

  // The fewest, which decides in a short list or one of a single field, where nothing stands out.
  private static final int FEWEST = 6;
  private static final float LEAST_SHARE_OF_MOST = 0.4f;

  // A tool stands out if it is this much of the way from the mean score to that of the best three,
  // and this many standard deviations above the mean.
  private static final float SHARE_OF_LEAD = 0.4f;
  private static final float DEVIATIONS = 2;

  private Evidence() {}

  static int tools(Scores scores, Run run) {
    int enough = MOST * WORDS_PER_TOOL;
    int words = Words.countContent(run.message().words(), enough);
    for (UserMessage.Part part : run.message().others()) {
      words += (int) (part.share() * Words.countContent(part.text(), enough));
    }
    for (Run.Exchange turn : run.earlier()) {
      words += turn.message().map(message -> Words.countContent(message.words(), enough)).orElse(0);
    }
    int most = Math.min(MOST, BASE + words / WORDS_PER_TOOL);
    int[] best = scores.best(most);
    double least = threshold(scores, best);
    int standing = (int) Arrays.stream(best).filter(i -> scores.of(i) >= least).count();
    return Math.max(standing, Math.max(FEWEST, (int) (LEAST_SHARE_OF_MOST * most)));
  }

  private static double threshold(Scores scores, int[] best) {
    // Where a ranker rules tools out, as keywords do, its matches are not the average tool.
    double sum = 0;
    double squares = 0;
    for (float score : scores.ranked()) {
      double value = score == Scores.NO_MATCH ? 0 : score;
      sum += value;
      squares += value * value;
    }
    int count = scores.ranked().length;
    double mean = sum / count;
    double deviation = Math.sqrt(Math.max(0, squares / count - mean * mean));
    double top = Arrays.stream(best).limit(3).mapToDouble(scores::of).average().orElse(0);
    // Two deviations leave about a twentieth of the tools, which in a short list is too few.
    double deviations = DEVIATIONS * Math.min(1, (double) count / (8 * MOST));
    return mean + Math.max(deviations * deviation, SHARE_OF_LEAD * (top - mean));
  }
}
