package dev.toolselect.core.syntax;

import static dev.toolselect.core.syntax.SyntaxException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import java.net.URLDecoder;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * One entry of a tool list, in the shapes of MCP, OpenAI, Anthropic, Gemini and Bedrock.
 *
 * <p>Providers keep adding built-in tools, so those are recognised by form, not from a list: the
 * provider knows what they do, so they have no name, or neither a description nor a schema.
 */
public final class ToolShapes {
  /** OpenAI Chat nests a tool under the first two, Bedrock under the third. */
  private static final String[] WRAPPERS = {"function", "custom", "toolSpec"};

  private static final String[] INPUT_SCHEMA = {
    "inputSchema", "input_schema", "parameters", "parametersJsonSchema", "parameters_json_schema"
  };
  private static final String[] OUTPUT_SCHEMA = {
    "outputSchema", "output_schema", "responseJsonSchema", "response_json_schema"
  };
  private static final List<String> FUNCTION_TYPES = List.of("function", "custom");

  private ToolShapes() {}

  /**
   * Returns the entries that an entry groups, or a missing node if it is not a group: Gemini's
   * function declarations, or the tools of an OpenAI namespace or of any other object.
   */
  public static JsonNode members(JsonNode entry) {
    JsonNode declarations = Fields.get(entry, "functionDeclarations", "function_declarations");
    return declarations.isMissingNode() && !hasInputSchema(entry)
        ? Fields.get(entry, "tools")
        : declarations;
  }

  /**
   * Reads an entry that is not a {@linkplain #members group}.
   *
   * @return the tool, or nothing if the entry is built into the provider, as a web search is
   * @throws SyntaxException with no location, if the entry is neither
   */
  public static Optional<ToolDefinition> definition(JsonNode entry) {
    if (!entry.isObject()) {
      throw new SyntaxException("a tool must be an object, but is " + Fields.kind(entry));
    }
    JsonNode tool = unwrap(entry);
    if (isBuiltIn(tool)) {
      return Optional.empty();
    }
    if (!tool.has("name")) {
      throw new SyntaxException("a tool has no \"name\"; " + Fields.describeKeys(tool));
    }
    String name = Fields.text(tool, "name").strip();
    if (name.isEmpty()) {
      throw new SyntaxException("a tool's \"name\" is blank");
    }
    try {
      return Optional.of(read(name, tool));
    } catch (SyntaxException e) {
      throw new SyntaxException("tool " + quote(name) + ": " + e.getMessage());
    }
  }

  /** Flattens a nested tool, so that our extra keys work inside and beside the wrapper. */
  private static JsonNode unwrap(JsonNode entry) {
    for (String wrapper : WRAPPERS) {
      if (entry.get(wrapper) instanceof ObjectNode inner && !entry.hasNonNull("name")) {
        ObjectNode flat = JsonNodeFactory.instance.objectNode();
        flat.setAll((ObjectNode) entry);
        flat.setAll(inner);
        flat.remove(wrapper);
        if (wrapper.equals("toolSpec") && inner.path("inputSchema").has("json")) {
          flat.set("inputSchema", inner.path("inputSchema").get("json"));
        }
        return flat.put("type", "function");
      }
    }
    return entry;
  }

  private static boolean isBuiltIn(JsonNode tool) {
    JsonNode type = tool.path("type");
    if (type.isTextual()) {
      return !FUNCTION_TYPES.contains(type.asText()) && !(tool.has("name") && isDescribed(tool));
    }
    // Gemini and Bedrock have no type: {"googleSearch": {}}, {"cachePoint": {"type": "default"}}.
    if (Fields.get(tool, "mcpServers", "mcp_servers").isArray() && !tool.has("name")) {
      return true; // Gemini's one built-in tool whose settings are a list.
    }
    boolean hasSettings = false;
    for (JsonNode value : tool) {
      if (!value.isNull() && (!value.isObject() || isDescribed(value))) {
        return false;
      }
      hasSettings |= value.isObject();
    }
    return hasSettings && !tool.has("name") && !isDescribed(tool);
  }

  private static boolean isDescribed(JsonNode tool) {
    return tool.hasNonNull("description") || hasInputSchema(tool);
  }

  private static boolean hasInputSchema(JsonNode tool) {
    return Arrays.stream(INPUT_SCHEMA).anyMatch(tool::hasNonNull);
  }

  private static ToolDefinition read(String name, JsonNode tool) {
    JsonNode output = Fields.get(tool, OUTPUT_SCHEMA);
    if (output.isMissingNode() && tool.path("response").isObject()) {
      output = tool.path("response");
    }
    // Categories are compared as labels, so two that look the same must be the same.
    String category = Normalizer.normalize(Fields.text(tool, "category"), Normalizer.Form.NFC);
    return ToolDefinition.builder(name)
        .description(description(tool))
        .inputSchema(schema(Fields.get(tool, INPUT_SCHEMA), "the input schema"))
        .outputSchema(schema(output, "the output schema"))
        .category(category.strip())
        .exampleQueries(Fields.texts(tool, "exampleQueries", "example_queries"))
        .prerequisites(Fields.names(tool, "prerequisites"))
        .hints(hints(tool.path("annotations")))
        .build();
  }

  private static String description(JsonNode tool) {
    String description = Fields.text(tool, "description");
    if (!description.isBlank()) {
      return description;
    }
    String title = Fields.text(tool, "title");
    return title.isBlank() ? Fields.text(tool.path("annotations"), "title") : title;
  }

  private static String schema(JsonNode schema, String role) {
    if (schema.isObject() || schema.isBoolean()) {
      return schema.toString();
    }
    // PHP and Lua write an empty object as [].
    if (schema.isMissingNode() || (schema.isArray() && schema.isEmpty())) {
      return "";
    }
    if (!schema.isTextual()) {
      throw new SyntaxException(role + " must be an object, but is " + Fields.kind(schema));
    }
    return schema.asText().isBlank() ? "" : schemaInText(schema.asText(), role);
  }

  /** Frameworks that hold a schema as a string write it as one. */
  private static String schemaInText(String text, String role) {
    DocumentBuilder builder =
        new DocumentBuilder(role + "'s text", DocumentParser.DEFAULT.maxDepth());
    List<JsonNode> values = JsonSyntax.parse(text, builder).values();
    if (values.size() > 1 || !values.get(0).isObject()) {
      throw new SyntaxException(role + " is text that does not hold one JSON object");
    }
    return values.get(0).toString();
  }

  private static ToolHints hints(JsonNode annotations) {
    ToolHints hints = ToolHints.none();
    hints = hint(hints, ToolHints::withReadOnly, annotations, "readOnlyHint", "read_only_hint");
    hints =
        hint(hints, ToolHints::withDestructive, annotations, "destructiveHint", "destructive_hint");
    hints =
        hint(hints, ToolHints::withIdempotent, annotations, "idempotentHint", "idempotent_hint");
    return hint(hints, ToolHints::withOpenWorld, annotations, "openWorldHint", "open_world_hint");
  }

  /** A hint decides what a risk filter lets through, so an odd one is refused, not dropped. */
  private static ToolHints hint(
      ToolHints hints,
      BiFunction<ToolHints, Boolean, ToolHints> with,
      JsonNode annotations,
      String... spellings) {
    JsonNode value = Fields.get(annotations, spellings);
    if (value.isMissingNode()) {
      return hints;
    }
    if (!value.isBoolean()) {
      throw Fields.wrongKind(spellings[0], "true or false", value);
    }
    return with.apply(hints, value.booleanValue());
  }

  /**
   * Returns what a {@code $ref} points at in its own document: a missing node if that is nothing,
   * or if it points elsewhere.
   */
  public static JsonNode target(JsonNode reference, JsonNode root) {
    String address = reference.path("$ref").asText("");
    if (!address.equals("#") && !address.startsWith("#/")) {
      return MissingNode.getInstance();
    }
    JsonNode target = root.at(address.substring(1));
    try {
      // The address is part of a URI, but few who write one escape it.
      return target.isMissingNode()
          ? root.at(URLDecoder.decode(address.substring(1).replace("+", "%2B"), UTF_8))
          : target;
    } catch (IllegalArgumentException e) {
      return target; // Its percent sign starts no escape.
    }
  }
}
