package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each message is right if running what it says is enough. */
class PrivilegesTest extends DatabaseTest {
  private PgVectorStore limited;

  @BeforeEach
  void createExtensionAndRole() {
    db.run("CREATE EXTENSION IF NOT EXISTS vector");
    limited = db.builder(db.asRole()).build();
  }

  @Test
  void aRoleThatMayNotCreateTheSchema() {
    String message = failureOf(() -> save(limited));
    assertThat(message).contains("CREATE SCHEMA " + db.quoted + " AUTHORIZATION " + db.role);
    follow(message);
    assertWorks(limited);
  }

  @Test
  void aRoleThatMayNotCreateTables() {
    db.run("CREATE SCHEMA " + db.quoted);
    String message = failureOf(() -> save(limited));
    assertThat(message).contains("GRANT USAGE, CREATE ON SCHEMA " + db.quoted);
    follow(message);
    assertWorks(limited);
  }

  @Test
  void readingNeedsOnlySelectAndWritingNoDdl() {
    save(db.store());
    String toRead = failureOf(() -> limited.load(MODEL, KEY));
    assertThat(toRead).contains("GRANT SELECT").doesNotContain("INSERT", "CREATE");
    follow(toRead);
    assertSaved(limited);

    String toWrite = failureOf(() -> save(limited));
    assertThat(toWrite).contains("GRANT INSERT, UPDATE, DELETE").doesNotContain("CREATE");
    follow(toWrite);
    assertWorks(limited);
  }

  @Test
  void aReaderCanSyncACatalogThatIsAlreadyIndexed() {
    var builder = ToolSelectors.builder().embeddingProvider(StubProviders.deterministic());
    builder.store(db.store()).build().index().sync(TicketingCatalog.tools());
    follow(failureOf(() -> limited.load(MODEL, KEY)));
    assertThat(builder.store(limited).build().index().sync(TicketingCatalog.tools()).reused())
        .isEqualTo(TicketingCatalog.tools().size());
  }
}
