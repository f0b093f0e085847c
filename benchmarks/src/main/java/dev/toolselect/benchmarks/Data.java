package dev.toolselect.benchmarks;

import dev.toolselect.api.Message;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Rankers;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunReader;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.format.QueryReader;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.core.rank.Training;
import dev.toolselect.core.request.RequestFilter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The data folder. Its sets come with their history but without the tools already called. */
final class Data {
  static final String METATOOL = "metatool";
  static final String BFCL = "bfcl-multiturn";
  static final String SEAL = "seal-tools";
  private static final String MULTI = "metatool-multi";
  static final List<String> SETS =
      List.of(METATOOL, MULTI, "restbench", "azure-mcp", "livemcpbench", BFCL, SEAL);

  static final List<String> RUNS =
      List.of(
          "api-bank",
          "tau-airline",
          "traject",
          "livemcpbench",
          "tau2-dialogues",
          "tau2-solo",
          "browser",
          "eva",
          "nestful",
          BFCL);

  /** Model-written. */
  private static final List<String> QUESTIONS =
      List.of(
          "Just to confirm before I start: shall I go ahead?",
          "Sure, I can help with that. Could you give me a few more details so that I get it right?",
          "I found several options. Which one would you like me to use?",
          "This may take a moment and cannot be undone. Do you want to continue?");

  /**
   * Model-written answers to a question from the assistant, which look like requests of their own.
   */
  private static final List<String> CONTENT_REPLIES =
      List.of(
          "London",
          "it is 48213",
          "March 14th",
          "Maria Gonzalez",
          "42",
          "next Tuesday at 3pm",
          "San Francisco, California",
          "the second one",
          "j.smith@example.com",
          "about 250 dollars",
          "2025-11-03",
          "My name is David Chen",
          "the blue one",
          "ABX-99120",
          "Tokyo, I think",
          "tomorrow morning",
          "summary.txt",
          "three of them",
          "The zip code is 94016",
          "use my work account");

  /** Model-written, and unlabelled: they serve for timing only. */
  private static final List<String> GITHUB_QUERIES =
      List.of(
          "open a pull request from my branch",
          "why did the last workflow run fail?",
          "list the open bugs and assign the oldest one to me",
          "show me the README of the main branch",
          "merge pull request 42, then publish a release");

  private final Path folder;
  private final List<String> chosen;
  private final Map<Integer, String> models = new ConcurrentHashMap<>();
  private final Map<Integer, String> habits = new ConcurrentHashMap<>();
  private final Map<String, List<ToolDefinition>> tools = new ConcurrentHashMap<>();
  private final Map<String, List<RecordedRun>> runs = new ConcurrentHashMap<>();
  private final Map<String, List<List<Step>>> steps = new ConcurrentHashMap<>();

  Data(Path folder, List<String> chosen) {
    if (!Files.isDirectory(folder)) {
      throw new IllegalArgumentException("the data folder " + folder + " is not a folder");
    }
    if (!SETS.containsAll(chosen)) {
      throw new IllegalArgumentException("--sets must be among " + SETS + ", but are " + chosen);
    }
    this.folder = folder;
    this.chosen = chosen;
  }

  Path folder() {
    return folder;
  }

  /** Returns the default ranker, with weights that were trained without a set. */
  Ranker ranker(String set) {
    return ranker(set, Rankers.hybrid());
  }

  /** Returns a built-in ranker, with weights that were trained without a set. */
  Ranker ranker(String set, Ranker builtIn) {
    return Training.withWeights(
        builtIn,
        models.computeIfAbsent(Folds.of(set), Folds::stored),
        habits.computeIfAbsent(Folds.of(set), Folds::storedHabits));
  }

  /** Scores a fold with a newly trained model from now on. */
  void use(int fold, String weights) {
    models.put(fold, weights);
  }

  void useHabits(int fold, String weights) {
    habits.put(fold, weights);
  }

  List<DataSet> sets() {
    return chosen.stream().map(this::set).toList();
  }

  DataSet set(String name) {
    return (name.equals(MULTI)
            ? read(name, METATOOL, "queries-multi.jsonl")
            : read(name, name, "queries.jsonl"))
        .withoutCalled();
  }

  /** Returns bfcl-multiturn with the tools already called. */
  DataSet turns() {
    return read(BFCL, BFCL, "queries.jsonl");
  }

  DataSet followUps() {
    return read("follow-ups", BFCL, "queries-followup.jsonl").withoutCalled();
  }

  DataSet contentReplies() {
    AtomicInteger turn = new AtomicInteger();
    return followUps()
        .with(
            "content replies",
            request ->
                SelectionRequest.builder(
                        CONTENT_REPLIES.get(turn.getAndIncrement() % CONTENT_REPLIES.size()))
                    .history(request.history())
                    .build());
  }

  /** Returns the follow-ups, each in answer to a question of the model's that names no task. */
  DataSet confirmations() {
    AtomicInteger turn = new AtomicInteger();
    return followUps()
        .with(
            "follow-ups to a question",
            request ->
                after(
                    request.history(),
                    QUESTIONS.get(turn.getAndIncrement() % QUESTIONS.size()),
                    request));
  }

  /** Returns the follow-ups with the task moved from the user's last message to the model's. */
  DataSet acceptedOffers() {
    return followUps()
        .with(
            "yes to the model's offer",
            request -> {
              List<String> history = new ArrayList<>(request.history());
              String task = history.remove(history.size() - 1);
              String report = history.isEmpty() ? "" : "Done: " + history.get(history.size() - 1);
              return after(history, report + " Shall I do this next? " + task, request);
            });
  }

  /** Returns restbench, whose requests are short, each after an unrelated one and its report. */
  DataSet changesOfTopic() {
    DataSet set = set("restbench");
    AtomicInteger other = new AtomicInteger(set.queries().size() / 2);
    return set.with(
        "restbench, after another topic",
        request -> {
          String before =
              set.queries().get(other.getAndIncrement() % set.queries().size()).request().query();
          return after(List.of(before), "Done: " + before + " Is there anything else?", request);
        });
  }

  /** Returns a request as the reply to a text of the model's, after some messages of the user's. */
  private static SelectionRequest after(
      List<String> history, String answer, SelectionRequest request) {
    List<Message> run = new ArrayList<>(request.toBuilder().history(history).build().messages());
    if (!history.isEmpty()) {
      run.remove(2 * history.size() - 1);
    }
    run.add(Math.max(0, 2 * history.size() - 1), Message.of(Message.Kind.ASSISTANT, answer));
    return SelectionRequest.forRun(run).build();
  }

  /** Returns the queries from which metatool is learned. None of them is among those measured. */
  List<LabelledQuery> usage() {
    return read("usage", METATOOL, "usage.jsonl").queries();
  }

  /** Returns the tools of a subfolder. A short list is followed by those of two MCP servers. */
  List<ToolDefinition> toolsOfRuns(String name) {
    List<ToolDefinition> tools = new ArrayList<>(tools(name));
    if (tools.size() < 100) {
      tools.addAll(tools("github-mcp"));
      tools.addAll(tools("azure-mcp"));
    }
    return bare(tools.stream());
  }

  /** Returns tools as a Chat Completions request has them. */
  List<ToolDefinition> bare(Stream<ToolDefinition> tools) {
    return tools
        .map(
            tool ->
                ToolDefinition.builder(tool.name())
                    .description(tool.description())
                    .inputSchema(tool.inputSchema())
                    .build())
        .toList();
  }

  List<ToolDefinition> tools(String name) {
    return tools.computeIfAbsent(
        name.equals(MULTI) ? METATOOL : name,
        set ->
            read(set, () -> ToolReader.create().read(folder.resolve(set).resolve("tools.json"))));
  }

  DataSet github() {
    return new DataSet(
        "github-mcp",
        "github-mcp",
        tools("github-mcp"),
        GITHUB_QUERIES.stream()
            .map(query -> LabelledQuery.of(query, SelectionRequest.of(query), List.of()))
            .toList());
  }

  ToolExamples examples(String name) throws IOException {
    return ToolExamples.read(folder.resolve(name).resolve("examples.json"));
  }

  List<RecordedRun> runs(String name) {
    return runs.computeIfAbsent(
        name,
        set -> read(set, () -> RunReader.create().read(folder.resolve(set).resolve("runs.jsonl"))));
  }

  Optional<ToolExamples> examplesIfAny(String name) throws IOException {
    return Files.exists(folder.resolve(name).resolve("examples.json"))
        ? Optional.of(examples(name))
        : Optional.empty();
  }

  /** Returns each run's steps, with the messages as a request filter passes them to a selector. */
  List<List<Step>> steps(String name) {
    return steps.computeIfAbsent(name, set -> read(set, () -> readSteps(set)));
  }

  private List<List<Step>> readSteps(String name) throws IOException {
    List<List<Step>> runs = new ArrayList<>();
    RequestFilter reader =
        RequestFilter.of(
            new ToolSelector() {
              @Override
              public <T extends ToolDefinition> Selection<T> select(
                  SelectionRequest request, Collection<T> tools) {
                runs.add(Step.of(request.messages()));
                return Selection.of(List.copyOf(tools));
              }
            });
    for (String line : Files.readAllLines(folder.resolve(name).resolve("runs.jsonl"))) {
      reader.filter("{\"tools\":[{\"function\":{\"name\":\"any\"}}]," + line.substring(1));
    }
    runs.removeIf(List::isEmpty);
    return runs;
  }

  DataSet read(String name, String subfolder, String queries) {
    Path file = folder.resolve(subfolder).resolve(queries);
    return new DataSet(
        name, subfolder, tools(subfolder), read(name, () -> QueryReader.create().read(file)));
  }

  private static <T> T read(String set, Callable<T> reader) {
    try {
      return reader.call();
    } catch (Exception e) {
      throw new IllegalArgumentException("cannot read the set " + set + ": " + e, e);
    }
  }
}
