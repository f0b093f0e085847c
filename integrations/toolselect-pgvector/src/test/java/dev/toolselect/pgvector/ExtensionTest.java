package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.toolselect.testservers.PgvectorServer;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** On a server of its own, since these tests drop the extension and kill the server. */
class ExtensionTest extends DatabaseTest {
  private static PgvectorServer server;

  @BeforeAll
  static void startServer() {
    server = PgvectorServer.start();
  }

  @AfterAll
  static void stopServer() {
    if (server != null) {
      server.close();
    }
  }

  @Override
  Postgres open() {
    return new Postgres(server.url());
  }

  @BeforeEach
  void dropExtension() {
    db.run("DROP EXTENSION IF EXISTS vector CASCADE");
  }

  @Test
  void aDatabaseThatIsDownAtFirstIsSetUpOnceItIsUp() throws IOException {
    server.kill();
    PgVectorStore store = PgVectorStore.of(db.pool());
    assertThat(failureOf(() -> save(store))).contains("cannot be reached");
    server.restart();
    assertWorks(store);
    assertThat(db.run("SELECT version FROM toolselect.toolselect_version")).containsExactly("1");
  }

  @Test
  void aRoleThatMayNotCreateTheExtensionIsToldWhatToRun() {
    PgVectorStore store = db.builder(db.asRole()).build();
    db.run("CREATE SCHEMA " + db.quoted + " AUTHORIZATION " + db.role);
    String message = failureOf(() -> save(store));
    assertThat(message).contains("as a superuser, in the database \"postgres\", run: CREATE EXT");
    follow(message);
    assertWorks(store);
  }

  @Test
  void aServerWithoutTheExtensionIsToldWhatToInstall() {
    Throwable absent = catchThrowable(() -> db.run("CREATE EXTENSION not_installed")).getCause();
    SchemaStatus status = new SchemaStatus("me", "shop", "", false, List.of());
    assertThat(SqlErrors.ofExtension((SQLException) absent, status))
        .hasMessageContainingAll("postgresql-VERSION-pgvector", "run: CREATE EXTENSION");
  }

  @Test
  void theExtensionMayLieOffTheSearchPath() {
    db.run("CREATE SCHEMA \"My ext\"; CREATE EXTENSION vector SCHEMA \"My ext\"");
    assertWorks(db.store());

    PgVectorStore limited = db.builder(db.asRole()).build();
    follow(failureOf(() -> limited.load(MODEL, KEY)));
    follow(failureOf(() -> save(limited)));
    assertWorks(limited);
  }
}
