package dev.toolselect.mcp.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessLauncherTest {
  @TempDir Path folder;
  private Map<String, String> env;

  @BeforeEach
  void install() throws IOException {
    Path bin = Files.createDirectory(folder.resolve("Program Files"));
    for (String name : List.of("npx", "npx.ps1", "npx.cmd", "uvx.cmd", "uvx.exe")) {
      Files.createFile(bin.resolve(name));
    }
    Files.createFile(folder.resolve("npx.exe"));
    env = Map.of("Path", ";missing;\"" + bin + "\"", "PathExt", ".PS1;.COM;.EXE;.BAT;.CMD");
  }

  private List<String> onWindows(String... command) throws Failure {
    return ProcessLauncher.resolve(List.of(command), env, folder, true);
  }

  @Test
  void windowsGetsTheLauncherOnItsPathThatItCanRun() throws Failure {
    String npx = folder.resolve("Program Files/npx.cmd").toString();
    assertThat(onWindows("npx", "-y")).containsExactly(npx, "-y");
    assertThat(onWindows("npx.cmd")).containsExactly(npx);
    assertThat(onWindows(folder.resolve("Program Files/npx").toString())).containsExactly(npx);
    assertThat(onWindows("uvx").get(0)).endsWith("uvx.exe");
    assertThatThrownBy(() -> onWindows("deno"))
        .hasMessageContaining("no program \"deno\" on its PATH");
  }

  @Test
  void aChildInheritsCertificatesProxiesAndDockerButNoSecret() {
    Map<String, String> harmless =
        Map.of(
            "NODE_EXTRA_CA_CERTS", "/certs/ca@work.pem",
            "SSL_CERT_FILE", "/certs/all.pem",
            "https_proxy", "http://proxy.example:3128",
            "NO_PROXY", "localhost",
            "DOCKER_HOST", "ssh://ann@build.example:22");
    Map<String, String> variables = new HashMap<>(harmless);
    variables.put("GITHUB_TOKEN", "hunter2");
    variables.put("DOCKER_AUTH_CONFIG", "hunter2");
    variables.put("HTTP_PROXY", "http://ann:hunter2@proxy.example");
    variables.put("all_proxy", "hunter2@proxy.example:1080");
    ProcessLauncher.inherit(variables, Map.of());
    assertThat(variables).isEqualTo(harmless);
  }

  @Test
  void anAddressWithAPasswordIsPassedOnlyWhenNamed() {
    Map<String, String> named = Map.of("HTTPS_PROXY", "http://ann:hunter2@proxy.example");
    Map<String, String> variables = new HashMap<>(named);
    variables.put("DOCKER_HOST", "tcp://ann:hunter2@build.example");
    ProcessLauncher.inherit(variables, named);
    assertThat(variables).isEqualTo(named);
  }

  @Test
  void aBatchFilesArgumentsStayText() throws Failure {
    assertThat(onWindows("npx", "a&b\\", "plain")).endsWith("\"a&b\\\\\"", "plain");
    assertThat(onWindows("uvx", "a&\"b")).endsWith("a&\"b");
    assertThatThrownBy(() -> onWindows("npx", "-y", "hunter2\"&b"))
        .hasMessageContaining("argument 2")
        .hasMessageNotContaining("hunter2");
  }
}
