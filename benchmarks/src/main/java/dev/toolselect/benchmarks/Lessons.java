package dev.toolselect.benchmarks;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.format.ToolExamples;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Makes the training data: each set's runs or queries, among varied other tools and under the
 * conditions that users bring. It depends only on the data and the seed.
 */
final class Lessons {
  /** What a selector ranks with. */
  enum Condition {
    BUNDLED,
    E5,
    KEYWORDS,
    MEANING
  }

  /** Some runs of one set, with the list that they are given. A query is a run of one step. */
  record Lesson(
      String set,
      boolean ofRuns,
      Condition condition,
      List<ToolDefinition> tools,
      List<List<Step>> runs) {}

  /** Each set gets one list for each of these. */
  private static final List<Condition> CONDITIONS =
      Stream.of(
              Collections.nCopies(11, Condition.BUNDLED),
              Collections.nCopies(3, Condition.KEYWORDS),
              Collections.nCopies(3, Condition.E5),
              List.of(Condition.MEANING))
          .flatMap(List::stream)
          .toList();

  private static final int STEPS_PER_LIST = 110;
  private static final int QUERIES_PER_LIST = 70;
  private static final int MOST_TOOLS = 900;

  /** No figure is reported on these, so their tools can pad any fold's lists. */
  private static final List<String> PADDING =
      List.of("callnavi", "m365", "mcptoolbench", "github-mcp");

  private final Data data;
  private final Random random;
  private final List<String> subjects;

  Lessons(Data data, long seed) {
    this.data = data;
    this.random = new Random(seed);
    subjects =
        data.set("mcptoolbench").queries().stream().map(query -> query.request().query()).toList();
  }

  List<Lesson> all() throws IOException {
    List<Lesson> lessons = new ArrayList<>();
    for (String set : Stream.concat(Data.RUNS.stream(), Stream.of("callnavi")).toList()) {
      lessons.addAll(lessons(set, true, data.steps(set)));
    }
    for (String set :
        Stream.concat(Data.SETS.stream(), Stream.of("callnavi", "m365", "mcptoolbench")).toList()) {
      lessons.addAll(lessons(set, false, data.set(set).queries().stream().map(Step::of).toList()));
    }
    return lessons;
  }

  private List<Lesson> lessons(String set, boolean ofRuns, List<List<Step>> runs)
      throws IOException {
    List<Lesson> lessons = new ArrayList<>();
    Deque<List<Step>> next = new ArrayDeque<>();
    for (Condition condition : CONDITIONS) {
      List<List<Step>> some = new ArrayList<>();
      for (int steps = 0; steps < (ofRuns ? STEPS_PER_LIST : QUERIES_PER_LIST); ) {
        if (next.isEmpty()) {
          next.addAll(shuffled(runs));
        }
        some.add(next.peek());
        steps += next.remove().size();
      }
      List<ToolDefinition> own = own(set, some);
      List<ToolDefinition> padding = padding(set, own);
      Variations variations = new Variations(random, own, padding, runs, subjects);
      List<ToolDefinition> list = grouped(own, padding);
      lessons.add(
          new Lesson(
              set,
              ofRuns,
              condition,
              list,
              some.stream()
                  .map(run -> ofRuns ? variations.ofRun(run) : variations.ofQuery(run))
                  .toList()));
    }
    return lessons;
  }

  /** Returns a set's tools, or some of them, now and then with examples for all or for half. */
  private List<ToolDefinition> own(String set, List<List<Step>> runs) throws IOException {
    Set<String> needed = new HashSet<>();
    runs.forEach(run -> needed.addAll(run.get(0).later()));
    List<ToolDefinition> all = data.tools(set);
    double kept = Math.min(random.nextInt(4) == 0 ? 0.4 : 1, (double) MOST_TOOLS / all.size());
    Optional<ToolExamples> examples = data.examplesIfAny(set);
    double enriched = examples.isEmpty() ? 0 : pick(List.of(0.0, 0.0, 0.5, 1.0));
    List<ToolDefinition> own = new ArrayList<>();
    for (ToolDefinition tool : all) {
      if (needed.contains(tool.name()) || random.nextDouble() < kept) {
        ToolDefinition.Builder copy = ToolDefinition.builder(tool.name()).from(tool);
        if (random.nextDouble() < enriched) {
          copy.exampleQueries(examples.orElseThrow().queries(tool.name()));
        }
        own.add(copy.category(tool.category().isEmpty() ? set : tool.category()).build());
      }
    }
    return own;
  }

  /** Returns up to three other servers' tools. A set of another fold is never among them. */
  private List<ToolDefinition> padding(String set, List<ToolDefinition> own) throws IOException {
    List<String> sources = new ArrayList<>(PADDING);
    if (Folds.of(set) >= 0) {
      Folds.ALL.get(Folds.of(set)).stream()
          .filter(other -> !other.regionMatches(0, set, 0, 3))
          .forEach(sources::add);
    }
    sources.remove(set);
    Set<String> names = new HashSet<>();
    own.forEach(tool -> names.add(tool.name()));
    List<ToolDefinition> padding = new ArrayList<>();
    int servers = random.nextInt(own.size() < 100 ? 5 : 3);
    for (String source : shuffled(sources).subList(0, Math.min(3, servers))) {
      // Neighbours in a file belong together, as a server's tools do.
      List<ToolDefinition> all = data.tools(source);
      int count = Math.min(all.size(), 20 + random.nextInt(160));
      int from = random.nextInt(all.size() - count + 1);
      for (ToolDefinition tool : all.subList(from, from + count)) {
        if (names.add(tool.name())) {
          String category = tool.category().isEmpty() ? source : tool.category();
          padding.add(ToolDefinition.builder(tool.name()).from(tool).category(category).build());
        }
      }
    }
    return padding;
  }

  /** Keeps the categories, or drops them with the output schemas, as a raw request does. */
  private List<ToolDefinition> grouped(List<ToolDefinition> own, List<ToolDefinition> padding) {
    int form = random.nextInt(6);
    return Stream.concat(own.stream(), padding.stream())
        .map(
            tool ->
                form < 2
                    ? tool
                    : ToolDefinition.builder(tool.name())
                        .from(tool)
                        .category(form == 2 ? "one server" : "")
                        .outputSchema("")
                        .build())
        .toList();
  }

  private <T> List<T> shuffled(List<T> items) {
    List<T> copy = new ArrayList<>(items);
    Collections.shuffle(copy, random);
    return copy;
  }

  private <T> T pick(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }
}
