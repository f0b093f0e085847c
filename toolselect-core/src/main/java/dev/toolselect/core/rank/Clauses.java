package dev.toolselect.core.rank;

import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.List;

/** Splits a message where one request is likely to end and another to begin. */
final class Clauses {
  private static final int MAX_CLAUSES = 8;

  /** A shorter piece, such as one item of a list, means little on its own. */
  private static final int MIN_CONTENT_WORDS = 2;

  private static final List<String> CONJUNCTIONS = List.of("and ", "then ", "also ", "as well as ");

  private Clauses() {}

  /** Returns one to eight pieces that, joined with nothing between them, are the text. */
  static List<String> of(String text) {
    List<String> clauses = new ArrayList<>();
    boolean lastIsShort = false;
    for (int start = 0, end; start < text.length(); start = end) {
      end = nextBoundary(text, start);
      String piece = text.substring(start, end);
      boolean isShort = isShort(piece);
      if (!clauses.isEmpty() && (isShort || lastIsShort)) {
        String joined = clauses.remove(clauses.size() - 1) + piece;
        clauses.add(joined);
        lastIsShort = isShort && lastIsShort && isShort(joined);
      } else {
        clauses.add(piece);
        lastIsShort = isShort;
      }
    }
    while (clauses.size() > MAX_CLAUSES) {
      joinShortestPair(clauses);
    }
    return clauses.isEmpty() ? List.of(text) : clauses;
  }

  private static boolean isShort(String piece) {
    return Words.countContent(piece, MIN_CONTENT_WORDS) < MIN_CONTENT_WORDS;
  }

  private static int nextBoundary(String text, int start) {
    for (int at = start + 1; at < text.length(); at++) {
      char before = text.charAt(at - 1);
      if (before == '\n' || (before > 0x3000 && "。！？；，".indexOf(before) >= 0)) {
        return at;
      }
      if (before == ' ' && at > start + 1) {
        if (".!?;,".indexOf(text.charAt(at - 2)) >= 0
            || startsWithConjunction(text, at)
            || (start == 0 && text.charAt(at - 2) == ':')) {
          return at;
        }
      }
    }
    return text.length();
  }

  private static boolean startsWithConjunction(String text, int at) {
    for (int i = 0; i < CONJUNCTIONS.size(); i++) {
      String word = CONJUNCTIONS.get(i);
      if ((text.charAt(at) | ' ') == word.charAt(0)
          && text.regionMatches(true, at, word, 0, word.length())) {
        return true;
      }
    }
    return false;
  }

  private static void joinShortestPair(List<String> clauses) {
    // What comes before a colon is often the request, and all the rest is pasted.
    int best = clauses.get(0).strip().endsWith(":") ? 1 : 0;
    for (int i = best + 1; i + 1 < clauses.size(); i++) {
      if (pairLength(clauses, i) < pairLength(clauses, best)) {
        best = i;
      }
    }
    String second = clauses.remove(best + 1);
    clauses.set(best, clauses.get(best) + second);
  }

  private static int pairLength(List<String> clauses, int first) {
    return clauses.get(first).length() + clauses.get(first + 1).length();
  }
}
