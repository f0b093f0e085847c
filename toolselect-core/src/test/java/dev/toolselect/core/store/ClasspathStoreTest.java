package dev.toolselect.core.store;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.store.Stores.MODEL;
import static dev.toolselect.core.store.Stores.held;
import static dev.toolselect.core.store.Stores.save;
import static dev.toolselect.core.store.Stores.selector;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.VectorStore;
import dev.toolselect.core.CapturedLog;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.Tools;
import dev.toolselect.testfixtures.VectorStoreContract;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClasspathStoreTest extends VectorStoreContract {
  @TempDir Path folder;
  private URLClassLoader loader;

  /** It holds only another model's vectors, so to the contract it is empty. */
  @Override
  protected VectorStore createStore() {
    return FileVectorStore.fromClasspath("version-1.index");
  }

  @AfterEach
  void closeTheJar() throws IOException {
    if (loader != null) {
      loader.close();
    }
  }

  @Test
  void anIndexInAJarSparesEmbeddingAndTakesChangesQuietly() throws IOException {
    selector(FileVectorStore.open(built())).index().sync(SHOP);
    FileVectorStore store = packed();
    try (CapturedLog log = new CapturedLog()) {
      ManagedToolSelector selector = selector(store);
      assertThat(selector.index().sync(SHOP).embedded()).isZero();
      assertThat(selector.index().sync(Tools.numbered("new", 2)).embedded()).isEqualTo(2);
      selector.usage().failed("new_0");
      selector.usage().flush();
      assertThat(selector(store).usage().counts()).containsKey("new_0");
      assertThat(log.warnings()).isEmpty();
    }
  }

  @Test
  void aRemovalHidesThePackedVector() throws IOException {
    save(FileVectorStore.open(built()), 0, 1);
    FileVectorStore store = packed();
    store.remove(MODEL, List.of("key0"));
    assertThat(held(store, 9)).containsExactly(1);
  }

  @Test
  void aDamagedResourceGivesItsSoundRecords() throws IOException {
    save(FileVectorStore.open(built()), 0, 1);
    byte[] bytes = Files.readAllBytes(built());
    bytes[bytes.length - 1]++;
    Files.write(built(), bytes);
    FileVectorStore store = packed();
    assertThat(held(store, 9)).containsExactly(0);
    assertThat(store.problems()).singleElement().asString().contains("app/tools.index is damaged");
  }

  @Test
  void aMissingResourceIsNamedAndASelectorStillWorks() {
    FileVectorStore store = FileVectorStore.fromClasspath("absent.index");
    assertThat(store.problems())
        .singleElement()
        .asString()
        .contains("absent.index", "not on the classpath");
    assertThat(select(selector(store), "refund", SHOP).fallback()).isEmpty();
  }

  private Path built() {
    return folder.resolve("built.index");
  }

  private FileVectorStore packed() throws IOException {
    Path jar = folder.resolve("app.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new JarEntry("app/tools.index"));
      Files.copy(built(), out);
    }
    loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null);
    ClassLoader original = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(loader);
    try {
      return FileVectorStore.fromClasspath("/app/tools.index");
    } finally {
      Thread.currentThread().setContextClassLoader(original);
    }
  }
}
