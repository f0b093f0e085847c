package dev.toolselect.testservers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Finds an installed PostgreSQL server that has pgvector. */
final class PostgresPrograms {
  private PostgresPrograms() {}

  /**
   * Returns the folder of {@code initdb} and {@code postgres}, by asking the {@code pg_config} that
   * {@code PG_CONFIG} names, or else the one on the PATH. Without a server or without pgvector this
   * skips the calling test, or fails it if the environment has {@code CI=true}.
   */
  static Path folder(Map<String, String> environment) {
    String pgConfig = environment.getOrDefault("PG_CONFIG", "pg_config");
    List<String> folders = binAndShare(pgConfig);
    String lack;
    if (folders.size() != 2) {
      lack = pgConfig + " does not run";
    } else if (!Files.exists(Path.of(folders.get(0), "initdb"))) {
      lack = "there is no server in " + folders.get(0);
    } else if (!Files.exists(Path.of(folders.get(1), "extension", "vector.control"))) {
      lack = "there is no pgvector in " + folders.get(1);
    } else {
      return Path.of(folders.get(0));
    }
    throw Missing.skip(
        "This test needs PostgreSQL with pgvector (see CONTRIBUTING.md), but " + lack,
        environment.get("CI"));
  }

  private static List<String> binAndShare(String pgConfig) {
    ProcessBuilder question =
        new ProcessBuilder(pgConfig, "--bindir", "--sharedir")
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    try {
      return new String(question.start().getInputStream().readAllBytes(), UTF_8).lines().toList();
    } catch (IOException e) {
      return List.of();
    }
  }
}
