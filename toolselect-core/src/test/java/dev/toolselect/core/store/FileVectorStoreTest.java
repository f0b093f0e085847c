package dev.toolselect.core.store;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.store.Stores.MODEL;
import static dev.toolselect.core.store.Stores.fileNames;
import static dev.toolselect.core.store.Stores.held;
import static dev.toolselect.core.store.Stores.put;
import static dev.toolselect.core.store.Stores.save;
import static dev.toolselect.core.store.Stores.selector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.StoreException;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.testfixtures.VectorStoreContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FileVectorStoreTest extends VectorStoreContract {
  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = folder.resolve("tools.index");
  }

  @Override
  protected FileVectorStore createStore() {
    return FileVectorStore.open(file);
  }

  @Override
  protected Optional<VectorStore> reopenStore() {
    return Optional.of(createStore());
  }

  @Test
  void aRestartEmbedsNothingAndKeepsWhatWasLearned() {
    ManagedToolSelector first = selector(createStore());
    assertThat(first.index().sync(SHOP).embedded()).isEqualTo(SHOP.size());
    var untaught = outcome(select(first, "chargeback", SHOP));
    first.usage().succeeded("get_order", "chargeback");
    first.usage().flush();

    ManagedToolSelector second = selector(createStore());
    assertThat(second.index().sync(SHOP).embedded()).isZero();
    assertThat(outcome(select(second, "chargeback", SHOP)))
        .isEqualTo(outcome(select(first, "chargeback", SHOP)))
        .isNotEqualTo(untaught);
  }

  @Test
  void onlyAWriteCreatesTheFileAndItsFolders() throws IOException {
    Path deep = folder.resolve("a/b/tools.index");
    FileVectorStore store = FileVectorStore.open(deep);
    assertThat(held(store, 1)).isEmpty();
    assertThat(store.problems()).isEmpty();
    assertThat(folder).isEmptyDirectory();
    save(store, 0);
    assertThat(fileNames(deep.getParent())).containsExactly("tools.index", "tools.index.lock");
  }

  @Test
  void aFolderHoldsAFileOfAFixedName() {
    save(FileVectorStore.open(folder), 0);
    assertThat(held(FileVectorStore.open(folder.resolve("toolselect.index")), 1)).containsOnly(0);
  }

  @Test
  void aFileInPlaceOfTheFolderIsExplained() throws IOException {
    FileVectorStore store = FileVectorStore.open(Files.createFile(file).resolve("inner"));
    assertThatThrownBy(() -> save(store, 0))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(file.toString());
    assertThat(select(selector(store), "refund", SHOP).fallback()).isEmpty();
  }

  @Test
  void garbageIsCompactedAwayUnderAnotherStore() throws IOException {
    FileVectorStore writer = createStore();
    FileVectorStore reader = createStore();
    for (int round = 0; round < 30; round++) {
      save(writer, round);
      put(writer, "big", new byte[200_000 + round]);
      assertThat(held(reader, 30)).hasSize(round + 1);
      assertThat(reader.state().orElseThrow().read("big").orElseThrow()).hasSize(200_000 + round);
      assertThat(Files.size(file)).isLessThan(1_300_000);
    }
    assertThat(fileNames(folder)).containsExactly("tools.index", "tools.index.lock");
    assertThat(reader.problems()).isEmpty();
  }

  @Test
  void aFailedCompactionFailsNoWrite() throws IOException {
    FileVectorStore store = createStore();
    save(store, 0);
    Files.createDirectories(folder.resolve("tools.index.rewrite/obstacle"));
    put(store, "big", new byte[2_000_000]);
    put(store, "big", new byte[1]);
    assertThat(createStore().state().orElseThrow().read("big").orElseThrow()).hasSize(1);
    assertThat(store.problems()).singleElement().asString().contains("cannot be compacted");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void compactionKeepsALinkAndThePermissions() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), file.getFileName());
    FileVectorStore store = FileVectorStore.open(link);
    put(store, "big", new byte[2_000_000]);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    put(store, "big", new byte[1]);
    assertThat(Files.size(file)).isLessThan(100);
    assertThat(link).isSymbolicLink();
    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(fileNames(folder)).containsExactly("link", "tools.index", "tools.index.lock");
  }

  @Test
  void followsAFileThatIsCopiedOverOrDeleted() throws IOException {
    FileVectorStore store = createStore();
    save(store, 0);
    Path other = folder.resolve("other.index");
    save(FileVectorStore.open(other), 1);
    Files.write(file, Files.readAllBytes(other));
    assertThat(held(store, 9)).as("the same length").containsExactly(1);

    Files.delete(other);
    save(FileVectorStore.open(other), 2, 3);
    Files.write(file, Files.readAllBytes(other));
    assertThat(held(store, 9)).as("what looks like an append").containsExactly(2, 3);

    Files.delete(file);
    save(store, 4);
    assertThat(held(store, 9)).containsExactly(4);
    assertThat(store.problems()).isEmpty();
  }

  @Test
  void worksOnAnInterruptedThreadAndLeavesItSo() {
    FileVectorStore store = createStore();
    Thread.currentThread().interrupt();
    try {
      save(store, 0);
      put(store, "big", new byte[2_000_000]);
      put(store, "big", new byte[1]);
      assertThat(held(store, 1)).containsOnly(0);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(store.problems()).isEmpty();
  }

  @Test
  void refusesANameThatUtf8CannotHold() {
    FileVectorStore store = createStore();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> put(store, "a\ud800", new byte[1]))
        .withMessageContaining("surrogate");
    assertThat(store.load(MODEL, List.of("a\ud800"))).isEmpty();
  }
}
