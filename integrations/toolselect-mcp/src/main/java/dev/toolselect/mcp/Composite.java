package dev.toolselect.mcp;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Chain;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * One tool that makes several calls of a catalog's tools. Add it with {@link
 * McpCatalog.Builder#composite}. Immutable.
 *
 * <p>In a call's arguments, {@code {{query}}} stands for a parameter, and {@code
 * {{notes.hits.0.path}}} for a part of the result of the call named {@code notes}. A result is read
 * as its structured content, or else as the JSON of its text. A reference that is a whole value
 * keeps its type. Calls that do not depend on each other run at once, and one that fails skips
 * those that need it.
 *
 * <p>The answer is a JSON object that has, under each call's name, its {@code result} or its {@code
 * error}. It is an error itself only if no call worked.
 */
public final class Composite {
  final Tool tool;
  final Chain chain;
  private final Map<String, Map<String, Object>> parameters;
  private final List<String> required;

  private Composite(Builder builder) {
    parameters = new LinkedHashMap<>(builder.parameters);
    required = List.copyOf(builder.required);
    Set<String> names = new HashSet<>(parameters.keySet());
    names.addAll(builder.calls.keySet());
    chain = new Chain(builder.calls, names, true);
    tool =
        Tool.builder(
                builder.name,
                Json.object("type", "object", "properties", parameters, "required", required))
            .description(builder.description)
            .build();
  }

  /**
   * Starts one.
   *
   * @param name the tool's name in the catalog
   * @param description what it is ranked by, and what the model reads
   */
  public static Builder builder(String name, String description) {
    return new Builder(OwnTool.checked(name), Checks.present(description, "description"));
  }

  /** Runs the calls, given the name under which a catalog has each tool. */
  CallToolResult run(ToolCall call, McpCatalog catalog, UnaryOperator<String> names) {
    Map<String, Object> given = new HashMap<>();
    for (Map.Entry<String, Map<String, Object>> parameter : parameters.entrySet()) {
      Object value =
          call.arguments().getOrDefault(parameter.getKey(), parameter.getValue().get("default"));
      if (value != null) {
        given.put(parameter.getKey(), value);
      } else if (required.contains(parameter.getKey())) {
        return SdkTools.error(
            tool.name()
                + " was not run: the argument "
                + Excerpt.quoted(parameter.getKey())
                + " is missing.");
      }
    }
    Map<String, CallToolResult> results;
    try {
      results =
          chain.run(
              given,
              (name, step, progress) ->
                  catalog.call(
                      call.withName(names.apply(step.tool()))
                          .withArguments(Json.members(step.arguments()))
                          .withProgress(progress)),
              call.progress().orElse(null));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return SdkTools.error(tool.name() + " was cancelled.");
    }
    Map<String, Object> answer = new LinkedHashMap<>();
    results.forEach(
        (name, result) ->
            answer.put(
                name,
                Boolean.TRUE.equals(result.isError())
                    ? Json.object("error", Chain.textOf(result))
                    : Json.object("result", Chain.readings(result).get(0))));
    CallToolResult.Builder all =
        CallToolResult.builder().addTextContent(Json.sdkText(answer)).structuredContent(answer);
    results.values().stream()
        .flatMap(result -> result.content().stream())
        .filter(block -> !(block instanceof TextContent))
        .forEach(all::addContent);
    return all.isError(
            results.values().stream().allMatch(result -> Boolean.TRUE.equals(result.isError())))
        .build();
  }

  /** A composite's parameters and calls. Null arguments throw. Not thread-safe. */
  public static final class Builder {
    private final String name;
    private final String description;
    private final Map<String, Map<String, Object>> parameters = new LinkedHashMap<>();
    private final List<String> required = new ArrayList<>();
    private final Map<String, Chain.Step> calls = new LinkedHashMap<>();

    private Builder(String name, String description) {
      this.name = name;
      this.description = description;
    }

    /**
     * Adds a parameter. It is required unless its schema has a {@code default}, or {@code
     * "required": false}. An argument that is only a reference to a missing one is left out.
     *
     * @param name what references call it
     * @param schema its JSON Schema
     * @throws IllegalArgumentException if the name is taken
     */
    public Builder parameter(String name, Map<String, ?> schema) {
      Map<String, Object> own = new LinkedHashMap<>(Checks.present(schema, "schema"));
      boolean optional =
          own.remove("required", false)
              || (!own.remove("required", true) && own.containsKey("default"));
      parameters.put(unused(name), own);
      required.addAll(optional ? List.of() : List.of(name));
      return this;
    }

    /**
     * Adds a call.
     *
     * @param name what references and the answer call it
     * @param tool the tool's name in the catalog
     * @param arguments JSON values, whose texts may hold references
     * @throws IllegalArgumentException if the name is taken
     */
    public Builder call(String name, String tool, Map<String, ?> arguments) {
      calls.put(
          unused(name),
          new Chain.Step(
              Checks.present(tool, "tool"),
              new LinkedHashMap<>(Checks.present(arguments, "arguments"))));
      return this;
    }

    private String unused(String name) {
      if (parameters.containsKey(Checks.present(name, "name")) || calls.containsKey(name)) {
        throw new IllegalArgumentException(
            "two parameters or calls are named " + Excerpt.quoted(name));
      }
      return name;
    }

    /**
     * Returns the composite.
     *
     * @throws IllegalArgumentException for a cycle, a reference to an unknown name, or more than 16
     *     calls
     */
    public Composite build() {
      return new Composite(this);
    }
  }
}
