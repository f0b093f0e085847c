package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.assertLeaves;
import static dev.toolselect.core.request.Bodies.json;
import static dev.toolselect.core.request.Bodies.keeping;
import static dev.toolselect.core.request.Unchanged.Reason.NOT_JSON;
import static dev.toolselect.core.request.Unchanged.Reason.NOT_UNDERSTOOD;
import static dev.toolselect.core.request.Unchanged.Reason.NO_TOOLS;
import static dev.toolselect.core.request.Unchanged.Reason.PAST_LIMIT;
import static dev.toolselect.core.request.Unchanged.Reason.REFUSED_BY_SELECTOR;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import java.util.List;
import org.junit.jupiter.api.Test;

class OddBodiesTest {
  private static final String BODY = "{'input':'%s','tools':[{'type':'function','name':'a'}%s]}";
  private static final String B = ",{'type':'function','name':'b'}";
  private static final String PLAIN = BODY.formatted("secret", B);

  @Test
  void whatIsNotTouchedKeepsItsSpelling() {
    String body =
        "\uFEFF \r\n{'n':-0.0e-0,'n':1"
            + "0".repeat(5000)
            + " ,\t'in\\u0070ut' : '\\u0041\\/\\ud800 😀' , 'tools' :[ {'name':'a'}%s\n]\n}\n\n";
    assertFilters(keeping("a"), body.formatted("\t,\r{'name':'b'}"), body.formatted(""));
  }

  @Test
  void loneSurrogatesInAStringStay() {
    for (String text : List.of("\uD800 é \uDC00😀", "\uD800é😀日".repeat(300_000))) {
      assertThat(keeping("a").build().filter(json(BODY.formatted(text, B))).body())
          .isEqualTo(json(BODY.formatted(text, "")));
    }
  }

  @Test
  void aLongMessageIsRankedByBothEnds() {
    Picks selector = new Picks("a");
    for (String filler : List.of("\\\\", "\\u00e9", "日")) {
      String text = "start" + filler.repeat(100_000) + "end";
      assertFilters(
          RequestFilter.builder(selector), BODY.formatted(text, B), BODY.formatted(text, ""));
      assertThat(selector.asked.query()).matches("start[\\\\é日\n]+end").hasSizeLessThan(40_000);
    }
  }

  @Test
  void aChangedToolIsReadAgain() {
    Picks selector = new Picks();
    RequestFilter filter = RequestFilter.of(selector);
    for (String description : List.of("old", "new", "x".repeat(2 << 20))) {
      filter.filter(
          json(BODY.formatted("hi", ",{'name':'b','description':'" + description + "'}")));
      assertThat(selector.offered.get(1).description()).startsWith(description.substring(0, 3));
    }
  }

  @Test
  void whatIsNotJsonComesBackWithoutBeingQuoted() {
    for (String body :
        List.of(
            "", " ", "secret", "'secret'", PLAIN + "{}", PLAIN.substring(0, 14), "{'a':secret}")) {
      assertThat(assertLeaves(keeping(), body, NOT_JSON)).doesNotContain("secret");
    }
    assertThat(keeping().build().filter(json(PLAIN).getBytes(UTF_16)).toString())
        .contains("UTF-16");
  }

  @Test
  void whatIsAmbiguousOrMalformedComesBack() {
    assertThat(assertLeaves(keeping(), "{'tools':[]," + PLAIN.substring(1), NOT_UNDERSTOOD))
        .contains("twice");
    assertLeaves(keeping(), "[" + PLAIN + "]", NOT_UNDERSTOOD);
    assertLeaves(keeping(), BODY.formatted("hi", ",{'name':'b','parameters':1}"), NOT_UNDERSTOOD);
    assertLeaves(keeping(), "{'input':'hi','tools':[{'type':'web_search'},null,1]}", NO_TOOLS);
  }

  @Test
  void eachLimitIsExactAndNamed() {
    String filtered = BODY.formatted("secret", "");
    assertFilters(keeping("a").maxBytes(PLAIN.length()).maxDepth(3).maxOffered(2), PLAIN, filtered);
    assertThat(assertLeaves(keeping().maxBytes(PLAIN.length() - 1), PLAIN, PAST_LIMIT))
        .contains("maxBytes");
    assertThat(assertLeaves(keeping().maxDepth(2), PLAIN, PAST_LIMIT)).contains("maxDepth");
    assertThat(assertLeaves(keeping().maxOffered(1), PLAIN, PAST_LIMIT)).contains("maxOffered");
    assertLeaves(
        RequestFilter.builder(ToolSelectors.builder().maxOffered(1).build()),
        PLAIN,
        REFUSED_BY_SELECTOR);
  }
}
