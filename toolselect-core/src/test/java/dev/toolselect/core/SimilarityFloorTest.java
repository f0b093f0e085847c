package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SimilarityFloorTest {
  static Stream<Ranker> rankers() {
    return Stream.of(
        Rankers.hybrid(),
        Rankers.semantic(),
        context -> new float[context.tools().size()],
        context -> context.similarities(SHOP.get(4).description()));
  }

  @ParameterizedTest
  @MethodSource("rankers")
  void theSameToolsPassUnderAnyRanker(Ranker ranker) {
    ToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(new FakeProvider(512))
            .ranker(ranker)
            .minSimilarity(0.6)
            .onNoMatch(OnNoMatch.NO_TOOLS)
            .build();
    String request = SHOP.get(0).description();
    SelectionRequest reply = SelectionRequest.builder("yes").history(List.of(request)).build();

    assertThat(names(selector.select(request, SHOP))).containsExactly(SHOP.get(0).name());
    assertThat(names(selector.select(reply, SHOP))).containsExactly(SHOP.get(0).name());
  }
}
