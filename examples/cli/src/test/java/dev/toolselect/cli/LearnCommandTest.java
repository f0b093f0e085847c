package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LearnCommandTest {
  @TempDir private Path folder;

  /** Runs a command on runs that go on to a tool which shares no word with their request. */
  private Run run(String command, int from, int to, String... more) throws IOException {
    String run =
        "{'id':'r%d','messages':[{'role':'user','content':'refund order %d'},{'role':'assistant','tool_calls':[{'name':'refund_order'},{'name':'send_email'}]}]}\n";
    Path runs =
        Files.writeString(
            folder.resolve("runs"),
            IntStream.range(from, to)
                .mapToObj(i -> run.formatted(i, i))
                .collect(Collectors.joining())
                .replace('\'', '"'));
    Path tools =
        Files.writeString(
            folder.resolve("tools.json"),
            "[{\"name\":\"refund_order\"},{\"name\":\"send_email\"},{\"name\":\"get_weather\"}]");
    return Run.of(
        Stream.concat(
                Stream.of(
                    command,
                    "--tools",
                    tools.toString(),
                    "--runs",
                    runs.toString(),
                    "--provider",
                    "none"),
                Stream.of(more))
            .toArray(String[]::new));
  }

  @Test
  void evalFailsATargetUntilTheStoreIsTaught() throws IOException {
    String store = folder.resolve("store").toString();
    Run before = run("eval", 50, 62, "--top-k", "2", "--target-recall", "0.9");
    assertThat(before.status()).isOne();
    assertThat(before.err()).contains("The target of 90.0% is not met");
    assertThat(before.out())
        .containsPattern(
            "After teaching, on held-out runs +100.0% with every tool, 75.7% to 100.0%");

    assertThat(run("learn", 0, 10, "--store", store).err()).contains("needs runs of 19 tasks");
    assertThat(run("learn", 0, 20, "--store", store, "--json").json().toString())
        .contains("\"taught\":10,\"known\":10", "\"calibratedTasks\":20");

    assertThat(
            run("eval", 50, 62, "--target-recall", "0.9", "--store", store, "--json")
                .json()
                .get("wholeShare")
                .asDouble())
        .isOne();
    assertThat(run("eval", 15, 25, "--store", store).err()).contains("was taught 5 of these runs");
  }

  @Test
  void learnNeedsAStore() throws IOException {
    run("learn", 0, 1).assertRefused("--store");
  }
}
