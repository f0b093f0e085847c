package dev.toolselect.core;

import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MappingTest {
  private record Handler(String id, String about) {}

  private final List<Handler> handlers =
      List.of(new Handler("mail", "Sends a letter"), new Handler("pay", "Refunds"));
  private final ToolSelector selector = ToolSelectors.builder().build();

  @Test
  void theCallersOwnTypeComesBackAndIsDescribedOnce() {
    List<Handler> described = new ArrayList<>();
    List<Handler> selected =
        selector.select(
            "refund",
            handlers,
            handler -> {
              described.add(handler);
              return tool(handler.id(), handler.about());
            });
    assertThat(selected).singleElement().isSameAs(handlers.get(1));
    assertThat(described).isEqualTo(handlers);
  }

  @Test
  void aMappedSelectionKeepsItsExplanation() {
    Selection<Handler> selection =
        selector.select(SelectionRequest.of(""), handlers, h -> tool(h.id(), h.about()));
    assertThat(selection.tools()).isEqualTo(handlers);
    assertThat(reasons(selection)).containsExactly("mail FALLBACK", "pay FALLBACK");
    assertThat(reasonOf(selection)).isEqualTo(Fallback.Reason.BLANK_QUERY);
    assertThat(selection.tokensAfter()).isPositive();
  }

  @Test
  void twoHandlersUnderOneNameAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> selector.select("refund", handlers, h -> tool("twin", h.about())))
        .withMessageContaining("twin");
  }
}
