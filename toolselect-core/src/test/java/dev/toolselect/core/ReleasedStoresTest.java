package dev.toolselect.core;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.enrich.Enricher;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.store.FileVectorStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens files that the code of the release 1a03912 wrote. They are never written again. */
class ReleasedStoresTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final ToolSelector selector = ToolSelectors.builder().topK(1).build();
  private List<ToolDefinition> tools;

  @TempDir Path folder;

  @BeforeEach
  void readTools() throws IOException {
    tools = ToolReader.create().read(copy("tools.json"));
  }

  @Test
  void anExamplesFileIsReadWhole() throws IOException {
    ToolExamples examples = ToolExamples.read(copy("examples.json"));

    assertThat(examples.names()).containsExactlyElementsOf(names(tools));
    assertThat(examples.queries("refund_order"))
        .containsExactly(
            "I want my money back",
            "these shoes came broken",
            "ich will mein Geld zurück",
            "mach den Kauf rückgängig");
    assertThat(examples.prerequisites("refund_order")).containsExactly("find_order");
    assertThat(examples.names().stream().filter(examples::isGeneralPurpose))
        .containsExactly("get_weather");
    assertThat(examples.heldBack()).hasSize(10);
  }

  @Test
  void anExamplesFileIsStillUpToDate() throws IOException {
    Enricher enricher = Enricher.builder().queriesPerLanguage(2).holdBack(1).build();

    assertThat(enricher.plan(tools, copy("examples.json")).tools()).isEmpty();
  }

  @Test
  void aGrowingConversationGoesOn() throws IOException {
    Conversation<ToolDefinition> chat = restore("growing.conversation");

    assertThat(names(chat.tools())).containsExactly("book_flight", "get_weather", "find_order");
    assertThat(chat.save()).contains("customers of a shop", "Z\\u00FCrich", "Booked.", "gpt-5");
    assertThat(chat.nextStep().missed()).containsExactly("send_email");
    assertThat(names(chat.tools()))
        .containsExactly("book_flight", "get_weather", "find_order", "send_email");
  }

  @Test
  void aFixedConversationKeepsItsList() throws IOException {
    Conversation<ToolDefinition> chat = restore("fixed.conversation");
    chat.select("refund my order", tools);

    assertThat(names(chat.definitions()))
        .containsExactly("search_tools", "call_tool", "book_flight");
    // A model may have bound its thinking to the schema that call_tool had then.
    assertThat(
            Conversation.restore(selector, chat.save(), tools).definitions().get(1).inputSchema())
        .contains("\"additionalProperties\":true");
  }

  /** Each line has a conversation's third request, and what the release made of it. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void appendedToolsAreRepeatedThoughTheSelectorNowChoosesOthers(int line) throws IOException {
    JsonNode recorded = JSON.readTree(Files.readAllLines(copy("appended.jsonl")).get(line));
    JsonNode request = recorded.get("request");
    String key = request.has("input") ? "input" : "messages";
    request.withArrayProperty(key).addObject().put("role", "assistant").put("content", "Sunny.");
    request.withArrayProperty(key).addObject().put("role", "user").put("content", "Find my order.");
    RequestFilter filter =
        RequestFilter.builder(ToolSelectors.builder().topK(1).pin("find_order").build())
            .mode(RequestFilter.Mode.APPEND)
            .memory(FileVectorStore.open(copy("appended.index")).state().orElseThrow())
            .build();

    JsonNode sent = JSON.readTree(filter.filter(request.toString()).body());

    JsonNode before = recorded.get("sent");
    assertThat(sent.get("tools")).isEqualTo(before.get("tools"));
    assertThat(sent.get(key).valueStream().limit(before.get(key).size()))
        .containsExactlyElementsOf(before.get(key));
    assertThat(sent.get(key).get(sent.get(key).size() - 1).toString()).contains("find_order");
    assertThat(sent.has("thinking")).isFalse();
  }

  private Conversation<ToolDefinition> restore(String name) throws IOException {
    return Conversation.restore(selector, Files.readString(copy(name)), tools);
  }

  private Path copy(String name) throws IOException {
    try (InputStream input = getClass().getResourceAsStream("/released-1a03912/" + name)) {
      Files.copy(requireNonNull(input), folder.resolve(name));
    }
    return folder.resolve(name);
  }

  private static List<String> names(List<ToolDefinition> tools) {
    return tools.stream().map(ToolDefinition::name).toList();
  }
}
