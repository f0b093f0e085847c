package dev.toolselect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.gateway.McpGateway;
import dev.toolselect.testservers.NodePackages;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class GatewayCommandTest {
  @TempDir Path folder;

  @Test
  @EnabledOnOs(OS.LINUX)
  void theTypeScriptClientReachesRealServersUnderTheCLocale() throws Exception {
    Map<String, String> environment =
        Map.of(
            "LANG", "C",
            "HOME", folder.toString(),
            "NODE_PATH", NodePackages.folder().resolve("node_modules").toString(),
            "CLIENT", Run.resource("gateway-client.cjs"));

    Run run = Run.script(folder, environment, "node \"$CLIENT\"");

    assertThat(run.status()).as(run.out() + run.err()).isZero();
    assertThat(run.out().lines())
        .containsExactly(
            "stdio: searches and calls",
            "stdio: faulty servers hold up nothing",
            "stdio: a killed server costs one call",
            "stdio: leaves no process",
            "http: a warm cache starts no server",
            "http: searches and calls",
            "http: an excluded tool cannot be called",
            "http: leaves no process");
    assertThat(run.err()).doesNotContain("noise", "sesame", "Exception");
    assertThat(folder.resolve("cache/toolselect/mcp")).isNotEmptyDirectory();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aCompositeOfRealServersWorksAndCommandsUseTheRunningGateway() throws Exception {
    Map<String, String> environment =
        Map.of(
            "HOME",
            folder.toString(),
            "NODE_PATH",
            NodePackages.folder().resolve("node_modules").toString(),
            "CLIENT",
            Run.resource("composite-client.cjs"));

    Run run = Run.script(folder, environment, "node \"$CLIENT\"");

    assertThat(run.status()).as(run.out() + run.err()).isZero();
    assertThat(run.out().lines())
        .containsExactly(
            "stdio: a composite",
            "http: a composite in a view",
            "commands: one warm server",
            "usage: the calls");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void initializeIsAnsweredWhileTheModelLoads() throws Exception {
    CompletableFuture<ProviderOptions.Opened> never = new CompletableFuture<>();
    LoadingModel model = new LoadingModel(never::get, failure -> {});
    String request =
        """
        {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"protocolVersion": \
        "2025-06-18", "capabilities": {}, "clientInfo": {"name": "t", "version": "1"}}}
        """;
    ByteArrayOutputStream answer = new ByteArrayOutputStream();
    try (McpCatalog catalog = McpCatalog.builder().build()) {
      var selector = ToolSelectors.builder().embeddingProvider(model).learning(true).build();
      McpGateway.builder(catalog, selector)
          .learnInto(selector.usage())
          .build()
          .serveStdio(new ByteArrayInputStream(request.getBytes(UTF_8)), answer);
    } finally {
      never.cancel(true);
    }
    assertThat(answer.toString(UTF_8)).contains("serverInfo");
  }

  @Test
  void badOptionsAreRefusedBeforeTheConfigIsRead() {
    Run.of("gateway").assertRefused("--config");
    Run.of("gateway", "--config", "c", "--host", "localhost").assertRefused("need --http");
    Run.of("gateway", "--config", "c", "--http", "70000").assertRefused("port");
    Run.of("gateway", "--config", "c", "--http", "0", "--host", "gateway.invalid")
        .assertRefused("TOOLSELECT_GATEWAY_TOKEN");
  }
}
