package dev.toolselect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One finished run of the program. */
record Run(int status, String out, String err) {
  static final String TOOLS = resource("tools.yaml");

  static Run of(String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.run(args, new PrintWriter(out), new PrintWriter(err));
    return new Run(status, out.toString(), err.toString());
  }

  /** Runs {@code select} on the sample tools. */
  static Run select(String... args) {
    return of(
        Stream.concat(Stream.of("select", "--tools", TOOLS), Stream.of(args))
            .toArray(String[]::new));
  }

  /**
   * Runs a shell script in which {@code toolselect} starts a new JVM. A script keeps the bytes of
   * its arguments whatever this JVM's locale. The environment holds only what is given.
   */
  static Run script(Path folder, Map<String, String> environment, String script)
      throws IOException, InterruptedException {
    String function =
        "toolselect() { \"$JAVA\" -XX:TieredStopAtLevel=1 dev.toolselect.cli.Main \"$@\"; }\n";
    Files.writeString(folder.resolve("run.sh"), function + script, UTF_8);
    ProcessBuilder builder =
        new ProcessBuilder("/bin/sh", "run.sh")
            .directory(folder.toFile())
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile());
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().putAll(environment);
    builder.environment().put("JAVA", System.getProperty("java.home") + "/bin/java");
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().put("TOOLS", TOOLS);
    Process process = builder.start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("the script ends").isTrue();
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
    return new Run(
        process.exitValue(),
        Files.readString(folder.resolve("out")),
        Files.readString(folder.resolve("err")));
  }

  /** Returns stdout of a successful run, every line of which must be JSON. */
  List<JsonNode> lines() throws IOException {
    assertThat(status).as(err).isZero();
    List<JsonNode> lines = new ArrayList<>();
    for (String line : out.lines().toList()) {
      lines.add(new ObjectMapper().readTree(line));
    }
    return lines;
  }

  JsonNode json() throws IOException {
    assertThat(lines()).hasSize(1);
    return lines().get(0);
  }

  List<String> tools() throws IOException {
    return tools(json());
  }

  static List<String> tools(JsonNode line) {
    return line.get("tools").valueStream().map(JsonNode::asText).toList();
  }

  void assertRefused(String cause) {
    assertThat(status).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err).hasLineCount(1).startsWith("toolselect: ").contains(cause);
    assertThat(err).doesNotContain("Exception");
  }

  static String resource(String name) {
    try {
      return Path.of(Run.class.getResource(name).toURI()).toString();
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
