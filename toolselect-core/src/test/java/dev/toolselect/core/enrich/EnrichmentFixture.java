package dev.toolselect.core.enrich;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.format.ToolExamples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Some tools, a model that answers as asked, and a file to enrich. */
abstract class EnrichmentFixture {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern WANTED = Pattern.compile("\"([\\w-]+)\": \\[<(\\d+) messages");
  static final ToolDefinition FIND = tool("find_order", "Find an order by its buyer.");
  static final ToolDefinition REFUND =
      ToolDefinition.builder("refund")
          .description("Refund an order.")
          .inputSchema(
              "{\"properties\": {\"order_id\": {}, \"note\": {}}, \"required\": [\"order_id\"]}")
          .build();
  static final ToolDefinition CLOCK = tool("clock", "Tell the time.");
  static final List<ToolDefinition> TOOLS = List.of(REFUND, FIND, CLOCK);

  @TempDir Path folder;
  Path file;
  final List<String> prompts = new CopyOnWriteArrayList<>();
  final Enricher.Builder settings =
      Enricher.builder().queriesPerLanguage(3).firstPause(Duration.ofMillis(1));

  @BeforeEach
  void nameTheFile() {
    file = folder.resolve("examples.json");
  }

  static ToolDefinition tool(String name, String description) {
    return ToolDefinition.builder(name).description(description).build();
  }

  static List<ToolDefinition> many(int count) {
    return IntStream.range(0, count).mapToObj(i -> tool("t" + i, "Tool " + i)).toList();
  }

  static String subject(String prompt) throws IOException {
    String data = prompt.lines().filter(line -> line.startsWith("{")).findFirst().orElseThrow();
    return JSON.readTree(data).path("name").asText();
  }

  /** Answers as asked, with requests such as "refund en a1". */
  static ObjectNode answer(String prompt, String round) throws IOException {
    String tool = subject(prompt);
    ObjectNode answer = JSON.createObjectNode().put("generalPurpose", tool.equals("clock"));
    for (Matcher wanted = WANTED.matcher(prompt); wanted.find(); ) {
      ArrayNode list = answer.withObjectProperty("queries").putArray(wanted.group(1));
      for (int i = 1; i <= Integer.parseInt(wanted.group(2)); i++) {
        list.add(tool + " " + wanted.group(1) + " " + round + i);
      }
    }
    if (tool.equals("refund")) {
      answer.putArray("prerequisites").add("find_order");
    }
    return answer;
  }

  static LanguageModel writing(String round) {
    return prompt -> answer(prompt, round).toString();
  }

  EnrichmentReport run(List<ToolDefinition> tools, LanguageModel model) throws Exception {
    prompts.clear();
    return settings
        .build()
        .plan(tools, file)
        .run(
            prompt -> {
              prompts.add(prompt);
              return model.answer(prompt);
            });
  }

  ToolExamples saved() throws IOException {
    return ToolExamples.read(file);
  }

  void edit(UnaryOperator<String> change) throws IOException {
    Files.writeString(file, change.apply(Files.readString(file)));
  }
}
