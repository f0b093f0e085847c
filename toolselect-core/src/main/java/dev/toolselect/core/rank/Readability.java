package dev.toolselect.core.rank;

import dev.toolselect.core.text.Words;
import java.util.regex.Pattern;

/** Notices a ranking that is a guess, because the model cannot read what it was ranked by. */
final class Readability {
  /** Shorter words of one language are often those of another, or abbreviations. */
  private static final Pattern SHORT_WORD =
      Pattern.compile("(?<!\\p{L})[\\p{IsLatin}\\d]{1,3}(?!\\p{L})|\\d+");

  private Readability() {}

  /** Returns whether no text of the user's is readable or shares a word with a tool. */
  static boolean isGuess(RankingInput input) {
    Run run = input.run();
    if (!isLost(run.message().words(), input)
        || input.searcher.list().namedIn(run.message().words(), "`").cardinality() > 0) {
      return false;
    }
    // A short reply in another language is still ranked by the turn before it.
    return Words.countContent(run.message().words(), 4) >= 4
        || run.earlier().stream().allMatch(message -> isLost(message.words(), input));
  }

  private static boolean isLost(String text, RankingInput input) {
    return input.searcher.cannotRead(text)
        && !input.searcher.list().keywords().hasWordOf(SHORT_WORD.matcher(text).replaceAll(" "));
  }
}
