package dev.toolselect.langchain4j;

import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.invocation.InvocationParameters;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.UserMessage;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.FirstCall;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testservers.ScriptedModel;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the provider tells the selector of its caller and of the model's calls. */
class CallersTest {
  interface Assistant {
    String chat(@UserMessage String message, InvocationParameters parameters);
  }

  static class Shop {
    @Tool("Refund an order")
    String refund() {
      return "Refunded";
    }

    @Tool("Send an email")
    String email() {
      return "Sent";
    }

    @Tool("Erase an account")
    String erase() {
      return "Erased";
    }
  }

  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  private final BlockingQueue<FirstCall> calls = new LinkedBlockingQueue<>();
  private final ToolSelector selector =
      ToolSelectors.builder()
          .topK(1)
          .filterByCaller(
              (tool, caller) -> !tool.name().equals("erase") || "admin".equals(caller.get("role")))
          .callListener(calls::add)
          .build();

  private void ask(String text, String role, boolean shadow) {
    SelectingToolProvider.builder(selector)
        .tools(new Shop())
        .shadow(shadow)
        .build()
        .addTo(
            AiServices.builder(Assistant.class),
            OpenAiChatModel.builder().baseUrl(model.baseUrl()).modelName("gpt-4o").build())
        .build()
        .chat(text, InvocationParameters.from("role", role));
  }

  @Test
  void aRoleHoldsForTheListTheSearchAndTheCall() {
    model.thenSay("Done.");
    ask("erase my account", "admin", false);
    model
        .thenCall("search_tools", "{\"query\":\"erase\"}")
        .thenCall("call_tool", "{\"name\":\"erase\",\"arguments\":\"{}\"}")
        .thenSay("Done.");
    ask("refund my order", "guest", false);

    assertThat(model.toolsSent().get(0)).contains("erase");
    assertThat(model.bodies().get(3).toString()).doesNotContain("Erase an account", "Erased");
  }

  @Test
  void aShadowSendsAllAdmittedToolsAndReportsWhatWouldHaveBeenMissed() throws InterruptedException {
    model.thenCall("email", "{}").thenSay("Done.");

    ask("refund my order", "guest", true);

    assertThat(model.toolsSent())
        .hasSize(2)
        .allSatisfy(sent -> assertThat(sent).containsExactlyInAnyOrder("refund", "email"));
    assertThat(calls.poll(1, TimeUnit.MINUTES))
        .isEqualTo(new FirstCall("", "email", false, true, true));
  }
}
