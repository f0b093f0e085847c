package dev.toolselect.testservers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

class PgvectorServerTest {
  @Test
  void aKilledServerComesBackOnItsPortWithItsData() throws Exception {
    try (PgvectorServer server = PgvectorServer.start()) {
      String url = server.url();
      try (Connection connection = DriverManager.getConnection(url);
          Statement sql = connection.createStatement()) {
        sql.execute("CREATE EXTENSION vector; CREATE TABLE t AS SELECT '[0,2]'::vector AS v");
      }
      server.kill();
      assertThatThrownBy(() -> DriverManager.getConnection(url)).isInstanceOf(SQLException.class);

      server.restart();
      try (Connection connection = DriverManager.getConnection(url);
          Statement sql = connection.createStatement();
          ResultSet row = sql.executeQuery("SELECT v <=> '[1,0]' FROM t")) {
        assertThat(row.next()).isTrue();
        assertThat(row.getDouble(1)).isEqualTo(1);
      }
    }
  }

  @Test
  void aMissingServerOrExtensionIsNamedAndSkipsTheTestButFailsItInCi(@TempDir Path folder)
      throws IOException {
    Path pgConfig = folder.resolve("pg_config");
    Map<String, String> environment = Map.of("PG_CONFIG", pgConfig.toString());
    assertSkipped(environment, "pg_config does not run");
    assertThatThrownBy(() -> PostgresPrograms.folder(Map.of("PG_CONFIG", "none", "CI", "true")))
        .isInstanceOf(AssertionError.class);

    Files.writeString(pgConfig, "#!/bin/sh\ndirname \"$0\"\ndirname \"$0\"\n");
    assumeTrue(pgConfig.toFile().setExecutable(true) && Files.exists(Path.of("/bin/sh")));
    assertSkipped(environment, "no server in " + folder);
    Files.createFile(folder.resolve("initdb"));
    assertSkipped(environment, "no pgvector in " + folder);
    Files.createFile(Files.createDirectory(folder.resolve("extension")).resolve("vector.control"));
    assertThat(PostgresPrograms.folder(environment)).isEqualTo(folder);
  }

  private static void assertSkipped(Map<String, String> environment, String reason) {
    assertThatThrownBy(() -> PostgresPrograms.folder(environment))
        .isInstanceOf(TestAbortedException.class)
        .hasMessageContaining(reason);
  }
}
