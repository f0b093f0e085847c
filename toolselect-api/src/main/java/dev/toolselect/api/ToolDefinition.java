package dev.toolselect.api;

import static java.util.Objects.requireNonNullElse;

import java.util.Collection;
import java.util.List;

/**
 * A tool that a model can call.
 *
 * <p>Implement this on the class that already holds the tool's handler, and a selection returns
 * those same instances. Otherwise use {@link #builder(String)}.
 *
 * <p>A tool's identity is its name. Its other values may change between selections; a selector
 * notices, and embeds the tool again. The methods are called on every selection, from any thread,
 * so they should return stored values.
 */
public interface ToolDefinition {

  /** Returns the name: not blank, and unique within a list. */
  String name();

  /** Returns what the tool does, as the model reads it. May be empty. */
  String description();

  /** Returns the JSON Schema of the arguments as JSON text, or "" if there is none. */
  default String inputSchema() {
    return "";
  }

  /** Returns the JSON Schema of the result as JSON text, or "" if there is none. */
  default String outputSchema() {
    return "";
  }

  /** Returns the group that the tool belongs to, such as its domain or server, or "" for none. */
  default String category() {
    return "";
  }

  /** Returns things that users say when they need this tool. They help ranking only. */
  default List<String> exampleQueries() {
    return List.of();
  }

  /** Returns the names of the tools that must be sent whenever this one is. */
  default List<String> prerequisites() {
    return List.of();
  }

  /** Returns what the tool says of its own behaviour. */
  default ToolHints hints() {
    return ToolHints.none();
  }

  /**
   * Starts an immutable definition.
   *
   * @param name the tool's name
   * @throws IllegalArgumentException if the name is blank
   */
  static Builder builder(String name) {
    return new Builder(name);
  }

  /** Builds immutable definitions, which are equal when all their values are. Not thread-safe. */
  final class Builder {
    private final String name;
    private String description = "";
    private String inputSchema = "";
    private String outputSchema = "";
    private String category = "";
    private List<String> exampleQueries = List.of();
    private List<String> prerequisites = List.of();
    private ToolHints hints = ToolHints.none();

    private Builder(String name) {
      this.name = Arguments.notBlank(name, "tool name");
    }

    /**
     * Sets every value but the name to that of another tool. A value that is null reads as absent.
     *
     * @param tool the tool to copy
     * @throws NullPointerException if it is null, or a list of it holds null
     */
    public Builder from(ToolDefinition tool) {
      Arguments.present(tool, "tool");
      return description(requireNonNullElse(tool.description(), ""))
          .inputSchema(requireNonNullElse(tool.inputSchema(), ""))
          .outputSchema(requireNonNullElse(tool.outputSchema(), ""))
          .category(requireNonNullElse(tool.category(), ""))
          .exampleQueries(requireNonNullElse(tool.exampleQueries(), List.of()))
          .prerequisites(requireNonNullElse(tool.prerequisites(), List.of()))
          .hints(requireNonNullElse(tool.hints(), ToolHints.none()));
    }

    /**
     * Sets {@link ToolDefinition#description()}.
     *
     * @param description plain text
     * @throws NullPointerException if it is null
     */
    public Builder description(String description) {
      this.description = Arguments.present(description, "description");
      return this;
    }

    /**
     * Sets {@link ToolDefinition#inputSchema()}.
     *
     * @param json JSON Schema, or empty
     * @throws NullPointerException if it is null
     */
    public Builder inputSchema(String json) {
      this.inputSchema = Arguments.present(json, "inputSchema");
      return this;
    }

    /**
     * Sets {@link ToolDefinition#outputSchema()}.
     *
     * @param json JSON Schema, or empty
     * @throws NullPointerException if it is null
     */
    public Builder outputSchema(String json) {
      this.outputSchema = Arguments.present(json, "outputSchema");
      return this;
    }

    /**
     * Sets {@link ToolDefinition#category()}.
     *
     * @param category any name, or empty
     * @throws NullPointerException if it is null
     */
    public Builder category(String category) {
      this.category = Arguments.present(category, "category");
      return this;
    }

    /**
     * Sets {@link ToolDefinition#exampleQueries()}.
     *
     * @param queries requests in the users' words
     * @throws NullPointerException if it is or holds null
     */
    public Builder exampleQueries(Collection<String> queries) {
      this.exampleQueries = Arguments.copy(queries, "exampleQueries");
      return this;
    }

    /**
     * Sets {@link ToolDefinition#prerequisites()}.
     *
     * @param toolNames other tools' names
     * @throws NullPointerException if it is or holds null
     */
    public Builder prerequisites(Collection<String> toolNames) {
      this.prerequisites = Arguments.copy(toolNames, "prerequisites");
      return this;
    }

    /**
     * Sets {@link ToolDefinition#hints()}.
     *
     * @param hints what a call does
     * @throws NullPointerException if it is null
     */
    public Builder hints(ToolHints hints) {
      this.hints = Arguments.present(hints, "hints");
      return this;
    }

    /** Returns the definition. */
    public ToolDefinition build() {
      return new ImmutableToolDefinition(
          name,
          description,
          inputSchema,
          outputSchema,
          category,
          exampleQueries,
          prerequisites,
          hints);
    }
  }
}
