package dev.toolselect.core.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class NamePatternTest {
  private static final List<String> SYMBOLS =
      List.of("a", "a", "A", "*", "*", "?", ".", "\\", "\n", "🎟", "🎫");

  @Test
  void agreesWithARegularExpression() {
    Random random = new Random(1);
    int matches = 0;
    for (int round = 0; round < 3_000; round++) {
      List<String> symbols = symbols(random, 1 + random.nextInt(5));
      String pattern = String.join("", symbols);
      String regex =
          symbols.stream()
              .map(s -> s.equals("*") ? ".*" : s.equals("?") ? "." : Pattern.quote(s))
              .collect(Collectors.joining());
      Pattern oracle = Pattern.compile(regex, Pattern.DOTALL);
      for (int i = 0; i < 30 && !pattern.isBlank(); i++) {
        String name = String.join("", symbols(random, random.nextInt(7)));
        boolean expected = oracle.matcher(name).matches();
        assertThat(new NamePattern(pattern).matches(name))
            .as("%s on %s", pattern, name)
            .isEqualTo(expected);
        matches += expected ? 1 : 0;
      }
    }
    assertThat(matches).isGreaterThan(3_000);
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void manyStarsDoNotBacktrackForEver() {
    assertThat(new NamePattern("*a".repeat(40) + "b").matches("a".repeat(5_000))).isFalse();
  }

  private static List<String> symbols(Random random, int count) {
    return random.ints(count, 0, SYMBOLS.size()).mapToObj(SYMBOLS::get).toList();
  }
}
