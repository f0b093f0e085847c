package dev.toolselect.core.delivery;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * {@code search_tools} and {@code call_tool}, through which a model reaches the tools that it was
 * not sent. Tools are passed by the names that the model knows.
 */
public final class MetaTools {

  public static final String SEARCH = "search_tools";
  public static final String CALL = "call_tool";

  private static final String QUERY_SCHEMA =
      """
      {"type":"object","properties":{"query":{"type":"string",\
      "description":"What the tool should do, in plain words"}},\
      "required":["query"],"additionalProperties":false}""";

  /** The search whose finds join the model's list. */
  public static final ToolDefinition ADDING_SEARCH =
      ToolDefinition.builder(SEARCH)
          .description(
              "Finds more tools. You have been given only some of those that exist, so call this"
                  + " before you conclude that something cannot be done.")
          .inputSchema(QUERY_SCHEMA)
          .build();

  /**
   * The two tools that go before a steady list. The arguments are a text, because strict schemas
   * and Gemini's allow no object of unknown properties.
   */
  public static final List<ToolDefinition> STEADY =
      List.of(
          ToolDefinition.builder(SEARCH)
              .description(
                  "Finds more tools and returns their schemas. You have been given only some of"
                      + " those that exist, so call this before you conclude that something cannot"
                      + " be done. Run what you find with call_tool.")
              .inputSchema(QUERY_SCHEMA)
              .build(),
          ToolDefinition.builder(CALL)
              .description("Runs a tool that search_tools returned.")
              .inputSchema(
                  """
                  {"type":"object","properties":{\
                  "name":{"type":"string","description":"The tool's exact name"},\
                  "arguments":{"type":"string",\
                  "description":"A JSON object, as the tool's inputSchema says"}},\
                  "required":["name","arguments"],"additionalProperties":false}""")
              .build());

  /**
   * What a call of {@code call_tool} asks for.
   *
   * @param arguments checked, and a JSON object
   * @param refusal what to tell the model if nothing may run, and otherwise ""
   */
  public record Call(String name, String arguments, String refusal) {

    public boolean mayRun() {
      return refusal.isEmpty();
    }
  }

  private static final String ADDED = "Added to your tools, the best match first: ";

  /** A refusal repeats a schema of up to this many characters. A search gives any whole. */
  private static final int SCHEMA_REPEATED = 8 << 10;

  private static final String HOW_TO_CALL =
      "Nothing was run. Call call_tool with {\"name\": \"the tool's name\", \"arguments\": \"{...}\"}"
          + " and no other keys.";

  /** Numbers reach the tool with all the digits that the model wrote. */
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private MetaTools() {}

  /** Returns whether one of the application's tools has the name of either. */
  public static boolean clashWith(Collection<String> names) {
    return names.contains(SEARCH) || names.contains(CALL);
  }

  /** Refuses tools beside which the two cannot be sent. */
  public static void checkNames(Collection<String> names) {
    if (clashWith(names)) {
      throw new IllegalArgumentException(
          "a tool is already named %s, which a fixed list needs; rename it"
              .formatted(names.contains(SEARCH) ? SEARCH : CALL));
    }
  }

  /** Starts the request for a call of {@code search_tools}. Bad arguments give a blank query. */
  public static SelectionRequest.Builder query(String arguments) {
    JsonNode query = parse(arguments).path("query");
    return SelectionRequest.builder(query.isTextual() ? query.asText() : "");
  }

  /** Returns the result of a search whose finds the model runs through {@code call_tool}. */
  public static String withSchemas(Search search, Map<String, ? extends ToolDefinition> tools) {
    ArrayNode found = JSON.createArrayNode();
    for (String name : search.names()) {
      ToolDefinition tool = Objects.requireNonNull(tools.get(name));
      found
          .addObject()
          .put("name", name)
          .put("description", description(tool))
          .putRawValue("inputSchema", new RawValue(shownSchema(tool)));
    }
    List<String> lines = new ArrayList<>(search.notes());
    if (!found.isEmpty()) {
      lines.addAll(
          List.of("Run these with " + CALL + ". The best match is first.", found.toString()));
    }
    return String.join("\n", lines);
  }

  /** Returns a tool's description, cut to what an answer can hold beside a schema. */
  public static String description(ToolDefinition tool) {
    return Excerpt.start(tool.description(), Search.BUDGET / 4);
  }

  /** Returns a tool's schema. One that no answer can hold loses its deepest levels. */
  public static String shownSchema(ToolDefinition tool) {
    JsonNode schema = schema(tool);
    for (int depth = 16; schema.toString().length() > Search.BUDGET; depth -= 2) {
      cutAt(depth, schema);
    }
    return schema.toString();
  }

  private static void cutAt(int depth, JsonNode schema) {
    if (depth > 0) {
      schema.forEach(child -> cutAt(depth - 1, child));
    } else if (schema instanceof ObjectNode object) {
      // Only a short type stays, so that the loop above ends at the root.
      object
          .properties()
          .removeIf(
              field ->
                  !field.getKey().equals("type") || field.getValue().toString().length() > 100);
    }
  }

  /** Returns the result of a search, of whose finds some have joined the model's list. */
  public static String withNames(Search search, List<String> added) {
    List<String> lines = new ArrayList<>(search.notes());
    if (!added.isEmpty()) {
      lines.add(0, ADDED + String.join(", ", added) + ".");
    } else if (!search.names().isEmpty()) {
      lines.add(0, "No more tools can be added. Use those that you have.");
    }
    return String.join("\n", lines);
  }

  /**
   * Returns the names that a stored result lists, if it is such a search's. They are not trusted.
   */
  public static List<String> addedBy(String toolName, String result) {
    String line = result.lines().findFirst().orElse("");
    return toolName.equals(SEARCH) && line.startsWith(ADDED) && line.endsWith(".")
        ? Stream.of(line.substring(ADDED.length(), line.length() - 1).split(", ", -1))
            .limit(Search.MOST)
            .toList()
        : List.of();
  }

  /**
   * Reads a call of {@code call_tool}. An excluded tool gets the answer of one that does not exist.
   */
  public static Call call(
      ToolSelector selector, String arguments, Map<String, ? extends ToolDefinition> tools) {
    JsonNode call = parse(arguments);
    // A stray key is most likely an argument, without which the tool would do something else.
    if (!call.path("name").isTextual() || call.size() > (call.has("arguments") ? 2 : 1)) {
      return new Call("", "", HOW_TO_CALL);
    }
    String name = call.path("name").asText();
    ToolDefinition tool = tools.get(name);
    if (tool == null
        || selector.admitted(List.<ToolDefinition>copyOf(tools.values())).stream()
            .noneMatch(admitted -> admitted.name().equals(tool.name()))) {
      return new Call(
          name,
          "",
          "Nothing was run: %s is not a tool that you can call. Find one with %s."
              .formatted(Excerpt.quoted(name), SEARCH));
    }
    JsonNode given = call.path("arguments");
    boolean none = !call.hasNonNull("arguments") || (given.isTextual() && given.asText().isBlank());
    JsonNode values = none ? parse("{}") : given.isTextual() ? parse(given.asText()) : given;
    JsonNode schema = schema(tool);
    List<String> problems =
        values.isObject()
            ? ArgumentCheck.problems(schema, values)
                .orElse(List.of("arguments is too large or too deeply nested to check"))
            : List.of("arguments must be a JSON object");
    if (problems.isEmpty()) {
      return new Call(name, values.toString(), "");
    }
    String text = schema.toString();
    return new Call(
        name,
        "",
        "%s was not run: %s. Call %s again with arguments that fit its inputSchema%s"
            .formatted(
                name,
                String.join("; ", problems),
                CALL,
                text.length() <= SCHEMA_REPEATED ? ": " + text : "."));
  }

  /**
   * Returns what is wrong with a call's arguments, if anything. What cannot be checked is left to
   * the tool.
   */
  public static Optional<String> fault(ToolDefinition tool, Map<String, Object> arguments) {
    try {
      return ArgumentCheck.problems(schema(tool), JSON.valueToTree(arguments))
          .filter(problems -> !problems.isEmpty())
          .map(problems -> String.join("; ", problems));
    } catch (IllegalArgumentException e) {
      return Optional.empty(); // They are no JSON values.
    }
  }

  private static JsonNode schema(ToolDefinition tool) {
    JsonNode schema = parse(tool.inputSchema());
    return schema.isObject() ? schema : JSON.createObjectNode().put("type", "object");
  }

  private static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (JsonProcessingException | NumberFormatException e) {
      return MissingNode.getInstance();
    }
  }
}
