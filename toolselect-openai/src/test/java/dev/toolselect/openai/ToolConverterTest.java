package dev.toolselect.openai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.openai.core.ObjectMappers;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionTool;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.ToolNames;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ToolConverterTest {
  private record Own(String name, String description) implements ToolDefinition {}

  @Test
  void theSchemaIsSentAsWritten() throws Exception {
    String schema =
        """
        {"$defs":{"n":{"maximum":12345678901234567890123,"multipleOf":0.100000000000000000010,\
        "default":null}},"properties":{"é":{"$ref":"#/$defs/n"}},"type":"object"}""";
    List<ToolDefinition> tools =
        List.of(
            ToolDefinition.builder("a").description("b").inputSchema("\uFEFF" + schema).build());

    assertThat(json(OpenAiTools.forChat(tools))).contains("\"b\"", "\"parameters\":" + schema);
    assertThat(json(OpenAiTools.forResponses(tools)))
        .contains("\"b\"", "\"parameters\":" + schema, "\"strict\":false");
  }

  @Test
  void aToolWithoutASchemaOrDescriptionTakesNoArguments() throws Exception {
    assertThat(json(OpenAiTools.forChat(List.of(new Own("ping", null)))))
        .contains("\"parameters\":{\"type\":\"object\",\"properties\":{}}")
        .doesNotContain("description");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{", "[]", "null", "{} {}"})
  void aBadSchemaNamesItsTool(String schema) {
    List<ToolDefinition> tools = List.of(ToolDefinition.builder("bad").inputSchema(schema).build());

    assertThatIllegalArgumentException()
        .isThrownBy(() -> OpenAiTools.forChat(tools))
        .withMessageContaining("'bad' must be a JSON object");
  }

  @Test
  void namesAreLegalAndMapBack() {
    List<Own> tools =
        List.of("fs_read", "fs.read", "fs/read", "天気", "x".repeat(128)).stream()
            .map(name -> new Own(name, ""))
            .toList();
    List<String> sent = OpenAiTools.forChat(tools).stream().map(ToolConverterTest::name).toList();

    assertThat(sent).allMatch(name -> name.matches("[a-zA-Z0-9_-]{1,64}")).startsWith("fs_read");
    assertThat(sent).map(name -> OpenAiTools.find(tools, name).orElseThrow()).isEqualTo(tools);
    assertThat(OpenAiTools.find(tools, "made_up")).isEmpty();
  }

  @Test
  void aCollisionIsRefused() {
    String legal = ToolNames.legal("fs.read");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> OpenAiTools.forChat(List.of(new Own("fs.read", ""), new Own(legal, ""))))
        .withMessageContaining(legal);
  }

  @Test
  void theSelectorSeesTheToolsOwnName() {
    List<ChatCompletionTool> tools =
        OpenAiTools.forChat(List.of(new Own("fs.erase", "Erase."), new Own("db.erase", "Erase.")));
    var params =
        ChatCompletionCreateParams.builder()
            .model("m")
            .addUserMessage("erase")
            .tools(tools)
            .build();

    assertThat(OpenAiTools.filter(Shop.bestOne().exclude("db.*").build(), params).tools())
        .contains(tools.subList(0, 1));
  }

  private static String name(ChatCompletionTool tool) {
    return tool.asFunction().function().name();
  }

  private static String json(Object value) throws Exception {
    return ObjectMappers.jsonMapper().writeValueAsString(value);
  }
}
