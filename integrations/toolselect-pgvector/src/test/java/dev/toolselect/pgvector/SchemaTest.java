package dev.toolselect.pgvector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.IndexStatus;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SchemaTest extends DatabaseTest {
  @Test
  void withCreationOffItWaitsForTheMigration() {
    PgVectorStore store = db.builder(db.plain()).createSchema(false).build();
    assertThat(failureOf(() -> save(store))).contains(db.quoted, "PgVectorStore.ddl");
    db.run(PgVectorStore.ddl(db.schema));
    assertWorks(store);
  }

  @Test
  void aNewerVersionIsRefusedAlsoByAnInstanceThatWasRunning() {
    PgVectorStore running = db.store();
    save(running);
    db.run("INSERT INTO " + db.quoted + ".toolselect_version VALUES (2)");
    assertThat(failureOf(() -> running.remove(MODEL, KEY))).contains("version 2", "up to 1");
    db.run("DROP TABLE " + db.quoted + ".toolselect_state");
    assertThat(failureOf(() -> db.store().load(MODEL, KEY))).contains("version 2", "upgrade");
    assertThat(db.run("SELECT tool_name FROM " + db.quoted + ".toolselect_vectors")).hasSize(1);
  }

  @Test
  void aDamagedSchemaIsReportedAndLeftAlone() {
    save(db.store());
    db.run("DELETE FROM " + db.quoted + ".toolselect_version");
    follow(failureOf(() -> db.store().load(MODEL, KEY)));
    assertSaved(db.store());

    db.run("DROP TABLE " + db.quoted + ".toolselect_state");
    assertThat(failureOf(() -> db.store().load(MODEL, KEY))).contains("lacks toolselect_state");
  }

  @Test
  void droppedTablesAreMadeAgain() {
    PgVectorStore store = db.store();
    save(store);
    db.run("DROP SCHEMA " + db.quoted + " CASCADE");
    assertThat(failureOf(() -> store.load(MODEL, KEY))).contains("the tables are gone");
    assertWorks(store);
  }

  @Test
  void theSampleOfVersionOneOpensWhole() throws IOException {
    db.run(sample().replace("\"toolselect\"", db.quoted));
    PgVectorStore store = db.builder(db.plain()).createSchema(false).build();

    Map<String, float[]> vectors = store.load("stub/deterministic", List.of("a1", "b2", "c3"));
    assertThat(vectors.get("a1")).containsExactly(0.6f, 0.8f, 0);
    assertThat(vectors.get("b2")).containsExactly(0, -1, 0);
    assertThat(vectors.get("c3")).containsExactly(0, 0, 1);
    String longKey = "k".repeat(400);
    assertThat(store.load("old\\model\0", List.of(longKey)).get(longKey)).containsExactly(1, 0.1f);

    ManagedToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(StubProviders.deterministic())
            .store(store)
            .learning(true)
            .build();
    IndexStatus status = selector.index().status(List.of());
    assertThat(status.dimensions()).isEqualTo(3);
    assertThat(status.retired()).isEqualTo(1);
    assertThat(status.updated()).contains(Instant.ofEpochMilli(1_797_811_200_000L));
    assertThat(selector.usage().counts()).hasToString("{process_refund=3 calls, 1 failed}");
    assertThat(selector.index().dropModel("stub/deterministic")).isEqualTo(2);
    assertThat(store.load("stub/deterministic", List.of("a1", "b2"))).isEmpty();
  }

  @Test
  void theDefinitionDoesNotChangeWithoutANewVersion() throws IOException {
    assertThat(sample()).contains(PgVectorStore.ddl());
  }

  private static String sample() throws IOException {
    try (InputStream in = SchemaTest.class.getResourceAsStream("/version-1.sql")) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
