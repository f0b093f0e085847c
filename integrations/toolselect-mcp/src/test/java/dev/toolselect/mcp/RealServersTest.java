package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.call;
import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.entryOf;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.node;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.status;
import static org.assertj.core.api.Assertions.assertThat;

import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.ImageContent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class RealServersTest {
  private static final String TEXT = "Grüße, 東京 🚀";

  @TempDir Path folder;

  @Test
  void everythingOverStdio() throws Exception {
    try (McpCatalog catalog = catalog(node(entryOf("everything")).env(Map.of("GIVEN", "yes")))) {
      exercise(catalog);
      assertThat(System.getenv()).containsKey("DJL_OFFLINE");
      assertThat(ok(catalog, "s__get-env")).contains("GIVEN", "PATH").doesNotContain("DJL_OFFLINE");
    }
  }

  @ParameterizedTest
  @CsvSource({"streamableHttp, /mcp, false", "sse, /sse, true", "sse, /sse, false"})
  void everythingOverHttp(String mode, String path, boolean saysSse) throws Exception {
    try (HttpChild server = new HttpChild(folder, entryOf("everything"), mode);
        McpCatalog catalog =
            catalog(
                saysSse
                    ? ServerConfig.sse(server.url(path))
                    : ServerConfig.http(server.url(path)))) {
      exercise(catalog);

      ToolCall endless =
          ToolCall.of(
              "s__trigger-long-running-operation", Map.of("duration", 1000, "steps", 10_000));
      assertThat(catalog.call(endless.withProgress(progress -> server.close())).isError()).isTrue();
      server.start();
      assertThat(ok(catalog, "s__echo", Map.of("message", "back"))).contains("back");
    }
  }

  @Test
  void filesystemAndMemorySideBySide() throws IOException {
    Path file = folder.toRealPath().resolve("note.txt");
    Map<String, String> env = Map.of("MEMORY_FILE_PATH", folder.resolve("memory.jsonl").toString());
    try (McpCatalog catalog =
        McpCatalog.builder()
            .server("files", node(entryOf("filesystem"), ".").cwd(folder).build())
            .server("memory", node(entryOf("memory")).env(env).build())
            .startupWait(Duration.ofMinutes(1))
            .build()) {
      ok(catalog, "files__write_file", Map.of("path", file.toString(), "content", TEXT));
      assertThat(Files.readString(file)).isEqualTo(TEXT);
      Map<String, Object> entity =
          Map.of("name", TEXT, "entityType", "greeting", "observations", List.of());
      ok(catalog, "memory__create_entities", Map.of("entities", List.of(entity)));
      catalog.reload("memory");
      assertThat(ok(catalog, "memory__read_graph")).contains(TEXT);
    }
  }

  private static void exercise(McpCatalog catalog) throws Exception {
    assertThat(names(catalog)).as("%s", catalog.servers()).contains("s__echo", "s__get-sum");
    assertThat(ok(catalog, "s__echo", Map.of("message", TEXT))).contains(TEXT);
    assertThat(call(catalog, "s__get-tiny-image", Map.of()).content())
        .hasAtLeastOneElementOfType(ImageContent.class);
    assertThat(
            call(catalog, "s__get-structured-content", Map.of("location", "Chicago"))
                .structuredContent())
        .isInstanceOf(Map.class);
    assertThat(call(catalog, "s__get-resource-reference", Map.of()).content())
        .extracting(Content::type)
        .contains("resource");
    assertThat(call(catalog, "s__get-resource-links", Map.of()).content())
        .extracting(Content::type)
        .contains("resource_link");

    List<Double> steps = new ArrayList<>();
    catalog.call(
        ToolCall.of("s__trigger-long-running-operation", Map.of("duration", 0.1, "steps", 4))
            .withProgress(progress -> steps.add(progress.progress())));
    assertThat(steps).containsExactly(1.0, 2.0, 3.0, 4.0);

    ExecutorService callers = Executors.newFixedThreadPool(10);
    try {
      List<Callable<String>> calls =
          IntStream.range(0, 100)
              .<Callable<String>>mapToObj(
                  i -> () -> ok(catalog, "s__echo", Map.of("message", "<" + i + ">")))
              .toList();
      List<Future<String>> answers = callers.invokeAll(calls);
      for (int i = 0; i < answers.size(); i++) {
        assertThat(answers.get(i).get()).endsWith("<" + i + ">");
      }
    } finally {
      callers.shutdownNow();
    }
    assertThat(status(catalog).state()).isEqualTo(ServerStatus.State.RUNNING);
    assertThat(status(catalog).failureCount()).isZero();
  }
}
