package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.QueryReader;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.core.request.RequestFilter;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Goes one past each default limit in a heap of 256 MB. The output also has the times. */
class LimitsTest {
  private static final int MIB = 1 << 20;

  @Test
  void eachLimitAnswersWithItsName(@TempDir Path folder) throws Exception {
    String output = Fork.run(folder, Map.of(), List.of("-Xmx256m", Forked.class.getName()));
    System.out.println(output);
    assertThat(output)
        .containsPattern("tools a call: .*100000.*maxOffered")
        .containsPattern("tool file: .*268,435,456.*maxBytes")
        .containsPattern("query file: .*maxBytes")
        .containsPattern("tool stream: .*maxBytes")
        .containsPattern("JSON depth: .*200.*maxDepth")
        .containsPattern("YAML depth: .*200.*maxDepth")
        .containsPattern("YAML aliases: .*alias")
        .containsPattern("digits: .*1,?000")
        .containsPattern("body size: .*67108864.*maxBytes")
        .containsPattern("body depth: .*200.*maxDepth")
        .containsPattern("body tools: .*100000.*maxOffered")
        .containsPattern("body number: .*50000")
        .contains("long query and description: [refund]");
  }

  static final class Forked {
    private Forked() {}

    public static void main(String[] args) throws IOException {
      ToolSelector selector = ToolSelectors.builder().build();
      ToolReader reader = ToolReader.create();
      RequestFilter filter = RequestFilter.of(selector);
      Path large = Path.of("large.json");
      try (RandomAccessFile file = new RandomAccessFile(large.toFile(), "rw")) {
        file.setLength(256L * MIB + 1);
      }
      String bomb =
          IntStream.rangeClosed(1, 40)
              .mapToObj(i -> "k%s: &k%s [*k%s, *k%s]\n".formatted(i, i, i - 1, i - 1))
              .reduce("k0: &k0 text\n", String::concat);

      attempt(
          "tools a call",
          () ->
              selector.select(
                  "x",
                  IntStream.rangeClosed(0, 100_000).mapToObj(i -> tool("t" + i, "")).toList()));
      attempt("tool file", () -> reader.read(large));
      attempt("query file", () -> QueryReader.create().read(large));
      try (InputStream stream = Files.newInputStream(large)) {
        attempt("tool stream", () -> reader.read(stream));
      }
      attempt("JSON depth", () -> reader.parse(nested(201)));
      attempt("YAML depth", () -> reader.parse("tools: " + nested(200)));
      attempt("YAML aliases", () -> reader.parse(bomb));
      attempt("digits", () -> reader.parse("[" + "1".repeat(1_001) + "]"));
      attempt("body size", () -> filter.filter(new byte[64 * MIB + 1]));
      attempt("body depth", () -> filter.filter("{\"input\":" + nested(200) + "}"));
      String tools = "{\"type\":\"function\",\"name\":\"a\"},".repeat(100_000);
      attempt(
          "body tools",
          () -> filter.filter("{\"input\":\"x\",\"tools\":[" + tools + "{\"name\":\"b\"}]}"));
      attempt("body number", () -> filter.filter("{\"seed\":" + "1".repeat(50_001) + "}"));
      String text = "money back ".repeat(2 * MIB);
      attempt(
          "long query and description",
          () -> selector.select(text, List.of(tool("refund", text), tool("other", ""))));
    }

    private static void attempt(String limit, Callable<?> action) {
      long start = System.nanoTime();
      Object answer;
      try {
        answer = action.call();
      } catch (Exception e) {
        answer = e.getMessage();
      }
      System.out.println(
          limit + ": " + answer + " [" + (System.nanoTime() - start) / 1_000_000 + " ms]");
    }

    private static String nested(int depth) {
      return "[".repeat(depth) + "]".repeat(depth);
    }

    private static ToolDefinition tool(String name, String description) {
      return ToolDefinition.builder(name).description(description).build();
    }
  }
}
