package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.json;
import static dev.toolselect.core.request.Bodies.keeping;
import static dev.toolselect.core.request.Bodies.tree;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** No body makes the filter throw or hang, and whatever it changes is still JSON. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RequestFuzzTest {
  private static final int RUNS =
      "long".equals(System.getProperty("toolselect.soak")) ? 50_000 : 5_000;
  private static final List<String> SYNTAX =
      words("{ } [ ] , : \" \\ \\u null 1e 😀 \uD800 \0 \"tools\":");
  private static final List<String> VALUES =
      words(
          json(
              "null 1 true [] {} '' '\\u00a0' [null] [[]] [{}] {'name':'tool_0'} {'functionDeclarations':{'name':'x'}}"));
  private static final List<String> PATH =
      words("$ . .tools .input [ ] [0] [-1] ['tools'] ' \" * - 99999999999 é");
  private static final List<String> TEXT =
      words(
          "<toolname> </toolname> <tooldescription> </tooldescription> <userq> </userq> < \\u003c \\\\ \\n \\r - é"
              + " <toolname>a</toolname> <toolname>b</toolname><tooldescription>dropped</tooldescription>"
              + " <toolname>c</toolname>\\n <userq>Q</userq>");

  private final Random random = new Random(7);

  @Test
  @Tag("soak")
  void damagedBodies() throws Exception {
    List<RequestFilter> filters = new ArrayList<>();
    for (RequestFilter.Mode mode : RequestFilter.Mode.values()) {
      filters.add(keeping("tool_1").mode(mode).build());
    }
    ObjectMapper lenient = new ObjectMapper();
    int changed = 0;
    for (int run = 0; run < RUNS; run++) {
      Generated made = new Generated(any(List.of(Generated.Format.values())), random);
      replaceSomeValues(made.request);
      StringBuilder body = new StringBuilder(made.write());
      if (random.nextBoolean()) {
        int at = random.nextInt(body.length());
        body.replace(at, at + random.nextInt(3), any(SYNTAX));
      }
      for (RequestFilter filter : filters) {
        FilteredRequest<String> result = filter.filter(body.toString());
        if (result.unchanged().isEmpty()) {
          changed++;
          assertThat(lenient.readTree(result.body()).isObject()).as("%s", body).isTrue();
        }
      }
    }
    assertThat(changed).as("both outcomes are exercised").isBetween(RUNS / 5, RUNS * 3);
  }

  @Test
  @Tag("soak")
  void paths() {
    String body = json("{'input':['hi'],'tools':[{'name':'a'},{'name':'b'}]}");
    int refused = 0;
    for (int run = 0; run < RUNS; run++) {
      String path = '$' + some(PATH, 4);
      RequestFilter.Builder filter = keeping("a");
      try {
        filter = random.nextBoolean() ? filter.toolsPath(path) : filter.queryPath(path);
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageContaining("must name one value");
        refused++;
      }
      assertThat(tree(filter.build().filter(body).body()).has("input")).as(path).isTrue();
    }
    assertThat(refused).as("both outcomes are exercised").isBetween(RUNS / 10, RUNS * 9 / 10);
  }

  @Test
  @Tag("soak")
  void taggedText() {
    RequestFilter filter = keeping("a").build();
    int changed = 0;
    for (int run = 0; run < RUNS; run++) {
      String text = some(TEXT, 12);
      FilteredRequest<String> result = filter.filter("{\"input\":\"" + text + "\"}");
      if (result.unchanged().isEmpty()) {
        changed++;
        String after = tree(result.body()).get("input").asText();
        assertThat(after).as(text).isNotBlank().doesNotContain("dropped");
        assertThat(after.split("Q", -1)).as(text).hasSameSizeAs(text.split("Q", -1));
      }
    }
    assertThat(changed).as("both outcomes are exercised").isBetween(RUNS / 10, RUNS * 9 / 10);
  }

  @Test
  void longPathsAndTextsNeedNoStack() {
    String text = "<toolname><".repeat(200_000) + "<toolname>b</toolname>\\n".repeat(50_000);
    String body = "{\"input\":\"" + text + "\"}";
    assertThat(keeping().build().filter(body).body()).doesNotContain("</toolname>");
    assertThat(keeping().queryPath('$' + ".a[0]".repeat(100_000)).build().filter(body).unchanged())
        .isPresent();
  }

  private void replaceSomeValues(JsonNode node) {
    node.forEach(this::replaceSomeValues);
    if (node.isContainerNode() && !node.isEmpty() && random.nextInt(15) == 0) {
      int at = random.nextInt(node.size());
      if (node instanceof ArrayNode list) {
        list.set(at, tree(any(VALUES)));
      } else {
        ((ObjectNode) node).set(List.copyOf(node.properties()).get(at).getKey(), tree(any(VALUES)));
      }
    }
  }

  private String some(List<String> pieces, int most) {
    StringBuilder text = new StringBuilder();
    for (int left = random.nextInt(most + 1); left > 0; left--) {
      text.append(any(pieces));
    }
    return text.toString();
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<String> words(String text) {
    return List.of(text.split(" ", -1));
  }
}
