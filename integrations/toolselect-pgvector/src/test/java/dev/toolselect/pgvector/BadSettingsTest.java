package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolselect.api.StoreException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.postgresql.ds.PGSimpleDataSource;

class BadSettingsTest {
  private static final String MISSPELT = "jdbc:postgres://me:s3cret@127.0.0.1/db?password=s3cret";

  private final DataSource misspelt =
      new PGSimpleDataSource() {
        @Override
        public Connection getConnection() throws SQLException {
          return DriverManager.getConnection(MISSPELT);
        }
      };

  @Test
  void aUrlThatNoDriverTakesIsNotRepeated() {
    assertThatThrownBy(misspelt::getConnection).hasMessageContaining("s3cret");
    try (HikariDataSource pool = new HikariDataSource()) {
      pool.setJdbcUrl(MISSPELT);
      for (DataSource source : List.of(misspelt, pool)) {
        Throwable failure = catchThrowable(() -> PgVectorStore.of(source).load("m", List.of("k")));
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        assertThat(failure).isInstanceOf(StoreException.class).hasMessageContaining("URL");
        assertThat(trace.toString()).doesNotContain("s3cret");
      }
    }
  }

  @Test
  void badSettingsAreRefusedAtOnce() {
    PgVectorStore.Builder builder = PgVectorStore.builder(misspelt);
    for (String name : List.of(" ", "a\0b", "é".repeat(32))) {
      assertThatThrownBy(() -> builder.schema(name)).hasMessageContaining("1 to 63 bytes");
      assertThatThrownBy(() -> PgVectorStore.ddl(name)).hasMessageContaining("1 to 63 bytes");
    }
    for (Duration timeout : List.of(Duration.ofNanos(1), Duration.ofDays(2))) {
      assertThatThrownBy(() -> builder.queryTimeout(timeout)).hasMessageContaining("" + timeout);
    }
  }
}
