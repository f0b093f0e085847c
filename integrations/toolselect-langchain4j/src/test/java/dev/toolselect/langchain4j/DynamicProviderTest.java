package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.EMAIL;
import static dev.toolselect.langchain4j.Fixtures.NEW_SUBJECT;
import static dev.toolselect.langchain4j.Fixtures.REFUND;
import static dev.toolselect.langchain4j.Fixtures.WEATHER;
import static dev.toolselect.langchain4j.Fixtures.afterFillers;
import static dev.toolselect.langchain4j.Fixtures.ask;
import static dev.toolselect.langchain4j.Fixtures.service;
import static dev.toolselect.langchain4j.Fixtures.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.langchain4j.Fixtures.Assistant;
import dev.toolselect.testservers.ScriptedModel;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DynamicProviderTest {
  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  private final AtomicInteger selections = new AtomicInteger();
  private final AtomicInteger fixedAsked = new AtomicInteger();
  private final ToolSelectors.Builder selector =
      ToolSelectors.builder()
          .topK(1)
          .exclude("secret")
          .listener(selection -> selections.incrementAndGet());

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void selectsForEachRequestAndAsksOnlyDynamicProvidersAgain(boolean streaming) {
    model.thenCall("refund_order", "{}").thenCall("refund_order", "{}").thenSay("a").thenSay("b");
    Assistant assistant = unlocking(List.of());

    ask(assistant, streaming, "refund my order");
    ask(assistant, streaming, NEW_SUBJECT);

    assertThat(model.toolsSent())
        .startsWith(List.of("refund_order"))
        .endsWith(List.of("get_weather", "refund_order"));
    assertThat(selections).hasValue(4);
    assertThat(fixedAsked).hasValue(2);
  }

  @Test
  void toolsThatACallUnlocksAreAddedUnlessExcluded() {
    model.thenCall("refund_order", "{}").thenCall("sign", "{}").thenSay("a");

    unlocking(List.of(tool("sign", "Sign"), tool("stamp", "Stamp"), tool("secret", "Hidden")))
        .chat("refund my order");

    assertThat(model.toolsSent().get(0)).containsExactly("refund_order");
    assertThat(model.toolsSent().get(1))
        .contains("refund_order", "sign", "stamp")
        .doesNotContain("secret");
  }

  @Test
  void unlockedToolsThatPassTheLimitAreRanked() {
    model.thenCall("refund_order", "{}").thenSay("a");

    selector.topK(2);

    unlocking(afterFillers(200, tool("refund_status", "The status of a refund")))
        .chat("refund my order");

    assertThat(model.toolsSent().get(1))
        .contains("refund_order", "refund_status")
        .hasSizeLessThan(5);
  }

  private Assistant unlocking(List<AiServiceTool> afterACall) {
    ToolProvider dynamic =
        new ToolProvider() {
          @Override
          public ToolProviderResult provideTools(ToolProviderRequest request) {
            boolean called =
                request.messages().stream().anyMatch(ToolExecutionResultMessage.class::isInstance);
            return ToolProviderResult.builder()
                .addAll(List.of(EMAIL, WEATHER, REFUND))
                .addAll(called ? afterACall : List.<AiServiceTool>of())
                .build();
          }

          @Override
          public boolean isDynamic() {
            return true;
          }
        };
    ToolProvider fixed =
        request -> {
          fixedAsked.incrementAndGet();
          return null;
        };
    return service(model)
        .toolProvider(
            Fixtures.eachStep(selector.build()).toolProvider(dynamic).toolProvider(fixed).build())
        .build();
  }
}
