package dev.toolselect.core.rank;

import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Lifts the few tools that suit the latest result, such as those that take its fields. A result is
 * not trusted, so they stay behind the user's own best matches.
 */
final class Results implements ConversationSignal {
  private static final float WEIGHT = 0.7f;
  private static final int MAX_LIFTED = 3;

  /** Distinct words, which leaves out most of the punctuation, numbers and repeats of data. */
  private static final int MAX_WORDS = 32;

  private static final Pattern WORD = Pattern.compile("\\p{L}{3,24}");

  @Override
  public void addTo(RunMatch match) {
    if (match.run.results().isEmpty()) {
      return;
    }
    String gist =
        WORD.matcher(match.run.results().get(0))
            .results()
            .map(MatchResult::group)
            .distinct()
            .limit(MAX_WORDS)
            .collect(Collectors.joining(" "));
    TextMatch result = match.ofWhole(gist);
    float scale = WEIGHT * match.top() / match.atLeastGood(result.best);
    float ceiling = 0.99f * match.ownFloor();
    for (int i : match.best(result.scores, MAX_LIFTED)) {
      match.scores[i] = Math.max(match.scores[i], Math.min(ceiling, scale * result.scores[i]));
    }
  }
}
