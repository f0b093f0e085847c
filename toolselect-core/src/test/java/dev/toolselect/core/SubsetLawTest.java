package dev.toolselect.core;

import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.select;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Long lists share one table, with other layouts as it is used. No result may show that. */
class SubsetLawTest {
  private final Random random = new Random(1);

  @ParameterizedTest(name = "the whole list is seen first: {0}")
  @ValueSource(booleans = {true, false})
  void aSubsetGetsWhatANewSelectorWouldGiveIt(boolean whole) {
    List<ToolDefinition> tools = IntStream.range(0, 700).mapToObj(i -> tool(i, "")).toList();
    List<ToolDefinition> changed = IntStream.range(0, 20).mapToObj(i -> tool(i, "newer")).toList();
    ToolSelectors.Builder builder =
        ToolSelectors.builder()
            .embeddingProvider(new FakeProvider(30))
            .exclude("*7")
            .filter(tool -> !tool.name().endsWith("3"));
    ToolSelector used = builder.build();
    used.select("anything", whole ? tools : List.of());

    for (int call = 0; call < 60; call++) {
      List<ToolDefinition> offered = new ArrayList<>(tools);
      for (int i = 0; call % 3 == 0 && i < changed.size(); i++) {
        offered.set(i, changed.get(i));
      }
      Collections.shuffle(offered, random);
      offered = offered.subList(0, call % 10 == 0 ? 12 : random.nextInt(150, 700));
      String query = words(3) + " and then " + words(3);

      assertThat(outcome(select(used, query, offered)))
          .isEqualTo(outcome(select(builder.build(), query, offered)));
    }
  }

  private ToolDefinition tool(int number, String more) {
    String thing = "w" + random.nextInt(20);
    String needsId = "{\"properties\": {\"%s_id\": {}}, \"required\": [\"%<s_id\"]}";
    return ToolDefinition.builder((number % 4 == 0 ? "search_" : "use_") + number)
        .description(thing + " " + words(5) + more)
        .inputSchema(number % 4 == 0 ? "" : needsId.formatted(thing))
        .build();
  }

  private String words(int count) {
    return random.ints(count, 0, 600).mapToObj(n -> "w" + n).collect(Collectors.joining(" "));
  }
}
