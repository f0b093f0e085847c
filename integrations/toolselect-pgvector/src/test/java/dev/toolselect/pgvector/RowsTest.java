package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolVector;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RowsTest extends DatabaseTest {
  @Test
  void aRowSaysWhichToolAndModelItIsOf() {
    save(db.store());
    String columns = "concat_ws(' ', model_id, content_hash, tool_name, dimensions, norm)";
    assertThat(db.run("SELECT " + columns + " FROM " + db.quoted + ".toolselect_vectors"))
        .containsExactly("model key tool 2 5");
  }

  @Test
  void textThatPostgresCannotHoldOrIndexStaysDistinct() {
    StringBuilder noise = new StringBuilder();
    new Random(1).ints(5_000, 0x20000, 0x2a000).forEach(noise::appendCodePoint);
    String longest = noise.substring(0, 640);
    List<String> names =
        List.of("a\0", "a\\u0000", "a", "\ud800", "\udc00", "?", longest, noise + "1", noise + "2");
    PgVectorStore store = db.store();
    StateStore state = store.state().orElseThrow();
    for (String name : names) {
      byte number = (byte) names.indexOf(name);
      store.save(name, List.of(ToolVector.of(name, name, new float[] {number})));
      state.update(name, old -> new byte[] {number});
    }
    for (String name : names) {
      assertThat(store.load(name, names)).containsOnlyKeys(name);
      assertThat(store.load(name, names).get(name)).containsExactly(names.indexOf(name));
      assertThat(state.read(name).orElseThrow()).containsExactly(names.indexOf(name));
    }
  }

  @Test
  void vectorsOfRandomBitsComeBackUpToPgvectorsLimit() {
    Random random = new Random(2);
    float[] vector = new float[16_000];
    for (int d = 0; d < vector.length; d++) {
      float value = Float.intBitsToFloat(random.nextInt());
      vector[d] = Float.isFinite(value) ? value : 0;
    }
    PgVectorStore store = db.store();
    store.save(MODEL, List.of(ToolVector.of("key", "tool", vector)));

    float[] tooLong = new float[16_001];
    tooLong[0] = 1;
    assertThat(failureOf(() -> store.save(MODEL, List.of(ToolVector.of("key", "tool", tooLong)))))
        .contains("16001 dimensions", "at most 16000");
    assertThat(store.nearest(MODEL, KEY, tooLong, -1, 1)).isEmpty();
    assertThat(store.load(MODEL, KEY).get("key")).isEqualTo(vector);
  }
}
