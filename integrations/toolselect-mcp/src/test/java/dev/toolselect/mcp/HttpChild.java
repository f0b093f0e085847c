package dev.toolselect.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.testservers.NodePackages;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** A Node server on a loopback port. */
final class HttpChild implements AutoCloseable {
  private final List<String> command =
      new ArrayList<>(List.of("node", "-r", Rig.script("loopback.cjs")));
  private final Path log;
  private Process process;
  private String port = "0";

  HttpChild(Path folder, String... arguments) throws IOException {
    NodePackages.folder();
    command.addAll(List.of(arguments));
    log = Files.createTempFile(folder, "server", ".log");
    start();
  }

  /** Starts it, on the same port as before. */
  void start() throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().keySet().retainAll(Set.of("PATH", "SystemRoot"));
    builder.environment().put("PORT", port);
    process = builder.start();
    Pattern bound = Pattern.compile("bound 127\\.0\\.0\\.1 (\\d+)\\R");
    Rig.eventually(() -> bound.matcher(output()).find());
    port = bound.matcher(output()).results().findFirst().orElseThrow().group(1);
  }

  URI url(String path) {
    return URI.create("http://127.0.0.1:" + port + path);
  }

  String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
