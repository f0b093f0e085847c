package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolselect.api.ToolVector;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.postgresql.ds.PGSimpleDataSource;

class ConnectionsTest extends DatabaseTest {
  private static final int INSTANCES = 4;
  private static final int ROUNDS = 10;

  @Test
  void aPoolWithAutoCommitOffHasItsWritesCommitted() {
    HikariDataSource pool = db.pool();
    pool.setAutoCommit(false);
    save(db.builder(pool).build());
    pool.close();
    assertSaved(db.store());
  }

  @Test
  void aConnectionIsLeftAsItWasFoundAlsoAfterAFailure() throws SQLException {
    db.run("CREATE EXTENSION IF NOT EXISTS vector");
    try (Connection connection = db.plain().getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("SELECT '[1]'::vector"); // On loading, pgvector adds settings of its own.
      String before = session(connection);
      PgVectorStore store = db.builder(always(connection)).build();
      assertWorks(store);
      assertThatThrownBy(() -> store.state().orElseThrow().update("record", old -> null))
          .hasMessageContaining("must not return null");
      assertThat(session(connection)).isEqualTo(before);
    }
  }

  @Test
  void aBlockedCallEndsAndTheNextOneWorks() throws SQLException {
    save(db.store());
    try (Connection blocker = db.plain().getConnection();
        Connection blocked = db.plain().getConnection();
        Statement statement = blocker.createStatement()) {
      blocker.setAutoCommit(false);
      statement.execute("LOCK TABLE " + db.quoted + ".toolselect_version");
      var store = db.builder(always(blocked)).queryTimeout(Duration.ofMillis(300)).build();
      assertThat(failureOf(() -> save(store))).contains("no answer in time", "queryTimeout");
      blocker.rollback();
    }
    assertWorks(db.store());
  }

  @Test
  void aReadOnlyConnectionReadsAndSaysWhyItCannotWrite() {
    save(db.store());
    HikariDataSource pool = db.pool();
    pool.setReadOnly(true);
    PgVectorStore store = db.builder(pool).build();
    assertSaved(store);
    assertThat(failureOf(() -> save(store))).contains("read-only");
  }

  @Test
  void instancesThatStartTogetherNeitherDeadlockNorLoseAnUpdate() throws Exception {
    CyclicBarrier start = new CyclicBarrier(INSTANCES);
    List<Callable<Boolean>> instances = new ArrayList<>();
    for (int i = 0; i < INSTANCES; i++) {
      HikariDataSource pool = db.pool();
      pool.setTransactionIsolation("TRANSACTION_REPEATABLE_READ");
      pool.getConnection().close();
      PgVectorStore store = db.builder(pool).queryTimeout(Duration.ofMinutes(1)).build();
      Random random = new Random(i);
      instances.add(
          () -> {
            start.await();
            for (int round = 0; round < ROUNDS; round++) {
              overlap(store, random);
            }
            return true;
          });
    }
    ExecutorService threads = Executors.newFixedThreadPool(INSTANCES);
    try {
      for (Future<Boolean> instance : threads.invokeAll(instances)) {
        instance.get();
      }
    } finally {
      threads.shutdownNow();
    }
    assertThat(count(db.store().state().orElseThrow().read("count"))).isEqualTo(INSTANCES * ROUNDS);
  }

  private static void overlap(PgVectorStore store, Random random) {
    List<String> keys = new ArrayList<>(IntStream.range(0, 40).mapToObj(k -> "k" + k).toList());
    Collections.shuffle(keys, random);
    store.save(MODEL, keys.stream().map(key -> ToolVector.of(key, key, new float[] {1})).toList());
    store.remove(MODEL, keys.subList(0, 20));
    store
        .state()
        .orElseThrow()
        .update("count", old -> ByteBuffer.allocate(4).putInt(count(old) + 1).array());
  }

  private static int count(Optional<byte[]> record) {
    return record.map(bytes -> ByteBuffer.wrap(bytes).getInt()).orElse(0);
  }

  private static String session(Connection connection) throws SQLException {
    String sql =
        """
        SELECT string_agg(name || '=' || setting, ' ' ORDER BY name)
          || (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid())
        FROM pg_settings
        """;
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(sql)) {
      row.next();
      return row.getString(1) + connection.getAutoCommit() + connection.getNetworkTimeout();
    }
  }

  /** Returns a pool of one connection that, unlike a real pool, does not reset it. */
  private static DataSource always(Connection connection) {
    InvocationHandler unclosable =
        (proxy, method, arguments) -> {
          try {
            return method.getName().equals("close") ? null : method.invoke(connection, arguments);
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        };
    return new PGSimpleDataSource() {
      @Override
      public Connection getConnection() {
        return (Connection)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Connection.class}, unclosable);
      }
    };
  }
}
