package dev.toolselect.examples.openai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.ScriptedModel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the example in its own process, since it takes its key and address from the environment. */
class OpenAiExampleTest {
  @TempDir Path folder;

  @Test
  void eachRequestCarriesTheToolsOfItsTurn() throws Exception {
    try (ScriptedModel model = ScriptedModel.start()) {
      model.thenCall("refund_order", "{}").thenSay("You get $80 back.");
      model.thenCall("get_weather", "{}").thenSay("It stays dry.");

      List<String> output = run(model, Map.of("OPENAI_API_KEY", "test"));

      List<String> refund = List.of("refund_order");
      List<String> both = List.of("refund_order", "get_weather");
      assertThat(model.toolsSent())
          .zipSatisfy(
              List.of(refund, refund, both, both),
              (sent, needed) ->
                  assertThat(sent).containsAll(needed).hasSizeLessThanOrEqualTo(needed.size() + 1));
      assertThat(model.bodies().get(1).at("/messages/2/content").asText())
          .isEqualTo("Refunded $80.");
      assertThat(output)
          .containsSubsequence("  sending 1 of 6 tools", "You get $80 back.", "It stays dry.");
    }
  }

  @Test
  void withoutAKeyItSaysSoAndSendsNothing() throws Exception {
    try (ScriptedModel model = ScriptedModel.start()) {
      assertThat(run(model, Map.of())).containsExactly("Set OPENAI_API_KEY to run this example.");
      assertThat(model.bodies()).isEmpty();
    }
  }

  private List<String> run(ScriptedModel model, Map<String, String> variables) throws Exception {
    Path output = folder.resolve("output.txt");
    ProcessBuilder command =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-classpath",
                System.getProperty("java.class.path"),
                OpenAiExample.class.getName())
            .redirectOutput(output.toFile())
            .redirectError(folder.resolve("errors.txt").toFile());
    command.environment().keySet().removeIf(name -> name.contains("OPENAI"));
    command.environment().put("OPENAI_BASE_URL", model.baseUrl());
    command.environment().putAll(variables);
    Process process = command.start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(folder.resolve("errors.txt"))).isZero();
      return Files.readAllLines(output);
    } finally {
      process.destroyForcibly();
    }
  }
}
