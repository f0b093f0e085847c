package dev.toolselect.core.index;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** Finds the words of tools' names that a user has mistyped, or has written by their initials. */
final class Spellings {
  /** Among shorter words, too many are one slip apart. */
  private static final int MIN_SLIP = 5;

  /** A wrong letter often makes another real word, unless the word is this long. */
  private static final int MIN_WRONG_LETTER = 7;

  private static final int MAX_INITIALS = 3;

  /**
   * The rows that have a term, under that term's {@link #key}. A few terms in a row are also filed
   * under their initials.
   */
  private final Map<String, Map<List<String>, List<Integer>>> byInitials = new HashMap<>();

  Spellings(AnalyzedTool[] tools) {
    for (int row = 0; row < tools.length; row++) {
      List<String> terms = Profile.nameTerms(tools[row].name());
      for (int from = 0; from < terms.size(); from++) {
        StringBuilder initials = new StringBuilder();
        for (int to = from + 1; to <= Math.min(terms.size(), from + MAX_INITIALS); to++) {
          initials.append(terms.get(to - 1).charAt(0));
          byInitials
              .computeIfAbsent(
                  to - from > 1 ? initials.toString() : key(terms.get(from), 0),
                  k -> new HashMap<>())
              .computeIfAbsent(List.copyOf(terms.subList(from, to)), k -> new ArrayList<>())
              .add(row);
        }
      }
    }
  }

  /** Returns whether a term could be a typo: it is long enough, and does not end in a digit. */
  static boolean mayBeSlip(String term) {
    return term.length() >= MIN_SLIP - 1 && !Character.isDigit(term.charAt(term.length() - 1));
  }

  /** Returns the term that is one slip away, if a name in the list has one. */
  List<String> corrected(String term, Subset list) {
    List<String> found = List.of();
    for (int i = 0; i < 3 && found.isEmpty(); i++) {
      found = commonest(key(term, i < 2 ? i : -1), words -> isSlip(term, words.get(0)), list, 1);
    }
    return found;
  }

  /** Returns a key made of a term's first letter, and its length plus {@code more}. */
  private static String key(String term, int more) {
    return term.charAt(0) + ":" + (term.length() + more);
  }

  /** Returns the words with these initials, if several names in the list have them in a row. */
  List<String> spelledOut(String initials, Subset list) {
    return commonest(initials.toLowerCase(Locale.ROOT), words -> true, list, 2);
  }

  private List<String> commonest(
      String initials, Predicate<List<String>> fits, Subset list, long least) {
    List<String> best = List.of();
    for (var each : byInitials.getOrDefault(initials, Map.of()).entrySet()) {
      if (fits.test(each.getKey())) {
        long count = each.getValue().stream().filter(row -> list.position(row) >= 0).count();
        boolean winsTie = best.isEmpty() || each.getKey().toString().compareTo(best.toString()) < 0;
        if (count > least || (count == least && winsTie)) {
          best = each.getKey();
          least = count;
        }
      }
    }
    return best;
  }

  /** Returns whether one letter is missing, extra, wrong, or swapped with its neighbour. */
  private static boolean isSlip(String typed, String meant) {
    int shorter = Math.min(typed.length(), meant.length());
    int longer = Math.max(typed.length(), meant.length());
    if (longer - shorter > 1 || longer < MIN_SLIP) {
      return false;
    }
    int start = 0;
    while (start < shorter && typed.charAt(start) == meant.charAt(start)) {
      start++;
    }
    int end = 0;
    while (start + end < shorter
        && typed.charAt(typed.length() - 1 - end) == meant.charAt(meant.length() - 1 - end)) {
      end++;
    }
    int differing = longer - start - end;
    if (longer > shorter || differing == 1) {
      return differing == 1 && (longer > shorter || longer >= MIN_WRONG_LETTER);
    }
    return differing == 2
        && typed.charAt(start) == meant.charAt(start + 1)
        && typed.charAt(start + 1) == meant.charAt(start);
  }
}
