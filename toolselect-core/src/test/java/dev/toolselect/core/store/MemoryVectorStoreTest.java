package dev.toolselect.core.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.testfixtures.VectorStoreContract;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoryVectorStoreTest extends VectorStoreContract {
  @Override
  protected VectorStore createStore() {
    return MemoryVectorStore.create();
  }

  @Test
  void holdsNoMoreThanItsCapacity() {
    VectorStore store = MemoryVectorStore.withCapacity(10);
    List<String> keys = IntStream.range(0, 100).mapToObj(i -> "key" + i).toList();
    store.save(
        "model", keys.stream().map(key -> ToolVector.of(key, "name", new float[] {1})).toList());
    assertThat(store.load("model", keys)).hasSize(10);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MemoryVectorStore.withCapacity(0))
        .withMessageContaining("capacity");
  }
}
