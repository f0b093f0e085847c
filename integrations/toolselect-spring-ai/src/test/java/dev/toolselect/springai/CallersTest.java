package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.FirstCall;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testservers.ScriptedModel;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.tool.annotation.Tool;

/** What the advisor tells the selector of its caller and of the model's calls. */
class CallersTest {
  static class Shop {
    @Tool(description = "Refund an order")
    String refund() {
      return "Refunded";
    }

    @Tool(description = "Send an email")
    String email() {
      return "Sent";
    }

    @Tool(description = "Erase an account")
    String erase() {
      return "Erased";
    }
  }

  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  private final BlockingQueue<FirstCall> calls = new LinkedBlockingQueue<>();
  private final List<Selection<?>> selections = new CopyOnWriteArrayList<>();
  private final ToolSelector selector =
      ToolSelectors.builder()
          .topK(1)
          .filterByCaller(
              (tool, caller) -> !tool.name().equals("erase") || "admin".equals(caller.get("role")))
          .listener(selections::add)
          .callListener(calls::add)
          .build();

  private void ask(String text, String role, boolean shadow, boolean streams) {
    var options =
        OpenAiChatOptions.builder().baseUrl(model.baseUrl()).apiKey("test").model("gpt-4o").build();
    var request =
        ChatClient.builder(OpenAiChatModel.builder().options(options).build())
            .defaultTools(new Shop())
            .defaultAdvisors(ToolSelectionAdvisor.builder(selector).shadow(shadow).build())
            .build()
            .prompt(text)
            .advisors(
                advisor ->
                    advisor
                        .param("role", role)
                        .param(ChatMemory.CONVERSATION_ID, "chat of " + role));
    assertThat(
            streams
                ? String.join("", request.stream().content().toIterable())
                : request.call().content())
        .isEqualTo("Done.");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRoleHoldsForTheListTheSearchAndTheCall(boolean streams) {
    model.thenSay("Done.");
    ask("erase my account", "admin", false, streams);
    model
        .thenCall("search_tools", "{\"query\":\"erase\"}")
        .thenCall("call_tool", "{\"name\":\"erase\",\"arguments\":\"{}\"}")
        .thenSay("Done.");
    ask("refund my order", "guest", false, streams);

    assertThat(model.toolsSent().get(0)).contains("erase");
    assertThat(model.bodies().get(3).toString()).doesNotContain("Erase an account", "Erased");
    assertThat(selections)
        .extracting(Selection::conversation)
        .containsOnly("chat of admin", "chat of guest");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aShadowSendsAllAdmittedToolsAndReportsWhatWouldHaveBeenMissed(boolean streams)
      throws InterruptedException {
    model.thenCall("email", "{}").thenSay("Done.");

    ask("refund my order", "guest", true, streams);

    assertThat(model.toolsSent())
        .hasSize(2)
        .allSatisfy(sent -> assertThat(sent).containsExactlyInAnyOrder("refund", "email"));
    assertThat(calls.poll(1, TimeUnit.MINUTES))
        .isEqualTo(new FirstCall("chat of guest", "email", false, true, true));
    assertThat(selections)
        .singleElement()
        .satisfies(
            would ->
                assertThat(would.details())
                    .extracting(SelectedTool::name)
                    .containsExactly("refund"));
  }
}
