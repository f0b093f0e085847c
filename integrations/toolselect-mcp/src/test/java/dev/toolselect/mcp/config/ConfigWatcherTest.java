package dev.toolselect.mcp.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.McpCatalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated // It reads the log.
class ConfigWatcherTest {
  @TempDir Path folder;

  @Test
  void aChangeCountsOnceTheFileIsStillAndABrokenOneGetsOneWarning() throws IOException {
    Path file = Files.writeString(folder.resolve("c.yaml"), "servers: {}");
    List<List<String>> seen = new ArrayList<>();
    ConfigWatcher watcher =
        new ConfigWatcher(
            McpConfigReader.create(),
            file,
            ConfigWatcher.stamp(file),
            next -> seen.add(next.servers()));
    Files.writeString(file, "servers: {half: {command: c}}");
    watcher.poll();
    Files.writeString(file, "servers: {whole: {command: c}}");
    assertThat(pollOften(watcher)).isEmpty();
    Files.writeString(file, "servers: {whole: {comand: c}}");
    assertThat(pollOften(watcher))
        .singleElement()
        .asString()
        .contains("Keeping the earlier", "comand");
    Files.delete(file);
    assertThat(pollOften(watcher)).singleElement().asString().contains("cannot be read");
    Files.writeString(file, "servers: {mended: {command: c}}");
    assertThat(pollOften(watcher)).isEmpty();
    assertThat(seen).containsExactly(List.of("whole"), List.of("mended"));
  }

  @Test
  @SuppressWarnings("try")
  void aChangeBeforeWatchingBeginsIsNotMissed() throws Exception {
    Path file = Files.writeString(folder.resolve("c.yaml"), "servers: {}");
    McpConfig first = McpConfigReader.create().load(file);
    Files.writeString(file, "servers: {added: {command: c}}");
    BlockingQueue<McpConfig> seen = new LinkedBlockingQueue<>();
    try (McpCatalog.Subscription unused = first.watch(seen::add)) {
      assertThat(seen.poll(2, TimeUnit.MINUTES).servers()).containsExactly("added");
    }
  }

  private static List<String> pollOften(ConfigWatcher watcher) {
    return Configs.warnings(() -> IntStream.range(0, 5).forEach(i -> watcher.poll()));
  }
}
