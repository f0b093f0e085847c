package dev.toolselect.testservers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The installed PostgreSQL with pgvector, on a loopback port and with data of its own. */
public final class PgvectorServer implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final String HOST = "127.0.0.1";

  /** PostgreSQL refuses to run as root, which many CI jobs are. */
  private static final boolean ROOT = "root".equals(System.getProperty("user.name"));

  private static final String UNPRIVILEGED = "nobody";

  /**
   * Runs its arguments until standard input closes, so that the server ends with this JVM, however
   * that dies. SIGQUIT stops PostgreSQL without a checkpoint: the next start recovers from the log.
   */
  private static final String UNTIL_HANG_UP =
      "exec 3<&0; (read -r line <&3; kill -QUIT $$) & exec \"$@\"";

  private static @Nullable PgvectorServer shared;

  private final Path programs = PostgresPrograms.folder(System.getenv());
  private final String password = UUID.randomUUID().toString();
  private final int port;
  private final Path folder;
  private @Nullable Child child;

  private PgvectorServer() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getAllByName(HOST)[0])) {
      port = free.getLocalPort();
    }
    folder = Files.createTempDirectory("toolselect-pgvector");
  }

  /**
   * Returns the JDBC URL in {@code TOOLSELECT_PG_URL}, or else that of a server which lasts as long
   * as this JVM. Other tests use it too, so work in a schema of your own.
   */
  public static synchronized String sharedUrl() {
    String given = System.getenv("TOOLSELECT_PG_URL");
    if (given != null && !given.isBlank()) {
      return given.strip();
    }
    if (shared == null) {
      shared = start();
      Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
    }
    return shared.url();
  }

  /** Starts an empty server of the caller's own, in which the extension is not yet created. */
  public static PgvectorServer start() {
    try {
      PgvectorServer server = new PgvectorServer();
      try {
        server.createData();
        server.restart();
      } catch (IOException e) {
        server.close();
        throw e;
      }
      return server;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the JDBC URL, which logs in as a superuser. */
  public String url() {
    return "jdbc:postgresql://%s:%s/postgres?user=postgres&password=%s"
        .formatted(HOST, port, password);
  }

  /** Ends the server as a crash would, and keeps its data. */
  public synchronized void kill() throws IOException {
    if (child != null) {
      child.hangUp(PATIENCE);
      child = null;
    }
  }

  /** Kills the server if it runs, and starts it on the same port and data. */
  public synchronized void restart() throws IOException {
    kill();
    List<String> command = new ArrayList<>(List.of("sh", "-c", UNTIL_HANG_UP, "sh"));
    command.addAll(
        command(
            "postgres",
            "-Ddata",
            "--listen_addresses=" + HOST,
            "--port=" + port,
            "--unix_socket_directories=",
            "--fsync=off"));
    child = new Child(command, folder, folder.resolve("server.log"));
    child.awaitOutput("ready to accept connections", PATIENCE);
  }

  /** Ends the server and deletes its data. */
  @Override
  public synchronized void close() {
    try {
      kill();
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void createData() throws IOException {
    Path secret = Files.writeString(folder.resolve("password"), password);
    if (ROOT) {
      var users = folder.getFileSystem().getUserPrincipalLookupService();
      for (Path owned : List.of(secret, folder)) {
        Files.setOwner(owned, users.lookupPrincipalByName(UNPRIVILEGED));
      }
    }
    List<String> command =
        command(
            "initdb",
            "-Ddata",
            "--username=postgres",
            "--pwfile=" + secret,
            "--auth=scram-sha-256",
            "--encoding=UTF8",
            "--locale=C",
            "--no-sync");
    new Child(command, folder, folder.resolve("initdb.log")).awaitSuccess(PATIENCE);
  }

  /** In the C locale, since the server's log is read for an English phrase. */
  private List<String> command(String program, String... arguments) {
    List<String> command = new ArrayList<>(List.of("env", "LC_ALL=C"));
    if (ROOT) {
      command.addAll(
          List.of("setpriv", "--reuid=" + UNPRIVILEGED, "--regid=65534", "--clear-groups"));
    }
    command.add(programs.resolve(program).toString());
    command.addAll(List.of(arguments));
    return command;
  }
}
