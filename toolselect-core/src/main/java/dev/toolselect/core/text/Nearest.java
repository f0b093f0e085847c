package dev.toolselect.core.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the names closest to a wrong one, by Dice's coefficient of letter pairs. Unlike an edit
 * distance, that forgives swapped words as well as a typo or another case.
 */
public final class Nearest {

  private static final int MAX_READ = 200;
  private static final double NEAR = 0.3;

  private record Match(String name, double dice) {}

  private Nearest() {}

  /** Returns up to {@code most} names that are near, best first. */
  public static List<String> names(String wrong, Collection<String> known, int most) {
    return matches(wrong, known)
        .filter(match -> match.dice() >= NEAR)
        .limit(most)
        .map(Match::name)
        .toList();
  }

  /** Returns all the names, nearest first. */
  public static List<String> sorted(String wrong, Collection<String> known) {
    return matches(wrong, known).map(Match::name).toList();
  }

  private static Stream<Match> matches(String wrong, Collection<String> known) {
    Set<String> wanted = pairs(wrong);
    // People and models often leave out a server's prefix.
    return known.stream()
        .map(
            name ->
                new Match(
                    name,
                    Math.max(
                        dice(wanted, pairs(name)), dice(wanted, pairs(Identifiers.bare(name))))))
        .sorted(Comparator.comparingDouble(Match::dice).reversed().thenComparing(Match::name));
  }

  private static double dice(Set<String> one, Set<String> other) {
    return 2.0 * one.stream().filter(other::contains).count() / (one.size() + other.size());
  }

  private static Set<String> pairs(String name) {
    StringBuilder letters = new StringBuilder("^");
    Excerpt.start(name, MAX_READ)
        .toLowerCase(Locale.ROOT)
        .codePoints()
        .filter(Character::isLetterOrDigit)
        .forEach(letters::appendCodePoint);
    letters.append('$');
    Set<String> pairs = new HashSet<>();
    for (int i = 2; i <= letters.length(); i++) {
      pairs.add(letters.substring(i - 2, i));
    }
    return pairs;
  }
}
