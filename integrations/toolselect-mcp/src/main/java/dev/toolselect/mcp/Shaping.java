package dev.toolselect.mcp;

import dev.toolselect.core.Risk;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.request.ToolNames;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which tools a catalog has, and how they look and are called. Immutable.
 *
 * <p>A pattern covers a whole name, with {@code *} for any run of characters and {@code ?} for one.
 * It is tried on {@code server__tool} and on any name that the tool is given. A pattern that
 * {@linkplain Builder#exclude excludes} or {@linkplain Builder#hideParameter hides} also ignores
 * case, separators and prefixes, as a selector's exclusions do. Unlike those, a shaping is
 * enforced: a tool that is left out cannot be called.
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

  /** A pattern as it was written, and its test. */
  record Pattern(String text, Predicate<KnownNames> matches) {}

  record Rule(Predicate<KnownNames> tools, Consumer<ToolOverrides> edit) {}

  record HiddenParameter(String pattern, Predicate<KnownNames> tools, String name) {}

  final @Nullable String server;
  final List<Predicate<KnownNames>> includes;
  final Predicate<KnownNames> excluded;
  final List<HiddenParameter> hidden;
  final Set<String> newNames;
  final Risk maxRisk;
  final List<Rule> rules;
  final List<Hook> hooks;

  /** The patterns to warn of if they match nothing. Each is removed when it has been judged. */
  final Set<Pattern> unjudged = ConcurrentHashMap.newKeySet();

  /** What has been warned of, so that a new list of tools does not repeat it. */
  final Set<String> reported = ConcurrentHashMap.newKeySet();

  final List<String> awaitedServers;

  private Shaping(Builder builder) {
    server = builder.server;
    includes = List.copyOf(builder.includes);
    excluded = KnownNames.bannedBy(builder.excludes);
    hidden = List.copyOf(builder.hidden);
    newNames = Set.copyOf(builder.newNames);
    maxRisk = builder.maxRisk;
    rules = List.copyOf(builder.rules);
    hooks = List.copyOf(builder.hooks);
    awaitedServers = builder.awaitedServers;
    if (!awaitedServers.isEmpty()) {
      unjudged.addAll(builder.patterns);
    }
  }

  /** Starts a shaping that changes nothing. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Each method adds to earlier calls, and a later rule wins. Null arguments throw. Not
   * thread-safe.
   */
  public static final class Builder {
    private final List<Predicate<KnownNames>> includes = new ArrayList<>();
    private final List<String> excludes = new ArrayList<>();
    private final List<HiddenParameter> hidden = new ArrayList<>();
    private final Set<String> newNames = new HashSet<>();
    private final List<Rule> rules = new ArrayList<>();
    private final List<Hook> hooks = new ArrayList<>();
    private final List<Pattern> patterns = new ArrayList<>();
    private List<String> awaitedServers = List.of();
    private Risk maxRisk = Risk.DESTRUCTIVE;

    private @Nullable String server;

    private Builder() {}

    /**
     * Leaves other servers' tools as they are. Patterns are then tried on this server's own names,
     * without {@code server__}, and on the names that this shaping gives.
     *
     * @param server its name in the catalog
     */
    public Builder onlyFor(String server) {
      this.server = Checks.present(server, "server");
      return this;
    }

    /**
     * Keeps only the tools that match one of the patterns.
     *
     * @param patterns for whole names
     * @throws IllegalArgumentException if one is blank
     */
    public Builder include(String... patterns) {
      Stream.of(patterns).map(this::exact).forEach(includes::add);
      return this;
    }

    /**
     * Leaves out the tools that match one of the patterns, in any spelling of any of their names.
     *
     * @param patterns for whole names
     * @throws IllegalArgumentException if one is blank
     */
    public Builder exclude(String... patterns) {
      Stream.of(patterns).forEach(this::ban);
      excludes.addAll(List.of(patterns));
      return this;
    }

    /**
     * Keeps only tools up to this {@linkplain Risk#of risk}, which trusts the servers' hints.
     *
     * @param risk the highest to keep; by default all are kept
     */
    public Builder maxRisk(Risk risk) {
      maxRisk = Checks.present(risk, "risk");
      return this;
    }

    /**
     * Has a gateway list the matching tools without a search.
     *
     * @param patterns for whole names
     * @throws IllegalArgumentException if one is blank
     */
    public Builder alwaysExpose(String... patterns) {
      Stream.of(patterns)
          .forEach(pattern -> rule(pattern, overrides -> overrides.alwaysExposed = true));
      return this;
    }

    /**
     * Gives one tool another name, unless a different tool has that. The old one stops working.
     *
     * @param tool its present name
     * @param newName 1 to 64 letters, digits, _ and -, not starting with a digit or -
     * @throws IllegalArgumentException if the tool is blank or a pattern, or the new name is
     *     illegal
     */
    public Builder rename(String tool, String newName) {
      if (!ToolNames.legal(Checks.present(newName, "newName")).equals(newName)) {
        String rule = "1 to 64 letters, digits, _ and -, not starting with a digit or -";
        throw new IllegalArgumentException(
            "a new name must be " + rule + ", but is \"" + newName + '"');
      }
      if (Checks.present(tool, "tool").contains("*") || tool.contains("?")) {
        throw new IllegalArgumentException(
            "rename takes one tool's name, but \"" + tool + "\" is a pattern");
      }
      newNames.add(newName);
      return rule(tool, overrides -> overrides.name = newName);
    }

    /**
     * Replaces descriptions. In the text, <code>{original}</code> stands for the one replaced.
     *
     * @param pattern the tools to change
     * @param description the new text
     * @throws IllegalArgumentException if the pattern is blank
     */
    public Builder describe(String pattern, String description) {
      Checks.present(description, "description");
      return rule(pattern, overrides -> overrides.description = description);
    }

    /**
     * Takes a top-level parameter out of the schema, and drops any value that a caller gives it.
     * The server gets its {@linkplain #defaultParameter default}, if it has one here. A rule that
     * hides nothing is taken for a mistake. If none of the matching tools has the parameter, their
     * calls are refused. If the pattern is for one server and matches none of its tools, calls of
     * that server's tools that show the parameter are refused.
     *
     * @param pattern the tools to change, matched as for {@link #exclude}
     * @param parameter its name in the schema; case and separators do not count
     * @throws IllegalArgumentException if the pattern is blank
     */
    public Builder hideParameter(String pattern, String parameter) {
      Checks.present(parameter, "parameter");
      hidden.add(new HiddenParameter(pattern, ban(pattern), parameter));
      return this;
    }

    /**
     * Shows a parameter under another name. Other rules here still use the old one.
     *
     * @param pattern the tools to change
     * @param parameter its name in the schema
     * @param newName ignored for a tool that has another parameter of this name
     * @throws IllegalArgumentException if the pattern is blank
     */
    public Builder renameParameter(String pattern, String parameter, String newName) {
      Checks.present(parameter, "parameter");
      Checks.present(newName, "newName");
      return rule(pattern, overrides -> overrides.shownAs.put(parameter, newName));
    }

    /**
     * Replaces a parameter's description.
     *
     * @param pattern the tools
     * @param parameter its name at the server
     * @param description in which {@code {original}} stands for the present one
     */
    public Builder describeParameter(String pattern, String parameter, String description) {
      Checks.present(parameter, "parameter");
      Checks.present(description, "description");
      return rule(pattern, overrides -> overrides.descriptions.put(parameter, description));
    }

    /**
     * Makes a parameter optional, and sends this JSON value when a call leaves it out.
     *
     * @param pattern the tools to change
     * @param parameter its name in the schema
     * @param value a map, list, text, number or boolean
     * @throws IllegalArgumentException if the pattern is blank
     */
    public Builder defaultParameter(String pattern, String parameter, Object value) {
      Checks.present(parameter, "parameter");
      Checks.present(value, "value");
      rule(pattern, overrides -> overrides.defaults.put(parameter, value));
      // The value may be a secret, so a tool that matches the pattern only loosely does not get it.
      Predicate<KnownNames> mayBeMeant = KnownNames.bannedBy(List.of(pattern));
      rules.add(new Rule(mayBeMeant, overrides -> overrides.expectDefault(parameter)));
      return this;
    }

    /**
     * Adds a hook. The first one added is the outermost.
     *
     * @param hook runs around the calls of every tool that this shaping covers
     */
    public Builder hook(Hook hook) {
      hooks.add(Checks.present(hook, "hook"));
      return this;
    }

    /**
     * Logs one warning for each pattern that matches no tool, since a misspelt exclusion leaves its
     * tool callable. Off by default.
     *
     * @param servers a pattern is judged when all of these, or the one that it names, have tools
     */
    public Builder warnIfUnmatched(Collection<String> servers) {
      awaitedServers = List.copyOf(Checks.present(servers, "servers"));
      return this;
    }

    /** Returns the shaping. */
    public Shaping build() {
      return new Shaping(this);
    }

    private Builder rule(String pattern, Consumer<ToolOverrides> edit) {
      rules.add(new Rule(exact(pattern), edit));
      return this;
    }

    private Predicate<KnownNames> exact(String pattern) {
      return noted(pattern, KnownNames.matching(Checks.present(pattern, "a pattern")));
    }

    private Predicate<KnownNames> ban(String pattern) {
      return noted(pattern, KnownNames.bannedBy(List.of(Checks.present(pattern, "a pattern"))));
    }

    private Predicate<KnownNames> noted(String pattern, Predicate<KnownNames> test) {
      patterns.add(new Pattern(pattern, test));
      return test;
    }
  }
}
