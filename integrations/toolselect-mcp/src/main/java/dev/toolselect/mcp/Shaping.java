package dev.toolselect.mcp;

import dev.toolselect.core.Risk;
import dev.toolselect.core.admit.NamePattern;
import dev.toolselect.core.request.ToolNames;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which tools a catalog has, and how they look and are called. Immutable.
 *
 * <p>A pattern covers a whole name, with {@code *} for any run of characters and {@code ?} for one.
 * It is tried on {@code server__tool} and on any name that the tool is given. Unlike a selector's
 * exclusions, these are enforced: a tool that is left out cannot be called.
 */
public final class Shaping {
  /** Runs around each call, on the caller's thread. */
  @FunctionalInterface
  public interface Hook {
    /**
     * Returns the call's result. It may change the arguments, change the result, or refuse by not
     * proceeding. It sees the call as the model made it, without hidden parameters' values. If it
     * throws, the call fails.
     */
    CallToolResult around(ToolCall call, Function<ToolCall, CallToolResult> proceed);
  }

  record Rule(NamePattern tools, Consumer<Edits> edit) {}

  final @Nullable String server;
  final List<NamePattern> includes;
  final List<NamePattern> excludes;
  final Risk maxRisk;
  final List<Rule> rules;
  final List<Hook> hooks;

  private Shaping(Builder builder) {
    server = builder.server;
    includes = List.copyOf(builder.includes);
    excludes = List.copyOf(builder.excludes);
    maxRisk = builder.maxRisk;
    rules = List.copyOf(builder.rules);
    hooks = List.copyOf(builder.hooks);
  }

  /** Starts a shaping that changes nothing. */
  public static Builder builder() {
    return new Builder();
  }

  /** Each method adds to earlier calls, and a later rule wins. Not thread-safe. */
  public static final class Builder {
    private final List<NamePattern> includes = new ArrayList<>();
    private final List<NamePattern> excludes = new ArrayList<>();
    private final List<Rule> rules = new ArrayList<>();
    private final List<Hook> hooks = new ArrayList<>();
    private Risk maxRisk = Risk.DESTRUCTIVE;

    private @Nullable String server;

    private Builder() {}

    /**
     * Leaves other servers' tools as they are. Patterns are then tried on this server's own names,
     * without {@code server__}, and on the names that this shaping gives.
     */
    public Builder onlyFor(String server) {
      this.server = present(server, "server");
      return this;
    }

    /** Keeps only the tools that match one of the patterns. */
    public Builder include(String... patterns) {
      Stream.of(patterns).map(Builder::pattern).forEach(includes::add);
      return this;
    }

    /** Leaves out the tools that match one of the patterns. */
    public Builder exclude(String... patterns) {
      Stream.of(patterns).map(Builder::pattern).forEach(excludes::add);
      return this;
    }

    /** Keeps only tools up to this {@linkplain Risk#of risk}, which trusts the servers' hints. */
    public Builder maxRisk(Risk risk) {
      maxRisk = present(risk, "risk");
      return this;
    }

    /** Has a gateway list the matching tools without a search. */
    public Builder alwaysExpose(String... patterns) {
      Stream.of(patterns).forEach(pattern -> rule(pattern, edits -> edits.alwaysExposed = true));
      return this;
    }

    /** Gives one tool another name, unless a different tool has that. The old one stops working. */
    public Builder rename(String tool, String newName) {
      if (!ToolNames.legal(present(newName, "newName")).equals(newName)) {
        throw new IllegalArgumentException(
            "a new name must be 1 to 64 letters, digits, _ and -, not starting with a digit or -, but is \""
                + newName
                + '"');
      }
      if (present(tool, "tool").contains("*") || tool.contains("?")) {
        throw new IllegalArgumentException(
            "rename takes one tool's name, but \"" + tool + "\" is a pattern");
      }
      return rule(tool, edits -> edits.name = newName);
    }

    /** Replaces descriptions. In the text, <code>{original}</code> stands for the one replaced. */
    public Builder describe(String pattern, String description) {
      present(description, "description");
      return rule(pattern, edits -> edits.description = description);
    }

    /**
     * Takes a top-level parameter out of the schema, and drops any value that a caller gives it.
     * The server gets its {@linkplain #defaultParameter default}, if it has one here.
     */
    public Builder hideParameter(String pattern, String parameter) {
      present(parameter, "parameter");
      return rule(pattern, edits -> edits.parameters.hide(parameter));
    }

    /** Shows a parameter under another name. Other rules here still use the old one. */
    public Builder renameParameter(String pattern, String parameter, String newName) {
      present(parameter, "parameter");
      present(newName, "newName");
      return rule(pattern, edits -> edits.parameters.rename(parameter, newName));
    }

    /** Makes a parameter optional, and sends this JSON value when a call leaves it out. */
    public Builder defaultParameter(String pattern, String parameter, Object value) {
      present(parameter, "parameter");
      present(value, "value");
      return rule(pattern, edits -> edits.parameters.setDefault(parameter, value));
    }

    /** Adds a hook. The first one added is the outermost. */
    public Builder hook(Hook hook) {
      hooks.add(present(hook, "hook"));
      return this;
    }

    /** Returns the shaping. */
    public Shaping build() {
      return new Shaping(this);
    }

    private Builder rule(String pattern, Consumer<Edits> edit) {
      rules.add(new Rule(pattern(pattern), edit));
      return this;
    }

    private static NamePattern pattern(String pattern) {
      return new NamePattern(present(pattern, "a pattern"));
    }

    private static <T> T present(T value, String parameter) {
      return Objects.requireNonNull(value, parameter + " must not be null");
    }
  }
}
