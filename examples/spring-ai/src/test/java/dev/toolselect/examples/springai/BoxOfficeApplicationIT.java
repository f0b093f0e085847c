package dev.toolselect.examples.springai;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.ScriptedModel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the fat jar in a process of its own, as it reads the environment. */
class BoxOfficeApplicationIT {
  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  @TempDir private Path folder;

  @Test
  void sendsTheRefundToolThroughAFollowUpAndItsLoop() throws Exception {
    model.thenSay("Which order?");
    model.thenCall("refundOrder", "{\"orderId\": \"48213\"}").thenSay("It is refunded.");

    List<String> output = run(Map.of("OPENAI_API_KEY", "test"));

    assertThat(output).contains("Model: Which order?").endsWith("Model: It is refunded.");
    assertThat(output).filteredOn(line -> line.matches("Tools: .*refundOrder.*")).hasSize(1);
    List<List<String>> sent = model.toolsSent();
    assertThat(sent)
        .hasSize(3)
        .allSatisfy(tools -> assertThat(tools).contains("refundOrder").hasSizeLessThan(6));
    assertThat(model.bodies().get(2).toString()).contains("Order 48213 is refunded.");
  }

  @Test
  void withoutAKeySaysSoAndSendsNothing() throws Exception {
    assertThat(run(Map.of())).containsExactly("Set OPENAI_API_KEY to run this example.");
    assertThat(model.bodies()).isEmpty();
  }

  private List<String> run(Map<String, String> environment) throws Exception {
    Path output = folder.resolve("output.txt");
    ProcessBuilder command =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-jar",
                "target/box-office.jar")
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    command
        .environment()
        .keySet()
        .removeIf(name -> name.matches("(OPENAI|AZURE|SPRING)_.*|.*JAVA_(TOOL_)?OPTIONS"));
    command.environment().putAll(environment);
    command.environment().put("OPENAI_BASE_URL", model.baseUrl());
    Process process = command.start();
    try {
      assertThat(process.waitFor(2, MINUTES)).as("ended").isTrue();
      assertThat(process.exitValue()).as(Files.readString(output)).isZero();
      return Files.readAllLines(output);
    } finally {
      process.destroyForcibly();
    }
  }
}
