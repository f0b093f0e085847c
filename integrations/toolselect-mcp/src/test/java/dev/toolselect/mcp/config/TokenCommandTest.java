package dev.toolselect.mcp.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated // It reads the log.
class TokenCommandTest {
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  @TempDir Path folder;
  private Instant now = Instant.ofEpochSecond(1_000);

  @Test
  void runsAgainOnlyWhenTheTokenExpires() throws IOException {
    String claims =
        Base64.getUrlEncoder().encodeToString("{\"exp\":1490}".getBytes(StandardCharsets.UTF_8));
    String jwt = "h." + claims + ".s";
    TokenCommand command = printer();
    print("plain\r\n");
    assertThat(command.get()).isEqualTo("plain");
    print("{\"access_token\": \"timed\", \"expires_in\": 120}");
    assertThat(after(299, command)).isEqualTo("plain");
    assertThat(after(1, command)).isEqualTo("timed");
    print(jwt);
    assertThat(after(89, command)).isEqualTo("timed");
    assertThat(after(1, command)).isEqualTo(jwt);
    print("Bearer last");
    assertThat(after(69, command)).isEqualTo(jwt);
    assertThat(after(1, command)).isEqualTo("last");
  }

  @Test
  void aFailureIsLoggedWithoutTheOutput() throws IOException {
    TokenCommand command = printer();
    assertThatThrownBy(command::get).hasMessageContaining("ended with status 1");
    print("Your token is\ns3cret");
    assertThat(
            Configs.warnings(
                () -> assertThatThrownBy(command::get).hasMessageNotContaining("s3cret")))
        .singleElement()
        .asString()
        .contains("must print only a token")
        .doesNotContain("s3cret");
  }

  @Test
  void aConfigRunsItWithoutAShellAndOnlyWhenHeadersAreNeeded() throws IOException {
    printer();
    String content =
        "servers: {s: {url: 'http://127.0.0.1:1/', headers: {A: a}, tokenCommand: ['${JAVA}', Print.java, '$HOME;x']}}";
    ConfigFile file = Configs.read(folder.resolve("c.yaml"), content, Map.of("JAVA", JAVA));
    Files.writeString(folder.resolve("$HOME;x"), "t");
    assertThat(Configs.setting(file.servers.get("s"), "headers"))
        .isEqualTo("{A=a, Authorization=Bearer t}");
  }

  private String after(int seconds, TokenCommand command) {
    now = now.plusSeconds(seconds);
    return command.get();
  }

  private void print(String output) throws IOException {
    Files.writeString(folder.resolve("output"), output);
  }

  private TokenCommand printer() throws IOException {
    Files.writeString(
        folder.resolve("Print.java"),
        """
        class Print {
          public static void main(String[] args) throws Exception {
            java.nio.file.Files.copy(java.nio.file.Path.of(args[0]), System.out);
            System.out.flush();
          }
        }
        """);
    List<String> line = List.of(JAVA, "-XX:TieredStopAtLevel=1", "Print.java", "output");
    return new TokenCommand("it", line, folder, Duration.ofMinutes(5), () -> now);
  }
}
