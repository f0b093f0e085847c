package dev.toolselect.core.text;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A pattern with {@code *} and {@code ?} that ignores case and separators. A separator next to a
 * wildcard still stands for the edge of a word, so {@code admin_*} matches {@code AdminReset} and
 * not {@code administrator_list}. Matching takes no more than the product of the two lengths.
 */
final class WordPattern {
  private static final Pattern TOKEN =
      Pattern.compile("\\*++|\\?|[\\p{L}\\p{M}\\p{Nd}]++|[^\\p{L}\\p{M}\\p{Nd}*?]++");

  /** Given a position that the match has reached, sets those that it can reach next. */
  private interface Step {
    void take(Spelling name, int at, BitSet next);
  }

  private final List<Step> steps = new ArrayList<>();

  WordPattern(String pattern) {
    List<String> tokens = TOKEN.matcher(pattern).results().map(MatchResult::group).toList();
    boolean afterWord = false;
    for (int i = 0; i < tokens.size(); i++) {
      String token = tokens.get(i);
      List<String> words = Spelling.words(token);
      if (isWildcard(tokens, i)) {
        steps.add(token.equals("?") ? WordPattern::anyOne : WordPattern::anyRun);
        afterWord = false;
      } else if (words.isEmpty() && (isWildcard(tokens, i - 1) || isWildcard(tokens, i + 1))) {
        steps.add(token.contains("__") ? WordPattern::partEdge : WordPattern::wordEdge);
      }
      for (String word : words) {
        steps.add(word(word, afterWord));
        afterWord = true;
      }
    }
  }

  /** Returns whether it matches from one of the starts to the end of the name. */
  boolean matches(Spelling name, BitSet starts) {
    BitSet reached = starts;
    for (int i = 0; i < steps.size() && !reached.isEmpty(); i++) {
      BitSet next = new BitSet();
      for (int at = reached.nextSetBit(0); at >= 0; at = reached.nextSetBit(at + 1)) {
        steps.get(i).take(name, at, next);
      }
      reached = next;
    }
    return reached.get(name.letters().length());
  }

  private static boolean isWildcard(List<String> tokens, int i) {
    return i >= 0 && i < tokens.size() && "*?".indexOf(tokens.get(i).charAt(0)) >= 0;
  }

  /** A match that starts inside a word stays in it: "*post*" is not in "repo_status". */
  private static Step word(String word, boolean afterWord) {
    return (name, at, next) -> {
      int end = at + word.length();
      if (name.letters().startsWith(word, at)
          && (afterWord || name.wordEdges().get(at) || name.wordEdges().nextSetBit(at) >= end)) {
        next.set(end);
      }
    };
  }

  private static void anyRun(Spelling name, int at, BitSet next) {
    if (next.isEmpty()) {
      next.set(at, name.letters().length() + 1);
    }
  }

  /** The one character may be a separator, which the letters lack. */
  private static void anyOne(Spelling name, int at, BitSet next) {
    if (at < name.letters().length()) {
      next.set(name.letters().offsetByCodePoints(at, 1));
      if (at > 0) {
        wordEdge(name, at, next);
      }
    }
  }

  private static void wordEdge(Spelling name, int at, BitSet next) {
    if (name.wordEdges().get(at)) {
      next.set(at);
    }
  }

  /** Keeps "git__*" from the tools of a server "git_lab". */
  private static void partEdge(Spelling name, int at, BitSet next) {
    if (name.serverStarts().isEmpty()) {
      wordEdge(name, at, next);
    } else if (at > 0 && name.partStarts().get(at)) {
      next.set(at);
    }
  }
}
