package dev.toolselect.cli;

import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.store.FileVectorStore;
import dev.toolselect.pgvector.PgVectorStore;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.ds.PGSimpleDataSource;
import picocli.CommandLine.Option;

/** Where vectors are kept between runs. */
final class StoreOptions {
  private static final String JDBC_EXAMPLE = "jdbc:postgresql://localhost:5432/db?user=me";

  /** Fewer tools than this are embedded in a few seconds. */
  private static final int MANY_TOOLS = 300;

  /** The driver logs a URL that it cannot parse, password and all. */
  private static final Logger DRIVER_LOG = Logger.getLogger("org.postgresql");

  @Option(
      names = "--store",
      paramLabel = "PATH_OR_JDBC_URL",
      description =
          "Keeps vectors and what was learned in a file, or in PostgreSQL: jdbc:postgresql://HOST/DB?user=NAME, "
              + "with the password in PGPASSWORD.")
  private @Nullable String location;

  @Option(
      names = "--catalog",
      paramLabel = "NAME",
      description = "This tool list's name among those in the store (default: default).")
  private @Nullable String catalog;

  boolean isSet() {
    return location != null;
  }

  /** For a command that only reads, to which a mistyped path would look like an empty store. */
  void checkExists(String command) throws IOException {
    if (location == null
        || (!location.contains("://") && !Files.exists(Utf8Arguments.path(location)))) {
      throw new IllegalArgumentException(
          location == null
              ? command + " needs --store PATH_OR_JDBC_URL"
              : "there is no store at " + location);
    }
  }

  ToolSelectors.Builder addTo(ToolSelectors.Builder builder) throws IOException {
    if (location == null && catalog != null) {
      throw new IllegalArgumentException("--catalog needs --store");
    }
    if (location != null) {
      builder.store(open(location)).learning(true);
    }
    Optional.ofNullable(catalog).ifPresent(builder::catalogName);
    return builder;
  }

  /**
   * Tells of indexing that selecting would do silently. With a store there is no sync, which would
   * retire the vectors of the catalog's tools that are not in this file.
   */
  void prepare(ManagedToolSelector selector, List<ToolDefinition> tools, PrintWriter err) {
    try {
      if (location == null) {
        selector.index().sync(tools, Progress.start("Indexing tools", err)::update);
      } else {
        int stale = selector.index().status(tools).stale();
        if (stale >= MANY_TOOLS) {
          err.println("Indexing " + stale + " tools that are not in the store");
        }
      }
    } catch (SelectionException e) {
      if (location == null) { // A store's failure is in the log already.
        err.println("warning: indexing failed: " + Table.printable(Causes.of(e)));
      }
    }
  }

  private static VectorStore open(String location) throws IOException {
    if (location.isBlank()) {
      throw new IllegalArgumentException("--store must be a path or a JDBC URL, but is blank");
    }
    // Two letters or more, so that C://tools is a path.
    boolean isUrl = location.matches("(?is)jdbc:.*|[a-z][a-z0-9+]+://.*");
    return isUrl
        ? PgVectorStore.of(dataSource(location))
        : FileVectorStore.open(Utf8Arguments.path(location));
  }

  private static DataSource dataSource(String url) {
    DRIVER_LOG.setLevel(Level.OFF);
    PGSimpleDataSource source = new PGSimpleDataSource();
    try {
      source.setUrl(url);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--store must be a path, or a PostgreSQL JDBC URL such as " + JDBC_EXAMPLE, e);
    }
    if (source.getPassword() == null) {
      source.setPassword(System.getenv("PGPASSWORD"));
    }
    return source;
  }
}
