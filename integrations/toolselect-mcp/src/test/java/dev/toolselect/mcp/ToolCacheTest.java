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
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ToolCacheTest {
  private static final ServerConfig WEATHER = ServerConfig.stdio("sh", List.of("--metric")).build();
  private static final List<Tool> TOOLS =
      List.of(Tool.builder("forecast", Map.of("type", "object")).build());

  private static final ServerConfig REMOTE =
      ServerConfig.http(URI.create("http://127.0.0.1:1/mcp"))
          .headers(() -> Map.of("X-Toolsets", "rain", "Authorization", "Bearer old"))
          .build();
  private static final Duration FOREVER = Duration.ofDays(100_000);

  @TempDir Path folder;

  private ToolCache cache(ServerConfig config) {
    var cache = new ToolCache(folder.resolve("cache"), Duration.ofDays(1), "weather", config);
    cache.begin();
    return cache;
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("cache"))) {
      return files.toList();
    }
  }

  /** The files are as the code of commit 388391d saved them, but for their dates. */
  @Test
  void theFilesOfVersion1NameNoOwnerSoTheirServersAreListedAgain() throws IOException {
    Path cache = Files.createDirectory(folder.resolve("cache"));
    List<Path> released;
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/cache"))) {
      released = files.filter(Files::isRegularFile).toList();
    }
    for (Path file : released) {
      Files.copy(file, cache.resolve(file.getFileName()));
    }
    List<ServerConfig> configs =
        List.of(
            ServerConfig.stdio("weather-server", List.of("--metric"))
                .env(Map.of("CITY", "Zürich"))
                .build(),
            REMOTE);
    for (ServerConfig config : configs) {
      try (McpCatalog catalog =
          McpCatalog.builder()
              .server("weather", config)
              .cache(cache)
              .cacheMaxAge(FOREVER)
              .build()) {
        assertThat(names(catalog)).isEmpty();
        assertThat(status(catalog).state()).isEqualTo(ServerStatus.State.FAILED); // It was tried.
      }
    }
    cache(REMOTE).save(TOOLS, Offer.NOTHING);
    assertThat(released)
        .hasSize(2)
        .allSatisfy(
            file -> assertThat(cache.resolve(file.getFileName())).hasSameBinaryContentAs(file));
  }

  /** The file is as the code of commit 1a03912 saved it, but for its date. */
  @Test
  void aFileOfVersion1ThatNamesItsFolderOpensWholeUntilTheServerIsListed() throws IOException {
    Path cache = Files.createDirectory(folder.resolve("cache"));
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/cache/1a03912"))) {
      Path file = files.findFirst().orElseThrow();
      Files.copy(file, cache.resolve(file.getFileName()));
    }
    ServerConfig.Builder child = ServerConfig.stdio("sh", List.of("--metric")).cwd(Path.of("/"));
    ServerConfig other = child.env(Map.of("API_KEY", "bob")).build();
    assertThat(new ToolCache(cache, FOREVER, "weather", other).load()).isEmpty();

    ServerConfig owner = child.env(Map.of("API_KEY", "ann")).build();
    ToolCache opened = new ToolCache(cache, FOREVER, "weather", owner);
    assertThat(opened.load())
        .contains(
            new ToolCache.Saved(
                TOOLS, new Offer(Set.of("tools", "prompts"), "Ask by city.", false)));
    opened.save(TOOLS, Offer.NOTHING);
    assertThat(files()).singleElement().satisfies(f -> assertThat(f).content().contains(":2,"));
  }

  /** The file is as the first code of version 2 saved it, but for its date. */
  @Test
  void aFileOfVersion2OpensWholeUntilItIsTooOld() throws IOException {
    Path released = Path.of("src/test/resources/cache/2");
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
    ToolCache.Saved saved =
        new ToolCache(released, FOREVER, "weather", REMOTE).load().orElseThrow();
    assertThat(Json.read(Json.text(saved.tools()))).isEqualTo(expected);
    assertThat(saved.offer())
        .isEqualTo(new Offer(Set.of("tools", "prompts"), "Ask by city.", true));
    assertThat(new ToolCache(released, Duration.ofDays(1), "weather", REMOTE).load()).isEmpty();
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
  void otherSettingsAreAMiss() throws IOException {
    URI url = URI.create("http://ann:hunter2@127.0.0.1/mcp");
    List<ServerConfig> configs =
        List.of(
            WEATHER,
            ServerConfig.stdio("sh", List.of("hunter2")).build(),
            ServerConfig.stdio("sh", List.of("--metric")).env(Map.of("KEY", "hunter2")).build(),
            ServerConfig.stdio("sh", List.of("--metric")).cwd(folder).build(),
            ServerConfig.stdio("sh", List.of("--metric")).sessionPerClient(false).build(),
            ServerConfig.http(url).build(),
            ServerConfig.http(url.resolve("/other")).build(),
            ServerConfig.http(url).headers(() -> Map.of("Cookie", "hunter2")).build(),
            ServerConfig.http(url).headers(() -> Map.of("X-Toolsets", "rain")).build());
    for (ServerConfig config : configs) {
      assertThat(cache(config).load().map(ToolCache.Saved::tools)).isEmpty();
      cache(config).save(TOOLS, Offer.NOTHING);
      assertThat(cache(config).load().map(ToolCache.Saved::tools)).contains(TOOLS);
    }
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
    List<Tool> echo = List.of(Tool.builder("for_hunter2222", Map.of("type", "object")).build());
    for (ServerConfig.Builder config :
        List.of(
            ServerConfig.stdio("sh", List.of("-v", "--token", "hunter2222")),
            ServerConfig.stdio("sh", List.of("--api-key=hunter2222")),
            ServerConfig.http(URI.create("http://127.0.0.1:1/?a=b&api_key=hunter2222")))) {
      cache(config.build()).save(echo, Offer.NOTHING);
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
    String newer = Files.readString(file).replace("\"version\":2", "\"version\":3");
    Path abandoned = Files.copy(file, file.resolveSibling("mcp-tools-" + "0".repeat(32) + ".json"));
    Path foreign = Files.copy(file, file.resolveSibling("notes.json"));
    Files.writeString(file, newer);
    for (Path each : files()) {
      Files.setLastModifiedTime(each, FileTime.fromMillis(0));
    }

    assertThat(cache(WEATHER).load().map(ToolCache.Saved::tools)).isEmpty();
    cache(WEATHER).save(TOOLS, Offer.NOTHING);
    cache(REMOTE).save(TOOLS, Offer.NOTHING);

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
