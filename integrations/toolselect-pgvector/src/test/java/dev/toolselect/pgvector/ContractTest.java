package dev.toolselect.pgvector;

import dev.toolselect.api.VectorStore;
import dev.toolselect.testfixtures.VectorStoreContract;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;

class ContractTest extends VectorStoreContract {
  private Postgres db;

  @Override
  protected VectorStore createStore() {
    db = Postgres.shared();
    return db.builder(db.pool()).queryTimeout(Duration.ofMinutes(2)).build();
  }

  @Override
  protected Optional<VectorStore> reopenStore() {
    return Optional.of(db.store());
  }

  @AfterEach
  void dropSchema() {
    if (db != null) {
      db.close();
    }
  }
}
