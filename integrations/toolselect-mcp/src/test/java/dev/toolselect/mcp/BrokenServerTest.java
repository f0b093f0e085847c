package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.call;
import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.node;
import static dev.toolselect.mcp.Rig.odd;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.runs;
import static dev.toolselect.mcp.Rig.status;
import static dev.toolselect.mcp.Rig.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.ServerStatus.State;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class BrokenServerTest {
  @TempDir Path folder;

  private ServerConfig.Builder journalled(String fault) {
    return odd(fault).env(Map.of("JOURNAL", folder.resolve("journal").toString()));
  }

  private List<String> journal() {
    try {
      return Files.readAllLines(folder.resolve("journal"));
    } catch (IOException e) {
      return List.of();
    }
  }

  @Test
  void aCallThatKillsItsServerIsNotRepeatedAndTheNextWorks() {
    try (McpCatalog catalog = catalog(journalled("none"))) {
      for (int i = 0; i < 3; i++) {
        assertThat(failed(catalog, "s__crash", Map.of())).contains("exited with code");
        ok(catalog, "s__pid");
      }
      assertThat(journal()).filteredOn("crash"::equals).hasSize(3);
      assertThat(status(catalog))
          .hasToString("s: RUNNING, %d tools, 6 calls, 3 failed", catalog.tools().size());
    }
  }

  @Test
  void aServerThatHangsAtTheStartHoldsUpNobodyAndIsEnded() {
    try (McpCatalog catalog =
        McpCatalog.builder()
            .server("hangs", journalled("hang").startTimeout(Duration.ofHours(1)).build())
            .server("noisy", odd("noisy").build())
            .startupWait(Duration.ofHours(1))
            .build()) {
      assertThat(ok(catalog, "noisy__echo", Map.of("text", "heard"))).isEqualTo("heard");
      assertThat(status(catalog).state()).isEqualTo(State.STARTING);
      eventually(() -> !journal().isEmpty());
    }
    assertThat(runs(journal().get(0))).isFalse();
  }

  @Test
  void aStartTimesOut() {
    try (McpCatalog catalog = catalog(odd("hang").startTimeout(Duration.ofMillis(100)))) {
      assertThat(catalog.tools()).isEmpty();
      assertThat(status(catalog).problem())
          .contains("did not answer initialize in time (startTimeout)");
    }
  }

  @Test
  void aServerThatFailsToStartIsTriedAgainUnasked() {
    try (McpCatalog catalog = catalog(journalled("second"))) {
      eventually(() -> names(catalog).contains("s__pid"));
      eventually(() -> status(catalog).problem().isEmpty());
      assertThat(journal()).hasSize(2);
    }
  }

  @Test
  void callsDuringThePauseStartNothing() throws IOException {
    try (McpCatalog catalog = catalog(journalled("second"))) {
      eventually(
          () -> names(catalog).contains("s__pid") && status(catalog).state() == State.RUNNING);
      for (int i = 0; i < 6; i++) { // Each failure doubles the pause.
        Files.delete(folder.resolve("journal"));
        catalog.reload("s");
      }
      assertThat(status(catalog).state()).isEqualTo(State.FAILED);
      assertThat(failed(catalog, "s__pid", Map.of()))
          .contains("exited with code 3", "Try again in");
      assertThat(journal()).hasSize(1);

      catalog.reload("s");
      ok(catalog, "s__pid");
    }
  }

  @Test
  void aServerThatStopsReadingIsReplaced() {
    ServerConfig.Builder config =
        odd("none").callTimeout(Duration.ofSeconds(2)).startTimeout(Duration.ofSeconds(4));
    try (McpCatalog catalog = catalog(config)) {
      eventually(() -> !catalog.tools().isEmpty());
      String deaf = ok(catalog, "s__deaf");
      eventually(
          () ->
              text(call(catalog, "s__echo", Map.of("text", "x".repeat(1 << 20))))
                  .contains("callTimeout"));
      eventually(() -> !runs(deaf));
      assertThat(ok(catalog, "s__pid")).isNotEqualTo(deaf);
    }
  }

  @ParameterizedTest
  @CsvSource({"pages, 3, ", "cycle, 3, repeated a cursor", "bottomless, 1000, 1000 pages"})
  void cursorsAreFollowedWithinBounds(String fault, int tools, String problem) {
    try (McpCatalog catalog = catalog(odd(fault))) {
      assertThat(catalog.tools()).hasSize(tools);
      assertThat(status(catalog).problem().orElse("none"))
          .contains(problem == null ? "none" : problem);
    }
  }

  @Test
  void aMalformedToolLosesNoOther() {
    try (McpCatalog catalog = catalog(odd("malformed"))) {
      assertThat(names(catalog)).containsExactly("s__first", "s__hints", "s__bare");
      assertThat(catalog.tool("s__hints").orElseThrow().description()).isEqualTo("kept");
      assertThat(status(catalog).problem().orElseThrow()).contains("malformed tool");
    }
  }

  @Test
  void problemsNameTheCauseAndNoSecret() {
    try (McpCatalog catalog =
        McpCatalog.builder()
            .server("rude", odd("rude").env(Map.of("API_TOKEN", "hunter2")).build())
            .server("joined", ServerConfig.stdio("node --key hunter2", List.of()).build())
            .server("lost", odd("none").cwd(folder.resolve("nowhere")).build())
            .server("nul", node("hunter2\0").build())
            .build()) {
      assertThat(catalog.tools()).isEmpty();
      List<String> problems =
          catalog.servers().stream().map(s -> s.problem().orElseThrow()).toList();
      assertThat(problems).noneMatch(problem -> problem.contains("hunter2"));
      assertThat(problems.get(0)).isEqualTo("answered with error -32000");
      assertThat(problems.get(1)).contains("no program \"node ...\"", "apart from the command");
      assertThat(problems.get(2)).contains("cwd is not a folder");
      assertThat(problems.get(3)).contains("NUL");
    }
  }
}
