package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyCollection;
import static org.mockito.ArgumentMatchers.anyString;
import static org.mockito.Mockito.CALLS_REAL_METHODS;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The API's generic overloads must stay easy to stub: these compile without casts or warnings. */
class MockitoTest {
  @Test
  void theShortCallCanBeStubbed() {
    ToolSelector selector = mock(ToolSelector.class);
    when(selector.select(anyString(), anyCollection())).thenReturn(List.of(SHOP.get(1)));
    assertThat(selector.select("anything", SHOP)).containsExactly(SHOP.get(1));
    verify(selector).select("anything", SHOP);
  }

  @Test
  void stubbingTheOneAbstractMethodServesAllOverloads() {
    ToolSelector selector = mock(ToolSelector.class, CALLS_REAL_METHODS);
    when(selector.select(any(SelectionRequest.class), anyCollection()))
        .thenReturn(Selection.of(List.of(SHOP.get(1))));
    assertThat(selector.select("anything", SHOP)).containsExactly(SHOP.get(1));
    assertThat(selector.select("anything", names(SHOP), name -> tool(name, "")))
        .containsExactly("get_order");
  }

  @Test
  void aPlainMockWithTheThreeRequiredMethodsRanks() {
    EmbeddingProvider provider = mock(EmbeddingProvider.class);
    when(provider.modelId()).thenReturn("mock");
    when(provider.dimensions()).thenReturn(2);
    when(provider.embed(anyString()))
        .thenAnswer(
            call ->
                call.<String>getArgument(0).matches("(?i).*(refund|reimburse).*")
                    ? new float[] {1, 0}
                    : new float[] {0, 1});
    ToolSelector selector = ToolSelectors.builder().embeddingProvider(provider).topK(1).build();
    for (String query :
        List.of("reimburse me", "reimburse my payment, and reimburse the postage")) {
      assertThat(reasons(select(selector, query, SHOP))).containsExactly("process_refund RANKED");
    }
  }

  @Test
  void aRealSelectorTakesMockedToolsAndAMockedProvider() {
    ToolDefinition mocked = mock(ToolDefinition.class);
    when(mocked.name()).thenReturn("mocked");
    EmbeddingProvider provider = mock(EmbeddingProvider.class, CALLS_REAL_METHODS);
    when(provider.modelId()).thenReturn("mock");
    when(provider.dimensions()).thenReturn(2);
    when(provider.embed(anyString())).thenReturn(new float[] {1, 2});
    ToolSelector selector = ToolSelectors.builder().embeddingProvider(provider).build();
    assertThat(reasons(select(selector, "anything", List.of(mocked))))
        .containsExactly("mocked RANKED");
  }
}
