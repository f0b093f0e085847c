package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.REFUND;
import static dev.toolselect.langchain4j.Fixtures.WEATHER;
import static dev.toolselect.langchain4j.Fixtures.offering;
import static dev.toolselect.langchain4j.Fixtures.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.langchain4j.agent.tool.CompensateFor;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class SelectingToolProviderTest {
  private final SelectingToolProvider.Builder builder =
      Fixtures.eachStep(ToolSelectors.builder().topK(1).build());

  static class Bank {
    @Tool("Pay")
    void pay() {}

    @CompensateFor("pay")
    void undo() {}
  }

  @Test
  void returnsTheDelegatesOwnInstancesAndTakesNullForNoTools() {
    builder.toolProvider(request -> null).toolProvider(offering(List.of(WEATHER, REFUND)));
    assertThat(provided()).singleElement().isSameAs(REFUND);
  }

  @Test
  void nameInTwoSourcesIsRefusedEvenIfItIsNotSelected() {
    builder
        .toolProvider(offering(List.of(WEATHER, REFUND)))
        .toolProvider(offering(List.of(WEATHER)));
    assertThatThrownBy(this::provided).hasMessageContaining("get_weather");
  }

  @Test
  void namesThatWouldBeSentAlikeAreRefused() {
    builder.toolProvider(
        offering(List.of(tool("a.b", "One"), tool(ToolNames.legal("a.b"), "Two"))));
    assertThatThrownBy(this::provided).hasMessageContaining("a.b").hasMessageContaining("rename");
  }

  @Test
  void aCallFromNoKnownInvocationRunsNothing() {
    ToolExecutionRequest call = ToolExecutionRequest.builder().id("1").name("get_weather").build();
    assertThat(builder.toolProvider(offering(List.of(WEATHER))).build().answerMiss(call).text())
        .contains("not run");
  }

  @Test
  void doesNotKeepAnInvocationAlive() throws InterruptedException {
    List<ToolProviderRequest> captured = new ArrayList<>();
    SelectingToolProvider provider =
        builder
            .toolProvider(
                request -> {
                  captured.add(request);
                  return new ToolProviderResult(List.of(REFUND));
                })
            .build();

    WeakReference<UUID> id = invoke(provider);
    assertThat(captured.get(0).invocationContext().invocationId()).isEqualTo(new UUID(1, 2));
    for (int i = 0; i < 50 && id.get() != null; i++) {
      System.gc();
      Thread.sleep(10);
    }

    assertThat(id.get()).isNull();
    assertThat(invoke(provider)).as("the provider is still in use").isNotNull();
  }

  private static WeakReference<UUID> invoke(SelectingToolProvider provider) {
    UUID id = new UUID(1, 2);
    provider.provideTools(
        ToolProviderRequest.builder()
            .invocationContext(InvocationContext.builder().invocationId(id).build())
            .userMessage(UserMessage.from("refund my order"))
            .build());
    return new WeakReference<>(id);
  }

  @Test
  void compensationIsNotLostSilently() {
    assertThatThrownBy(() -> builder.tools(new Bank() {}))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("Bank.undo", "AiServices.tools");
  }

  @Test
  void badSettingsNameTheCause() {
    assertThatThrownBy(builder::build).hasMessageContaining("call tools or toolProvider");
    assertThatThrownBy(() -> builder.toolLimit(0)).hasMessageContainingAll("toolLimit", "0");
    assertThatThrownBy(() -> builder.tools(List.of("text"))).hasMessageContaining("@Tool");
  }

  private List<AiServiceTool> provided() {
    ToolProviderRequest request =
        new ToolProviderRequest("id", UserMessage.from("refund my order"));
    return builder.build().provideTools(request).aiServiceTools();
  }

  @Test
  void aToolOfTheApplicationsKeepsTheNameOfTheSearch() {
    builder.searchTools(true).toolProvider(offering(List.of(tool("search_tools", "Mine"))));

    assertThat(provided())
        .extracting(t -> t.toolSpecification().description())
        .containsExactly("Mine");
  }
}
