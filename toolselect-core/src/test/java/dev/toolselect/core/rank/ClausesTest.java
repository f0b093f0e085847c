package dev.toolselect.core.rank;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.text.Excerpt;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ClausesTest {
  @Test
  void splitsAtSentencesCommasAndConjunctions() {
    assertThat(Clauses.of("Book a flight. Find hotels, rent cars and then send mail\ncall Bob"))
        .containsExactly(
            "Book a flight. ", "Find hotels, ", "rent cars and ", "then send mail\n", "call Bob");
    assertThat(Clauses.of("查询北京天气，预订上海酒店")).containsExactly("查询北京天气，", "预订上海酒店");
  }

  @Test
  void leavesWordsNumbersAndShortItemsTogether() {
    for (String text : List.of("buy salt and pepper", "open a.txt at 1,000.5 android speed", "")) {
      assertThat(Clauses.of(text)).containsExactly(text);
    }
  }

  @Test
  void piecesAreFewNeverBlankAndJoinToTheText() {
    String[] bits = {"find ", "and ", ", ", ". ", "\n", " ", "the ", "。", "天气", "😀", "x"};
    Random random = new Random(3);
    for (int round = 0; round < 3_000; round++) {
      StringBuilder text = new StringBuilder("x");
      random.ints(random.nextInt(120), 0, bits.length).forEach(i -> text.append(bits[i]));
      List<String> clauses = Clauses.of(text.toString());
      assertThat(clauses).hasSizeBetween(1, 8).noneMatch(Excerpt::isBlank);
      assertThat(String.join("", clauses)).isEqualTo(text.toString());
    }
  }
}
