package dev.toolselect.core.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class BanTest {
  private static final List<String> SYMBOLS =
      List.of("a", "A", "_", "_", ".", "*", "*", "?", "ß", "İ", "Σ", "删", "🎟", "\u0301", "\ud800");

  @Test
  void coversAllThatTheExactPatternMatches() {
    Random random = new Random(1);
    int matches = 0;
    for (int round = 0; round < 3_000; round++) {
      String pattern = text(random, 1 + random.nextInt(4));
      Ban ban = new Ban(List.of(pattern));
      for (int i = 0; i < 30; i++) {
        String name = text(random, random.nextInt(6));
        boolean covered = ban.covers("", name);
        if (new NamePattern(pattern).matches(name)) {
          assertThat(covered).as("%s on %s", pattern, name).isTrue();
          matches++;
        }
      }
    }
    assertThat(matches).isGreaterThan(3_000);
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void manyStarsDoNotBacktrackForEver() {
    assertThat(new Ban(List.of("*a_".repeat(40) + "b")).covers("", "a_".repeat(5_000))).isFalse();
  }

  private static String text(Random random, int length) {
    return random
        .ints(length, 0, SYMBOLS.size())
        .mapToObj(SYMBOLS::get)
        .collect(Collectors.joining());
  }
}
