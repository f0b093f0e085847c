package dev.toolselect.pgvector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.IndexStatus;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SchemaTest extends DatabaseTest {
  /** The tools that were last synced into the sample, where get_order twice served "chargeback". */
  private static final List<ToolDefinition> SHOP =
      List.of(
          tool("process_refund", "Refund the money of a purchase", "refunds"),
          tool("get_order", "Show one order with its items", "orders"),
          tool("list_events", "Upcoming concerts and shows", "events"),
          tool("delete_customer", "Erase a buyer's account", "customers"),
          tool("send_campaign", "Mail a newsletter", "campaigns"));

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

    Map<String, float[]> vectors = store.load("sample", List.of("café", "removed"));
    assertThat(vectors).containsOnlyKeys("café");
    assertThat(vectors.get("café")).containsExactly(1, -0.5f, 3e-7f);
    String longKey = "k".repeat(400);
    assertThat(store.load("old\\model\0", List.of(longKey)).get(longKey)).containsExactly(1, 0.1f);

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
  }

  @Test
  void theDefinitionDoesNotChangeWithoutANewVersion() throws IOException {
    assertThat(sample()).contains(PgVectorStore.ddl());
  }

  private static ToolDefinition tool(String name, String description, String category) {
    return ToolDefinition.builder(name).description(description).category(category).build();
  }

  private static String sample() throws IOException {
    try (InputStream in = SchemaTest.class.getResourceAsStream("/version-1.sql")) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
