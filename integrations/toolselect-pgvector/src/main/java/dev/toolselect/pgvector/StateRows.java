package dev.toolselect.pgvector;

import dev.toolselect.api.StateStore;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** The records of the state table. A lock on the name also covers one that has no row yet. */
final class StateRows implements StateStore {
  private final Database database;
  private final String select;
  private final String upsert;

  StateRows(Database database) {
    this.database = database;
    String table = database.tables().state();
    select = "SELECT content FROM " + table + " WHERE name = ?";
    upsert =
        "INSERT INTO "
            + table
            + " (name, content) VALUES (?, ?)"
            + " ON CONFLICT (name) DO UPDATE SET content = excluded.content";
  }

  @Override
  public Optional<byte[]> read(String name) {
    return database.read((transaction, extension) -> content(transaction, SqlText.key(name)));
  }

  @Override
  public void update(String name, Function<Optional<byte[]>, byte[]> change) {
    String key = SqlText.key(name);
    database.write(
        "state/" + key,
        (transaction, extension) -> {
          byte[] changed = change.apply(content(transaction, key));
          Objects.requireNonNull(changed, "change must not return null");
          transaction.execute(upsert, key, changed);
        });
  }

  private Optional<byte[]> content(Transaction transaction, String key) throws SQLException {
    return transaction.query(select, row -> row.getBytes(1), key).stream().findFirst();
  }
}
