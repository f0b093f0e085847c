package dev.toolselect.examples.langchain4j;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.ScriptedModel;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ShopAssistantTest {
  @Test
  void refundsAnOrderInTwoTurns() {
    try (ScriptedModel model = ScriptedModel.start()) {
      model
          .thenCall("getOrder", "{\"orderId\":\"48213\"}")
          .thenSay("Shall I refund 40 euros?")
          .thenCall("refundOrder", "{\"orderId\":\"48213\"}")
          .thenSay("Done.");

      List<String> lines = run(Map.of("OPENAI_API_KEY", "any", "OPENAI_BASE_URL", model.baseUrl()));

      assertThat(lines).contains("Assistant: Shall I refund 40 euros?", "Assistant: Done.");
      assertThat(lines).filteredOn(line -> line.startsWith("Tools: ")).hasSize(1);
      assertThat(model.toolsSent())
          .hasSize(4)
          .allSatisfy(tools -> assertThat(tools).contains("getOrder").hasSizeLessThan(8));
      assertThat(model.bodies().get(3).toString()).contains("Order 48213 is refunded");
    }
  }

  @Test
  void withoutAKeyItSaysSoAndContactsNobody() {
    try (ScriptedModel model = ScriptedModel.start()) {
      assertThat(run(Map.of("OPENAI_BASE_URL", model.baseUrl())))
          .containsExactly("Set OPENAI_API_KEY to run this example.");
      assertThat(model.bodies()).isEmpty();
    }
  }

  private static List<String> run(Map<String, String> environment) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ShopAssistant.run(environment, new PrintStream(out, true, UTF_8));
    return out.toString(UTF_8).lines().toList();
  }
}
