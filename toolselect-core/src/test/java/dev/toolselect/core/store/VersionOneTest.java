package dev.toolselect.core.store;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.select;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release must open this sample, so it is never made again. A selector with the deterministic
 * provider synced the shop into it, and heard of one failure and of two successes for "chargeback".
 * Under the model "sample", one vector was replaced and one removed.
 */
class VersionOneTest {
  private static final String SAMPLE = "version-1.index";

  @Test
  void opensFromTheClasspath() {
    assertWhole(FileVectorStore.fromClasspath(SAMPLE));
  }

  @Test
  void opensAsAFileAndTakesMore(@TempDir Path folder) throws IOException {
    Path file = folder.resolve(SAMPLE);
    try (InputStream sample = getClass().getResourceAsStream("/" + SAMPLE)) {
      Files.copy(sample, file);
    }
    Stores.save(FileVectorStore.open(file), 7);
    assertWhole(FileVectorStore.open(file));
    assertThat(Stores.held(FileVectorStore.open(file), 9)).containsExactly(7);
  }

  private static void assertWhole(FileVectorStore store) {
    var vectors = store.load("sample", List.of("café", "removed"));
    assertThat(vectors).containsOnlyKeys("café");
    assertThat(vectors.get("café")).containsExactly(1, -0.5f, 3e-7f);

    // By the stored keys, which stay valid when a later release embeds other texts for a tool.
    String catalogs = new String(store.state().orElseThrow().read("catalogs").orElseThrow(), UTF_8);
    List<String> keys =
        Pattern.compile("[\\w-]{20,}").matcher(catalogs).results().map(MatchResult::group).toList();
    EmbeddingProvider provider = StubProviders.deterministic();
    assertThat(store.nearest(provider.modelId(), keys, provider.embed("refund"), -1, 9))
        .hasSize(SHOP.size());

    ManagedToolSelector selector = Stores.selector(store);
    assertThat(selector.index().status(SHOP).updated()).isPresent();
    assertThat(selector.usage().counts())
        .hasToString("{get_order=2 calls, 0 failed, send_campaign=1 calls, 1 failed}");
    assertThat(names(select(selector, "chargeback", SHOP))).startsWith("get_order");
    assertThat(selector.index().dropModel(provider.modelId())).isEqualTo(SHOP.size());
    assertThat(store.problems()).isEmpty();
  }
}
