package dev.toolselect.langchain4j;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.util.RawValue;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.internal.JsonSchemaElementUtils;
import dev.langchain4j.model.chat.request.json.JsonObjectSchema;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.adapter.Declaration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Describes LangChain4j's tool specifications to a selector. */
final class SpecificationConverter {
  private static final long CACHED_CHARACTERS = 32_000_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * Writing a schema is the only costly step. The key is the schema's instance, held weakly, and
   * not the specification's, because the MCP provider's name mapper copies that on every call.
   */
  private static final LoadingCache<Object, String> SCHEMAS =
      Caffeine.newBuilder()
          .weakKeys()
          .maximumWeight(CACHED_CHARACTERS)
          .<Object, String>weigher((schema, json) -> json.length())
          .executor(Runnable::run)
          .build(SpecificationConverter::write);

  private SpecificationConverter() {}

  static ToolDefinition of(ToolSpecification tool) {
    return of(tool, Declaration.NONE);
  }

  /** The specification's metadata has the last word. */
  static ToolDefinition of(ToolSpecification tool, Declaration declaration) {
    Map<String, Object> metadata = tool.metadata();
    ToolDefinition.Builder definition =
        declaration
            .define(tool.name())
            .description(Objects.requireNonNullElse(tool.description(), ""))
            .inputSchema(json(tool.parameters()))
            .outputSchema(json(metadata.get("outputSchema")))
            .hints(hints(metadata));
    if (metadata.get("category") instanceof String category) {
      definition.category(category);
    }
    if (metadata.containsKey("exampleQueries")) {
      definition.exampleQueries(texts(metadata.get("exampleQueries")));
    }
    if (metadata.containsKey("prerequisites")) {
      definition.prerequisites(texts(metadata.get("prerequisites")));
    }
    return definition.build();
  }

  /** Returns one of our own tools as LangChain4j describes it. */
  static ToolSpecification from(ToolDefinition tool) {
    return ToolSpecification.fromJson(
        JSON.createObjectNode()
            .put("name", tool.name())
            .put("description", tool.description())
            .putRawValue("parameters", new RawValue(tool.inputSchema()))
            .toString());
  }

  /** The keys are those of LangChain4j's MCP client. */
  private static ToolHints hints(Map<String, Object> metadata) {
    ToolHints hints = ToolHints.none();
    if (metadata.get("readOnlyHint") instanceof Boolean value) {
      hints = hints.withReadOnly(value);
    }
    if (metadata.get("destructiveHint") instanceof Boolean value) {
      hints = hints.withDestructive(value);
    }
    if (metadata.get("idempotentHint") instanceof Boolean value) {
      hints = hints.withIdempotent(value);
    }
    if (metadata.get("openWorldHint") instanceof Boolean value) {
      hints = hints.withOpenWorld(value);
    }
    return hints;
  }

  private static List<String> texts(@Nullable Object value) {
    if (value instanceof Collection<?> many) {
      return many.stream().filter(String.class::isInstance).map(String.class::cast).toList();
    }
    return value instanceof String one ? List.of(one) : List.of();
  }

  private static String json(@Nullable Object schema) {
    return schema instanceof JsonObjectSchema || schema instanceof Map ? SCHEMAS.get(schema) : "";
  }

  private static String write(Object schema) {
    try {
      if (schema instanceof JsonObjectSchema parameters) {
        if (!Feature.SPECIFICATION_JSON.isPresent()) {
          return JSON.writeValueAsString(JsonSchemaElementUtils.toMap(parameters));
        }
        // LangChain4j's public API writes a schema only as part of a tool.
        String tool = ToolSpecification.builder().name("t").parameters(parameters).build().toJson();
        return JSON.readTree(tool).path("parameters").toString();
      }
      return JSON.writeValueAsString(schema);
    } catch (JsonProcessingException | RuntimeException e) {
      // The tool is still ranked by its name and description, and sent with its own schema.
      return "";
    }
  }
}
