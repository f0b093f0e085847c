package dev.toolselect.mcp.shared;

import dev.toolselect.core.text.Excerpt;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Several tool calls whose arguments may refer to each other's results, as {@code {{name.path}}}.
 * Calls that do not depend on each other run at once. Immutable.
 */
public final class Chain {
  public static final int MAX_CALLS = 16;

  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_-]+");

  /** A backslash before the braces keeps them as text. */
  private static final Pattern REFERENCE =
      Pattern.compile("(\\\\?)\\{\\{ *+([^{}. ]++)((?:\\.[^{} ]*+)?) *+}}");

  /** Stands for a parameter that was not given. */
  private static final Object ABSENT = new Object();

  /** One call, with its arguments as templates. */
  public record Step(String tool, @Nullable Object arguments) {}

  /** Makes one call, on any thread. */
  public interface Runner {
    CallToolResult run(String name, Step filled, Consumer<ProgressNotification> progress);
  }

  private final Map<String, Step> steps;
  private final Set<String> names;
  private final Map<String, Set<String>> needs = new HashMap<>();

  /**
   * Checks the steps.
   *
   * @param names those that a reference may start with. Any other is text, unless {@code strict}
   * @throws IllegalArgumentException for a cycle, an unknown name, or too many calls
   */
  public Chain(Map<String, Step> steps, Set<String> names, boolean strict) {
    if (steps.isEmpty() || steps.size() > MAX_CALLS) {
      throw new IllegalArgumentException(
          "there must be 1 to " + MAX_CALLS + " calls, but there are " + steps.size());
    }
    this.steps = new LinkedHashMap<>(steps);
    this.names = Set.copyOf(names);
    names.stream()
        .filter(name -> !NAME.matcher(name).matches())
        .findFirst()
        .ifPresent(
            name -> {
              throw new IllegalArgumentException(
                  "the name " + Excerpt.quoted(name) + " may have only letters, digits, _ and -");
            });
    steps.forEach(
        (name, step) -> {
          Set<String> read = new HashSet<>();
          eachText(
              step.arguments(),
              text ->
                  REFERENCE
                      .matcher(text)
                      .results()
                      .filter(found -> found.group(1).isEmpty())
                      .forEach(found -> read.add(found.group(2))));
          for (String other : read) {
            if (strict && !names.contains(other)) {
              throw new IllegalArgumentException(
                  "the call %s refers to %s, which is no parameter or call; the names are %s"
                      .formatted(
                          Excerpt.quoted(name), Excerpt.quoted(other), new TreeSet<>(names)));
            }
          }
          read.removeIf(other -> !names.contains(other) || !steps.containsKey(other));
          needs.put(name, read);
        });
    Set<String> waiting = new TreeSet<>(steps.keySet());
    while (waiting.removeIf(name -> Collections.disjoint(needsOf(name), waiting))) {
      // Each pass removes the calls that can run. Any left are in a cycle, or depend on one.
    }
    if (!waiting.isEmpty()) {
      throw new IllegalArgumentException(
          "the calls " + waiting + " can never run, because their references form a cycle");
    }
  }

  private static void eachText(@Nullable Object value, Consumer<String> each) {
    if (value instanceof String text) {
      each.accept(text);
    } else {
      (value instanceof List<?> items ? items : Json.members(value).values())
          .forEach(item -> eachText(item, each));
    }
  }

  private Set<String> needsOf(String name) {
    return needs.getOrDefault(name, Set.of());
  }

  public List<String> tools() {
    return steps.values().stream().map(Step::tool).toList();
  }

  /**
   * Makes the calls, and returns their results in order. An interrupt cancels those under way, and
   * no other begins.
   */
  public Map<String, CallToolResult> run(
      Map<String, Object> parameters,
      Runner runner,
      @Nullable Consumer<ProgressNotification> listener)
      throws InterruptedException {
    Map<String, FutureTask<CallToolResult>> tasks = new LinkedHashMap<>();
    Map<String, Double> shares = new HashMap<>();
    // Progress must rise, so it is the sum of each call's share.
    BiConsumer<String, Double> progress =
        (name, share) -> {
          synchronized (shares) {
            if (listener != null && share > shares.getOrDefault(name, 0.0)) {
              shares.put(name, share);
              listener.accept(
                  ProgressNotification.builder(
                          "", shares.values().stream().mapToDouble(each -> each).sum())
                      .total((double) steps.size())
                      .build());
            }
          }
        };
    steps.forEach(
        (name, step) ->
            tasks.put(
                name,
                new FutureTask<>(
                    () -> {
                      CallToolResult result =
                          make(
                              name,
                              step,
                              parameters,
                              tasks,
                              runner,
                              own -> progress.accept(name, shareOf(own)));
                      progress.accept(name, 1.0);
                      return result;
                    })));
    try {
      tasks.values().forEach(task -> Threads.named("chain").newThread(task).start());
      Map<String, CallToolResult> results = new LinkedHashMap<>();
      for (Map.Entry<String, FutureTask<CallToolResult>> task : tasks.entrySet()) {
        results.put(task.getKey(), resultOf(task.getValue()));
      }
      return results;
    } finally {
      tasks.values().forEach(task -> task.cancel(true));
    }
  }

  /** Scales a call's progress to less than 1, since only a finished call counts in full. */
  private static double shareOf(ProgressNotification own) {
    double done = Math.max(0, own.progress());
    return done / (Math.max(done, Objects.requireNonNullElse(own.total(), 0.0)) + 1);
  }

  private CallToolResult make(
      String name,
      Step step,
      Map<String, Object> parameters,
      Map<String, FutureTask<CallToolResult>> tasks,
      Runner runner,
      Consumer<ProgressNotification> progress)
      throws InterruptedException {
    Map<String, List<@Nullable Object>> readings = new HashMap<>();
    parameters.forEach((key, value) -> readings.put(key, Collections.singletonList(value)));
    for (String need : needsOf(name)) {
      CallToolResult result = resultOf(Objects.requireNonNull(tasks.get(need)));
      if (Boolean.TRUE.equals(result.isError())) {
        return error(
            "It was skipped, because it needs " + Excerpt.quoted(need) + ", which failed.");
      }
      readings.put(need, readings(result));
    }
    Object arguments;
    try {
      arguments = filled(step.arguments(), readings);
    } catch (NoSuchElementException e) {
      return error("It was not run, because there is no value at " + e.getMessage() + ".");
    }
    return runner.run(name, new Step(step.tool(), arguments), progress);
  }

  private static CallToolResult resultOf(Future<CallToolResult> task) throws InterruptedException {
    try {
      return task.get();
    } catch (ExecutionException | CancellationException e) {
      return error("The call failed in the gateway.");
    }
  }

  /**
   * Returns what a reference may read of a result: its structured content if it has any, and then
   * its text, as JSON if it is that.
   */
  public static List<@Nullable Object> readings(CallToolResult result) {
    Object text = Objects.requireNonNullElse(Json.unquoted(textOf(result)), textOf(result));
    return result.structuredContent() == null
        ? List.of(text)
        : List.of(result.structuredContent(), text);
  }

  public static String textOf(CallToolResult result) {
    return result.content().stream()
        .filter(TextContent.class::isInstance)
        .map(block -> ((TextContent) block).text())
        .collect(Collectors.joining("\n"));
  }

  /** Only the template is searched for references, and never a value that is put in. */
  private @Nullable Object filled(
      @Nullable Object template, Map<String, List<@Nullable Object>> readings) {
    if (template instanceof List<?> items) {
      return items.stream()
          .map(item -> filled(item, readings))
          .filter(value -> !ABSENT.equals(value))
          .toList();
    } else if (template instanceof Map<?, ?> members) {
      Map<String, @Nullable Object> object = new LinkedHashMap<>();
      members.forEach((key, member) -> object.put(String.valueOf(key), filled(member, readings)));
      object.values().removeIf(ABSENT::equals);
      return object;
    } else if (template instanceof String text) {
      Matcher references = REFERENCE.matcher(text);
      return references.matches()
          ? valueOf(references, readings)
          : references.replaceAll(
              found -> {
                Object value = valueOf(found, readings);
                return Matcher.quoteReplacement(
                    ABSENT.equals(value)
                        ? ""
                        : value instanceof String own ? own : Json.text(value));
              });
    }
    return template;
  }

  private @Nullable Object valueOf(
      MatchResult reference, Map<String, List<@Nullable Object>> readings) {
    if (!reference.group(1).isEmpty() || !names.contains(reference.group(2))) {
      boolean isText = names.isEmpty();
      return reference.group().substring(isText ? 0 : reference.group(1).length());
    } else if (!readings.containsKey(reference.group(2))) {
      return ABSENT;
    }
    for (Object value : readings.getOrDefault(reference.group(2), List.of())) {
      for (String key : Stream.of(reference.group(3).split("\\.", -1)).skip(1).toList()) {
        boolean isIndex =
            key.matches("[0-9]{1,9}")
                && value instanceof List<?> items
                && Integer.parseInt(key) < items.size();
        value =
            isIndex
                ? Json.items(value).get(Integer.parseInt(key))
                : Json.members(value).getOrDefault(key, ABSENT);
      }
      if (!ABSENT.equals(value)) {
        return value;
      }
    }
    throw new NoSuchElementException(Excerpt.quoted(reference.group()));
  }

  private static CallToolResult error(String message) {
    return CallToolResult.builder().addTextContent(message).isError(true).build();
  }
}
