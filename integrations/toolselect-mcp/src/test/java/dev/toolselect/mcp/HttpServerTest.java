package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.script;
import static dev.toolselect.mcp.Rig.status;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class HttpServerTest {
  @TempDir Path folder;
  private HttpChild child;

  @BeforeEach
  void start() throws IOException {
    child = new HttpChild(folder, script("odd.mjs"));
  }

  @AfterEach
  void stop() {
    child.close();
  }

  @Test
  void headersAreAskedForEachRequestAndTheirFaultsShowNoValue() {
    AtomicReference<String> token = new AtomicReference<>("first");
    try (McpCatalog catalog =
        catalog(
            ServerConfig.http(child.url("/moved"))
                .headers(() -> Map.of("Authorization", token.get())))) {
      assertThat(ok(catalog, "s__headers"))
          .contains("\"authorization\":\"first\"", "\"mcp-protocol-version\":\"2025-06-18\"");
      token.set("hunter2\r\nX: y");
      assertThat(failed(catalog, "s__headers", Map.of()))
          .contains("\"Authorization\"")
          .doesNotContain("hunter2");
      token.set(null);
      assertThat(failed(catalog, "s__headers", Map.of())).contains("supplier");
      token.set("second");
      assertThat(ok(catalog, "s__headers")).contains("\"authorization\":\"second\"");
    }
    assertThat(child.output()).contains("DELETE /mcp");
  }

  @Test
  void credentialsInTheUrlAreSentButNeverShown() {
    try (McpCatalog open = catalog(ServerConfig.http(withPassword("/mcp")));
        McpCatalog locked = catalog(ServerConfig.http(withPassword("/locked?key=hunter2")))) {
      assertThat(ok(open, "s__headers")).contains("Basic YW5uOmh1bnRlcjI=");
      assertThat(locked.tools()).isEmpty();
      assertThat(status(locked).problem())
          .contains("answered with HTTP status 401; check the credentials in its headers");
    }
  }

  @Test
  void aRedirectToAnotherOriginIsNotFollowed() {
    try (McpCatalog catalog = catalog(ServerConfig.http(child.url("/away")))) {
      assertThat(catalog.tools()).isEmpty();
      assertThat(status(catalog).problem().orElseThrow()).contains("another origin");
      assertThat(child.output()).doesNotContain("/mcp");
    }
  }

  @Test
  void aStreamThatEndsEarlyIsResumedWithoutCallingAgain() {
    try (McpCatalog catalog = catalog(ServerConfig.http(child.url("/mcp")))) {
      assertThat(ok(catalog, "s__later")).isEqualTo("resumed");
      assertThat(ok(catalog, "s__seen")).containsOnlyOnce("later");
    }
  }

  @Test
  void aForgottenSessionIsRenewedAndAServerThatIsDownSaysSo() throws IOException {
    try (McpCatalog catalog = catalog(ServerConfig.http(child.url("/mcp")))) {
      assertThat(failed(catalog, "s__crash", Map.of())).contains("dropped the connection");
      child.close();
      child.start();
      assertThat(ok(catalog, "s__seen")).containsOnlyOnce("seen").doesNotContain("crash");

      child.close();
      eventually(() -> failed(catalog, "s__pid", Map.of()).contains("does not accept connections"));
      assertThat(names(catalog)).contains("s__pid");
    }
  }

  @Test
  void everyCallThatMeetsAForgottenSessionGoesToTheNewOne() throws Exception {
    ExecutorService callers = Executors.newFixedThreadPool(8);
    try (McpCatalog catalog = catalog(ServerConfig.http(child.url("/mcp")))) {
      ok(catalog, "s__pid");
      child.close();
      child.start();
      Callable<String> call = () -> ok(catalog, "s__echo", Map.of("text", "x"));
      for (Future<String> answer : callers.invokeAll(Collections.nCopies(8, call))) {
        assertThat(answer.get()).isEqualTo("x");
      }
      assertThat(ok(catalog, "s__seen").split("echo", -1)).hasSize(9);
    } finally {
      callers.shutdownNow();
    }
  }

  private URI withPassword(String path) {
    return URI.create(child.url(path).toString().replace("//", "//ann:hunter2@"));
  }
}
