package dev.toolselect.core.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Short ways to fill a store with numbered vectors, and to see what it holds. */
final class Stores {
  static final String MODEL = "model";

  private Stores() {}

  static ManagedToolSelector selector(VectorStore store) {
    return ToolSelectors.builder()
        .embeddingProvider(StubProviders.deterministic())
        .store(store)
        .learning(true)
        .build();
  }

  static void save(VectorStore store, int... numbers) {
    store.save(
        MODEL,
        IntStream.of(numbers).mapToObj(n -> ToolVector.of("key" + n, "tool", vector(n))).toList());
  }

  static void put(VectorStore store, String name, byte[] content) {
    store.state().orElseThrow().update(name, present -> content);
  }

  /** Returns the numbers below a limit that have a vector, having checked that it is theirs. */
  static List<Integer> held(VectorStore store, int limit) {
    Map<String, float[]> loaded =
        store.load(MODEL, IntStream.range(0, limit).mapToObj(n -> "key" + n).toList());
    List<Integer> numbers =
        IntStream.range(0, limit).filter(n -> loaded.containsKey("key" + n)).boxed().toList();
    numbers.forEach(n -> assertThat(loaded.get("key" + n)).isEqualTo(vector(n)));
    return numbers;
  }

  static List<String> fileNames(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  private static float[] vector(int number) {
    return new float[] {number, 1, -0.5f * number};
  }
}
