package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.toolselect.api.StoreException;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import java.util.List;
import java.util.Optional;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** Gives each test a schema of its own. */
@Timeout(300)
abstract class DatabaseTest {
  static final String MODEL = "model";
  static final List<String> KEY = List.of("key");

  Postgres db;

  Postgres open() {
    return Postgres.shared();
  }

  @BeforeEach
  final void openDatabase() {
    db = open();
  }

  @AfterEach
  final void closeDatabase() {
    if (db != null) {
      db.close();
    }
  }

  static void save(VectorStore store) {
    store.save(MODEL, List.of(ToolVector.of("key", "tool", new float[] {3, 4})));
    store.state().orElseThrow().update("record", old -> new byte[] {7});
  }

  static void assertSaved(VectorStore store) {
    assertThat(store.load(MODEL, KEY).get("key")).containsExactly(3, 4);
    assertThat(store.nearest(MODEL, KEY, new float[] {6, 8}, -1, 1))
        .containsExactly(new VectorStore.Neighbor("key", 1));
    Optional<byte[]> record = store.state().orElseThrow().read("record");
    assertThat(record.orElseThrow()).containsExactly(7);
  }

  static void assertWorks(VectorStore store) {
    save(store);
    assertSaved(store);
    store.remove(MODEL, KEY);
    assertThat(store.load(MODEL, KEY)).isEmpty();
  }

  static String failureOf(ThrowingCallable call) {
    StoreException failure = catchThrowableOfType(StoreException.class, call);
    assertThat(failure).isNotNull();
    return failure.getMessage();
  }

  /** Runs, word for word, the SQL that a message ends with. */
  void follow(String message) {
    assertThat(message).contains("run: ");
    db.run(message.substring(message.indexOf("run: ") + "run: ".length()));
  }
}
