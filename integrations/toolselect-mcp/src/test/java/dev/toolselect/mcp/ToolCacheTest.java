package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.odd;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.status;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.connection.Offer;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ToolCacheTest {
  private static final ServerConfig WEATHER =
      ServerConfig.stdio("weather-server", List.of("--metric")).build();
  private static final List<Tool> TOOLS =
      List.of(Tool.builder("forecast", Map.of("type", "object")).build());

  @TempDir Path folder;

  private ToolCache cache(ServerConfig config) {
    return new ToolCache(folder.resolve("cache"), Duration.ofDays(1), "weather", config);
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("cache"))) {
      return files.toList();
    }
  }

  /** The files are as the code of commit 388391d saved them, but for their dates. */
  @Test
  void theFilesOfTheFirstReleaseOpenWholeUntilTheyAreTooOld() throws IOException {
    Path released = Path.of("src/test/resources/cache");
    Object expected =
        Json.read(
            """
            [{"name":"forecast","title":"Forecast","description":"Weather in Zürich 🌧",
            "inputSchema":{"type":"object","properties":{"days":{"type":"integer","maximum":14.5}}},
            "outputSchema":{"type":"object","required":["rain"]},
            "annotations":{"title":"Weather","readOnlyHint":true,"destructiveHint":false,
            "idempotentHint":true,"openWorldHint":true},"_meta":{"region":"alps"},
            "icons":[{"src":"data:,","mimeType":"image/png","sizes":["48x48"]}]},
            {"name":"stations","inputSchema":{"type":"object"}}]""");
    List<ServerConfig> configs =
        List.of(
            ServerConfig.stdio("weather-server", List.of("--metric"))
                .env(Map.of("CITY", "Zürich"))
                .build(),
            ServerConfig.http(URI.create("http://127.0.0.1:1/mcp"))
                .headers(() -> Map.of("X-Toolsets", "rain", "Authorization", "Bearer old"))
                .build());
    Duration forever = Duration.ofDays(100_000);
    for (ServerConfig config : configs) {
      List<Tool> tools =
          new ToolCache(released, forever, "weather", config)
              .load()
              .map(ToolCache.Saved::tools)
              .orElseThrow();
      assertThat(Json.read(Json.text(tools))).isEqualTo(expected);
      assertThat(
              new ToolCache(released, Duration.ofDays(1), "weather", config)
                  .load()
                  .map(ToolCache.Saved::tools))
          .isEmpty();
      try (McpCatalog catalog =
          McpCatalog.builder()
              .server("weather", config)
              .cache(released)
              .cacheMaxAge(forever)
              .build()) {
        assertThat(names(catalog)).containsExactly("weather__forecast", "weather__stations");
        assertThat(status(catalog).state()).isEqualTo(ServerStatus.State.STOPPED);
      }
    }
  }

  @Test
  void aWarmCacheStartsNothingUntilACallWhichBringsItUpToDate() throws IOException {
    Path journal = folder.resolve("journal");
    Path extra = folder.resolve("extra");
    McpCatalog.Builder builder =
        McpCatalog.builder()
            .server(
                "s",
                odd("none")
                    .env(Map.of("JOURNAL", journal.toString(), "EXTRA", extra.toString()))
                    .build())
            .cache(folder.resolve("cache"));
    List<String> first;
    try (McpCatalog cold = builder.build()) {
      first = names(cold);
    }
    Files.writeString(extra, "newer");
    try (McpCatalog warm = builder.build()) {
      assertThat(names(warm)).isNotEmpty().isEqualTo(first);
      assertThat(status(warm).state()).isEqualTo(ServerStatus.State.STOPPED);
      assertThat(Files.readAllLines(journal)).hasSize(1);
      ok(warm, "s__pid");
      assertThat(names(warm)).contains("s__newer");
    }
    try (McpCatalog again = builder.build()) {
      assertThat(names(again)).contains("s__newer");
    }
    assertThat(Files.readAllLines(journal)).hasSize(2);
  }

  @Test
  void otherSettingsAreAMissButANewTokenIsNot() throws IOException {
    URI url = URI.create("http://ann:hunter2@127.0.0.1/mcp");
    List<ServerConfig> configs =
        List.of(
            WEATHER,
            ServerConfig.stdio("weather-server", List.of("hunter2")).build(),
            ServerConfig.stdio("weather-server", List.of("--metric"))
                .env(Map.of("KEY", "hunter2"))
                .build(),
            ServerConfig.stdio("weather-server", List.of("--metric")).cwd(folder).build(),
            ServerConfig.http(url).build(),
            ServerConfig.http(url.resolve("/other")).build(),
            ServerConfig.http(url).headers(() -> Map.of("X-Toolsets", "rain")).build());
    for (ServerConfig config : configs) {
      assertThat(cache(config).load().map(ToolCache.Saved::tools)).isEmpty();
      cache(config).save(TOOLS, Offer.NOTHING);
      assertThat(cache(config).load().map(ToolCache.Saved::tools)).contains(TOOLS);
    }
    assertThat(
            cache(ServerConfig.http(url).headers(() -> Map.of("Authorization", "new")).build())
                .load()
                .map(ToolCache.Saved::tools))
        .contains(TOOLS);
    for (Path file : files()) {
      assertThat(file.getFileName() + Files.readString(file)).doesNotContain("hunter2");
    }
  }

  @Test
  void aListThatRepeatsASecretIsNotSaved() {
    ServerConfig leaky = odd("leaky").env(Map.of("API_TOKEN", "hunter\"2222")).build();
    try (McpCatalog catalog = McpCatalog.builder().server("s", leaky).cache(folder).build()) {
      assertThat(catalog.tools().get(0).description()).contains("hunter");
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aDamagedFileIsAMissAndIsReplaced() throws IOException {
    cache(WEATHER).save(TOOLS, Offer.NOTHING);
    Path file = files().get(0);
    String good = Files.readString(file);
    List<String> damaged =
        List.of(
            "",
            "null",
            "[]",
            "ÿþ",
            good.substring(0, good.length() - 2),
            good.replace("\"name\"", "\"nam\""),
            good.replace("\"saved\":\"2", "\"saved\":\"9"),
            good.replace("saved", "x"));
    for (String content : damaged) {
      Files.writeString(file, content, ISO_8859_1);
      assertThat(cache(WEATHER).load().map(ToolCache.Saved::tools)).as(content).isEmpty();
      cache(WEATHER).save(TOOLS, Offer.NOTHING);
      assertThat(cache(WEATHER).load().map(ToolCache.Saved::tools)).contains(TOOLS);
    }
    assertThat(files()).containsExactly(file);
  }

  @Test
  void aNewerVersionIsLeftAloneAndAbandonedFilesGo() throws IOException {
    cache(WEATHER).save(TOOLS, Offer.NOTHING);
    Path file = files().get(0);
    String newer = Files.readString(file).replace("\"version\":1", "\"version\":2");
    Path abandoned = Files.copy(file, file.resolveSibling("mcp-tools-" + "0".repeat(32) + ".json"));
    Path foreign = Files.copy(file, file.resolveSibling("notes.json"));
    Files.writeString(file, newer);
    for (Path each : files()) {
      Files.setLastModifiedTime(each, FileTime.fromMillis(0));
    }

    assertThat(cache(WEATHER).load().map(ToolCache.Saved::tools)).isEmpty();
    cache(WEATHER).save(TOOLS, Offer.NOTHING);
    cache(ServerConfig.stdio("other", List.of()).build()).save(TOOLS, Offer.NOTHING);

    assertThat(file).hasContent(newer);
    assertThat(files()).contains(foreign).doesNotContain(abandoned);
  }

  @Test
  void aFolderThatCannotBeWrittenCostsNoTool() throws IOException {
    Path inTheWay = Files.createFile(folder.resolve("file"));
    try (McpCatalog catalog =
        McpCatalog.builder().server("s", odd("none").build()).cache(inTheWay).build()) {
      ok(catalog, "s__pid");
    }
  }
}
