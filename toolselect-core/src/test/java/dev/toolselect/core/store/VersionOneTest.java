package dev.toolselect.core.store;

import static dev.toolselect.core.Tools.SHOP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.IndexStatus;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Release 0.1.0 wrote this sample and every release must open it, so it is never made again. A
 * selector with the deterministic provider synced the shop and one more tool into it, then the shop
 * alone, and heard of one failure and of two successes for "chargeback". Under the model "sample",
 * one vector was replaced and one removed.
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

    CountingProvider provider = StubProviders.counting(StubProviders.deterministic());
    ManagedToolSelector selector =
        ToolSelectors.builder().embeddingProvider(provider).store(store).learning(true).build();
    IndexStatus status = selector.index().status(SHOP);
    assertThat(status.indexed()).isEqualTo(SHOP.size());
    assertThat(status.retired()).isEqualTo(1);
    assertThat(status.updated()).isPresent();
    assertThat(selector.usage().counts())
        .hasToString("{get_order=2 calls, 0 failed, send_campaign=1 calls, 1 failed}");
    // No tool has this word, so only what was learnt can put this one first.
    assertThat(selector.select("chargeback", SHOP).get(0).name()).isEqualTo("get_order");
    assertThat(selector.index().sync(SHOP).reused()).isEqualTo(SHOP.size());
    assertThat(provider.documentTexts()).isEmpty();
    assertThat(selector.index().dropModel(provider.modelId())).isGreaterThanOrEqualTo(SHOP.size());
    assertThat(store.problems()).isEmpty();
  }
}
