package dev.toolselect.openai;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.openai.core.JsonValue;
import com.openai.models.FunctionDefinition;
import com.openai.models.FunctionParameters;
import com.openai.models.chat.completions.ChatCompletionFunctionTool;
import com.openai.models.chat.completions.ChatCompletionTool;
import com.openai.models.responses.FunctionTool;
import com.openai.models.responses.Tool;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.request.ToolNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** Turns definitions into the SDK's tools. */
final class ToolConverter {
  private static final ObjectMapper EXACT =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private ToolConverter() {}

  static <T> List<T> all(
      Collection<? extends ToolDefinition> tools, BiFunction<String, ToolDefinition, T> convert) {
    List<ToolDefinition> copies =
        Checks.present(tools, "tools").stream().map(ToolConverter::copy).toList();
    Map<String, ToolDefinition> bySentName = new LinkedHashMap<>();
    for (ToolDefinition tool : copies) {
      String name = ToolNames.legal(tool.name());
      if (bySentName.put(name, tool) != null) {
        throw new IllegalArgumentException("two tools would be sent as " + name + "; rename one");
      }
    }
    List<T> converted = new ArrayList<>();
    bySentName.forEach(
        (name, tool) -> {
          T sdkTool = convert.apply(name, tool);
          SdkFilter.remember(sdkTool, tool);
          converted.add(sdkTool);
        });
    return List.copyOf(converted);
  }

  static ChatCompletionTool chatTool(String name, ToolDefinition tool) {
    FunctionDefinition.Builder function =
        FunctionDefinition.builder()
            .name(name)
            .parameters(FunctionParameters.builder().additionalProperties(schema(tool)).build());
    if (!tool.description().isEmpty()) {
      function.description(tool.description());
    }
    return ChatCompletionTool.ofFunction(
        ChatCompletionFunctionTool.builder().function(function.build()).build());
  }

  static Tool responsesTool(String name, ToolDefinition tool) {
    FunctionTool.Builder function =
        FunctionTool.builder()
            .name(name)
            .parameters(
                FunctionTool.Parameters.builder().additionalProperties(schema(tool)).build())
            .strict(false);
    if (!tool.description().isEmpty()) {
      function.description(tool.description());
    }
    return Tool.ofFunction(function.build());
  }

  /** The cache must not hold the application's object, which may hold the SDK's tool in turn. */
  private static ToolDefinition copy(ToolDefinition tool) {
    return ToolDefinition.builder(requireNonNull(tool, "tools must not contain null").name())
        .from(tool)
        .build();
  }

  /** The service rejects a schema without a type or properties, which MCP servers often omit. */
  private static Map<String, JsonValue> schema(ToolDefinition tool) {
    Map<String, JsonValue> schema = new LinkedHashMap<>();
    parse(tool).forEachEntry((key, value) -> schema.put(key, JsonValue.fromJsonNode(value)));
    schema.putIfAbsent("type", JsonValue.from("object"));
    schema.putIfAbsent("properties", JsonValue.from(Map.of()));
    return schema;
  }

  private static ObjectNode parse(ToolDefinition tool) {
    String text = tool.inputSchema().replaceFirst("^\uFEFF", "");
    String problem = "the inputSchema of the tool '" + tool.name() + "' must be a JSON object";
    try {
      if (EXACT.readTree(text.isBlank() ? "{}" : text) instanceof ObjectNode schema) {
        return schema;
      }
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(problem + ": " + e.getOriginalMessage(), e);
    }
    throw new IllegalArgumentException(problem + ", or empty for no arguments");
  }
}
