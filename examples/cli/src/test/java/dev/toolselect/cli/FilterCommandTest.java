package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilterCommandTest {
  private static final String REFUND =
      "{\"type\":\"function\",\"function\":{\"name\":\"process_refund\"}}";
  private static final String BOTH =
      REFUND + ", {\"type\":\"function\",\"function\":{\"name\":\"list_events\"}}";

  @TempDir Path folder;

  @Test
  void writesTheBodyWithFewerToolsUnderAnyLocale() throws Exception {
    String body =
        "{\"seed\": 1.10, \"messages\":[{\"role\":\"user\",\"content\":\"my money back, José\"}],\r\n"
            + "\"tools\":[%s]}";
    Files.writeString(folder.resolve("in"), body.formatted(BOTH));

    Run run = Run.script(folder, Map.of("LANG", "C"), "toolselect filter --top-k 1 < in");

    assertThat(run).isEqualTo(new Run(0, body.formatted(REFUND), ""));
  }

  @Test
  void takesPathsAndAMode() throws Exception {
    Files.writeString(
        folder.resolve("in"),
        "{\"ask\":\"refund\",\"body\":{\"messages\":[],\"tools\":[" + BOTH + "]}}");

    Run run =
        Run.script(
            folder,
            Map.of(),
            "toolselect filter --provider none --top-k 1 --mode allowed_tools"
                + " --query-path '$.ask' --tools-path '$.body.tools' < in");

    assertThat(run.json().at("/body/tools")).hasSize(2);
    assertThat(run.json().at("/body/tool_choice/allowed_tools/tools"))
        .hasToString('[' + REFUND + ']');
  }

  @Test
  void appendsForTheModelThatItIsToldAndPrintsTheHeaderAndTheReason() throws Exception {
    Files.writeString(
        folder.resolve("in"),
        """
        {"model":"house","messages":[{"role":"user","content":"refund"}],"tools":[\
        {"name":"events","input_schema":{}},{"name":"refund","input_schema":{}}]}""");

    Run run =
        Run.script(
            folder,
            Map.of(),
            """
            set -- --provider none --top-k 1 --request-model claude-opus-5-5
            toolselect filter "$@" < in > whole &&
            toolselect filter "$@" --exclude events < in > fewer &&
            toolselect filter "$@" --mode append < in
            """);

    assertThat(folder.resolve("whole")).hasSameBinaryContentAs(folder.resolve("in"));
    assertThat(run.json().at("/messages/1/content/0/tool/name").asText()).isEqualTo("refund");
    assertThat(run.err().lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("unchanged: ").endsWith("or --mode append"),
            line -> assertThat(line).startsWith("reason: the model binds"),
            line -> assertThat(line).startsWith("anthropic-beta: mid-conversation-tool-changes"));
  }

  @Test
  void passesOnWhatItCannotFilterAndSaysWhy() throws Exception {
    byte[] noise = new byte[100_000];
    new Random(1).nextBytes(noise);
    Files.write(folder.resolve("in"), noise);

    Run run =
        Run.script(
            folder,
            Map.of(),
            """
            toolselect filter --provider none < in > whole &&
            toolselect filter --provider none --max-bytes 1000 < in > streamed
            """);

    assertThat(run.status()).isZero();
    assertThat(folder.resolve("whole")).hasBinaryContent(noise);
    assertThat(folder.resolve("streamed")).hasBinaryContent(noise);
    assertThat(run.err()).hasLineCount(2).contains("JSON", "more than 1000 bytes");
  }

  @Test
  void refusesABadOptionBeforeReading() {
    Run.of("filter", "--provider", "none", "--tools-path", "$.tools[*]")
        .assertRefused("toolsPath must name one value");
    Run.of("filter", "--provider", "none", "--max-bytes", "0").assertRefused("maxBytes must be 1");
  }

  @Test
  void helpShowsAPath() {
    assertThat(Run.of("filter", "--help").out()).contains("'$.");
  }
}
