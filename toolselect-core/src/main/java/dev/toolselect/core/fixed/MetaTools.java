package dev.toolselect.core.fixed;

import static dev.toolselect.api.Fallback.Reason.UNREADABLE_QUERY;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * {@code search_tools} and {@code call_tool}, through which a model reaches the tools that are not
 * in its fixed list. Tools are passed by the names that the model knows.
 */
public final class MetaTools {
  public static final String SEARCH = "search_tools";
  public static final String CALL = "call_tool";
  public static final String NOTHING_FOUND =
      "No further tool matches. Use one that you have, or search with other words.";
  public static final String QUERY_SCHEMA =
      """
      {"type":"object","properties":{"query":{"type":"string",\
      "description":"What the tool should do, in plain words"}},\
      "required":["query"],"additionalProperties":false}""";

  /** The two tools. They go first, in this order. */
  public static final List<ToolDefinition> DEFINITIONS =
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
                  "arguments":{"type":"object","additionalProperties":true,\
                  "description":"As the tool's inputSchema says"}},"required":["name"]}""")
              .build());

  private static final int FOUND_BY_RANK = 5;
  public static final int FOUND_AT_MOST = 10;

  /** A refusal repeats a schema of up to this many characters. A search gives any whole. */
  private static final int SCHEMA_REPEATED = 8 << 10;

  private static final String HOW_TO_CALL =
      "Nothing was run. Call call_tool with {\"name\": \"the tool's name\", \"arguments\": {...}}"
          + " and no other keys.";

  /** Numbers reach the tool with all the digits that the model wrote. */
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private MetaTools() {}

  /**
   * Checks that the two tools can be sent beside those of these names.
   *
   * @throws IllegalArgumentException if one has the name of either
   */
  public static void checkNames(Collection<String> names) {
    for (String name : List.of(SEARCH, CALL)) {
      if (names.contains(name)) {
        throw new IllegalArgumentException(
            "a tool is already named " + name + ", which a fixed list needs; rename it");
      }
    }
  }

  /** Starts the request of a search: the best few tools, with what the selector adds to them. */
  public static SelectionRequest.Builder searchFor(String query) {
    return SelectionRequest.builder(query).topK(FOUND_BY_RANK).maxTools(FOUND_AT_MOST);
  }

  /** Answers a search's arguments with the function, or tells the model what to send. */
  public static String withQuery(String arguments, UnaryOperator<String> answer) {
    JsonNode query = parse(arguments).path("query");
    return query.isTextual() && !Excerpt.isBlank(query.asText())
        ? answer.apply(query.asText())
        : "Nothing was searched. Call " + SEARCH + " with {\"query\": \"what you need to do\"}.";
  }

  /** Returns the tools that answer a search, and not those that any query would have got. */
  public static List<String> finds(Selection<?> search) {
    if (search.fallback().filter(why -> why.reason() == UNREADABLE_QUERY).isPresent()) {
      return List.of();
    }
    return search.details().stream()
        .filter(tool -> tool.reason() != Reason.NO_MATCH && tool.reason() != Reason.GENERAL_PURPOSE)
        .map(SelectedTool::name)
        .toList();
  }

  /**
   * Answers {@code search_tools} with the schemas of the best tools that are not in the list.
   *
   * @param attributes for the selector's rankers
   */
  public static String search(
      ToolSelector selector,
      String arguments,
      Map<String, ? extends ToolDefinition> tools,
      Set<String> listed,
      Map<String, Object> attributes) {
    List<ToolDefinition> others = new ArrayList<>();
    Map<String, Map.Entry<String, ToolDefinition>> byOwnName = new HashMap<>();
    tools.forEach(
        (name, tool) -> {
          if (!listed.contains(name)) {
            others.add(tool);
            byOwnName.put(tool.name(), Map.entry(name, tool));
          }
        });
    return withQuery(
        arguments,
        query -> {
          SelectionRequest.Builder request = searchFor(query);
          attributes.forEach(request::attribute);
          ArrayNode found = JSON.createArrayNode();
          finds(selector.select(request.build(), others)).stream()
              .map(byOwnName::get)
              .forEach(
                  tool ->
                      found
                          .addObject()
                          .put("name", tool.getKey())
                          .put("description", tool.getValue().description())
                          .set("inputSchema", schema(tool.getValue())));
          return found.isEmpty()
              ? NOTHING_FOUND
              : "Run these with " + CALL + ". The best match is first.\n" + found;
        });
  }

  /**
   * Answers {@code call_tool}. An excluded tool gets the answer of one that does not exist.
   *
   * @param run takes the tool's name and its checked arguments, a JSON object
   * @param refuse takes what to tell the model if nothing may run
   */
  public static <R> R call(
      ToolSelector selector,
      String arguments,
      Map<String, ? extends ToolDefinition> tools,
      BiFunction<String, String, R> run,
      Function<String, R> refuse) {
    JsonNode call = parse(arguments);
    // A stray key is most likely an argument, without which the tool would do something else.
    if (!call.path("name").isTextual() || call.size() > (call.has("arguments") ? 2 : 1)) {
      return refuse.apply(HOW_TO_CALL);
    }
    String name = call.path("name").asText();
    ToolDefinition tool = tools.get(name);
    if (tool == null
        || selector.admitted(List.<ToolDefinition>copyOf(tools.values())).stream()
            .noneMatch(admitted -> admitted.name().equals(tool.name()))) {
      return refuse.apply(
          "Nothing was run: %s is not a tool that you can call. Find one with %s."
              .formatted(Excerpt.quoted(name), SEARCH));
    }
    JsonNode given = call.hasNonNull("arguments") ? call.path("arguments") : parse("{}");
    // Models often write an object whose properties are not declared as JSON text.
    JsonNode values = given.isTextual() ? parse(given.asText()) : given;
    JsonNode schema = schema(tool);
    List<String> problems =
        values.isObject()
            ? ArgumentCheck.problems(schema, values)
            : List.of("arguments must be a JSON object");
    if (problems.isEmpty()) {
      return run.apply(name, values.toString());
    }
    String text = schema.toString();
    return refuse.apply(
        "%s was not run: %s. Call %s again with arguments that fit its inputSchema%s"
            .formatted(
                name,
                String.join("; ", problems),
                CALL,
                text.length() <= SCHEMA_REPEATED ? ": " + text : "."));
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
