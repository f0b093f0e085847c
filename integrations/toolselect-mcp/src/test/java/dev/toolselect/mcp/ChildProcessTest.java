package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.odd;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.runs;
import static dev.toolselect.mcp.Rig.script;
import static dev.toolselect.mcp.Rig.status;
import static dev.toolselect.mcp.Rig.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.NodePackages;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class ChildProcessTest {
  private static final String WORD = "Grüße 東京 \\0101 $(id) '\" %s\n";

  /** Another JVM, which prints a call's text, and ends without closing when its input does. */
  public static final class Host {
    private Host() {}

    public static void main(String[] arguments) throws IOException {
      ServerConfig.Builder server =
          ServerConfig.stdio("node", List.of(script("odd.mjs"), "none", WORD))
              .env(Map.of("WORD", WORD));
      McpCatalog catalog = catalog(server);
      String text = ok(catalog, "s__launch") + ok(catalog, "s__echo", Map.of("text", "東京"));
      System.out.write((text + "\n" + ok(catalog, "s__family") + "\n").getBytes(UTF_8));
      System.out.flush();
      System.in.transferTo(OutputStream.nullOutputStream());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @EnabledOnOs(OS.LINUX)
  void textSurvivesAnAsciiLocaleAndNothingOutlivesTheJvm(boolean signalled) throws Exception {
    NodePackages.folder();
    ProcessBuilder builder = new ProcessBuilder(Rig.java(Host.class));
    builder.environment().putAll(Map.of("LANG", "C", "LC_ALL", "C"));
    Process host = builder.redirectError(ProcessBuilder.Redirect.DISCARD).start();
    try (BufferedReader output = host.inputReader(UTF_8)) {
      String json = "\"Grüße 東京 \\\\0101 $(id) '\\\" %s\\n\"";
      assertThat(output.readLine()).isEqualTo("[" + json + "," + json + "]東京");
      List<String> family = List.of(output.readLine().split(" ", -1));
      assertThat(family).hasSize(3).allMatch(Rig::runs);
      if (signalled) {
        host.toHandle().destroy();
      } else {
        host.getOutputStream().close();
      }
      host.waitFor();
      assertThat(family).noneMatch(Rig::runs);
    } finally {
      host.destroy();
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void closingEndsTheWholeTree() {
    List<String> family;
    try (McpCatalog catalog = catalog(odd("none"))) {
      family = List.of(ok(catalog, "s__family").split(" ", -1));
      assertThat(family).hasSize(3).allMatch(Rig::runs);
    }
    assertThat(family).noneMatch(Rig::runs);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aCrashIsNoticedThoughADescendantHoldsThePipes() {
    try (McpCatalog catalog = catalog(odd("none").callTimeout(Duration.ofHours(1)))) {
      String heir = ok(catalog, "s__heir");
      assertThat(failed(catalog, "s__crash", Map.of())).contains("exited");
      eventually(() -> !runs(heir));
      ok(catalog, "s__pid");
    }
  }

  @Test
  void anIdleServerStopsButNeverDuringACall() {
    try (McpCatalog catalog = catalog(odd("none").idleTimeout(Duration.ofMillis(50)))) {
      String first = ok(catalog, "s__slow", Map.of("steps", 10));
      eventually(() -> !runs(first));
      assertThat(status(catalog).state()).isEqualTo(ServerStatus.State.STOPPED);
      assertThat(status(catalog).problem()).isEmpty();
      assertThat(ok(catalog, "s__pid")).isNotEqualTo(first);
    }
  }

  @Test
  void aReloadLetsACallFinish() {
    try (McpCatalog catalog = catalog(odd("none"))) {
      String first = ok(catalog, "s__pid");
      ToolCall slow =
          ToolCall.of("s__slow", Map.of("steps", 20))
              .withProgress(
                  progress -> {
                    if (progress.progress() == 1) {
                      catalog.reload("s");
                    }
                  });
      assertThat(text(catalog.call(slow))).isEqualTo(first);
      assertThat(ok(catalog, "s__pid")).isNotEqualTo(first);
      eventually(() -> !runs(first));
    }
  }

  @Test
  void pollingFindsAChangeThatIsNotAnnounced() {
    try (McpCatalog catalog = catalog(odd("none").pollInterval(Duration.ofMillis(20)))) {
      ok(catalog, "s__add", Map.of("name", "quiet"));
      eventually(() -> names(catalog).contains("s__quiet"));
    }
  }
}
