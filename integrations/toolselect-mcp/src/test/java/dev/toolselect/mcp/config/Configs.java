package dev.toolselect.mcp.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.assertj.core.util.introspection.FieldSupport;

/** Reads configs and shows what they hold, without starting their servers. */
final class Configs {
  private Configs() {}

  static String sample(String name) throws IOException {
    try (InputStream input = Configs.class.getResourceAsStream(name)) {
      return new String(input.readAllBytes(), UTF_8);
    }
  }

  static ConfigFile read(Path file, String content, Map<String, String> variables)
      throws IOException {
    Files.createDirectories(file.getParent());
    return new ConfigFile(Files.writeString(file, content), UTF_8, variables);
  }

  /** Returns the warnings that this thread logs during a step. */
  static List<String> warnings(ThrowingCallable step) {
    PrintStream original = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      assertThatCode(step).doesNotThrowAnyException();
    } finally {
      System.setErr(original);
    }
    String start = "[" + Thread.currentThread().getName() + "] WARN";
    return log.toString(UTF_8).lines().filter(line -> line.contains(start)).toList();
  }

  /** A ServerConfig keeps its values to itself, since they may be secrets. */
  static String setting(ServerConfig server, String name) {
    Object value = FieldSupport.extraction().fieldValue(name, Object.class, server);
    value = value instanceof Supplier<?> supplier ? supplier.get() : value;
    value = value instanceof Path path ? FileNames.text(path) : value;
    return String.valueOf(value instanceof Map<?, ?> map ? new TreeMap<>(map) : value);
  }

  static List<String> settings(ServerConfig server, String names) {
    return Stream.of(names.split(" ")).map(name -> setting(server, name)).toList();
  }

  /** Returns the file's shaping over servers that have three tools and echo their calls. */
  static McpCatalog catalog(ConfigFile file) {
    Map<String, Object> schema =
        Map.of("type", "object", "properties", Map.of("head", Map.of(), "key", Map.of()));
    List<Tool> tools =
        Stream.of("read_file", "write_file", "delete_all")
            .map(name -> new Tool(name, null, "Does it.", schema, null, null, null, null))
            .toList();
    McpCatalog.Builder builder = McpCatalog.builder();
    for (String server : file.servers.keySet()) {
      builder.tools(
          server,
          tools,
          call ->
              CallToolResult.builder()
                  .addTextContent(call.name() + new TreeMap<>(call.arguments()))
                  .build());
    }
    file.shapings.forEach(builder::shaping);
    file.views.forEach(builder::view);
    return builder.build();
  }
}
