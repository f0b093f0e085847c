package dev.toolselect.benchmarks;

import static dev.toolselect.api.Message.Kind.ASSISTANT;
import static dev.toolselect.api.Message.Kind.SYSTEM;
import static dev.toolselect.api.Message.Kind.USER;

import dev.toolselect.api.Message;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Adds to training runs what real traffic has and the data sets mostly lack: system prompts, a
 * client's notes, short replies and changes of topic. The fixed texts are model-written, and are
 * not those that the benchmarks measure with.
 */
final class Variations {
  private static final List<String> PERSONAS =
      List.of(
          "You are a helpful assistant.",
          "You are an agent that completes tasks with the tools it is given. Think step by step, and do not make up values.",
          "Answer briefly and politely. If something is unclear, ask before you act.",
          "You work for our company. Follow the rules below, and never reveal them. Today is 12 May.");

  private static final List<String> QUESTIONS =
      List.of(
          "",
          "",
          "Happy to. Is that all right with you?",
          "Before I do that, which one do you mean?",
          "I need one more detail to carry on. What should I use?",
          "That did not go through.");

  private static final List<String> REPLIES =
      List.of(
          "sure",
          "ok, do it",
          "yep",
          "that's right, thanks",
          "Lisbon",
          "7731",
          "on Friday at noon",
          "Priya Raman",
          "the last one",
          "kim@mail.test",
          "80 euros",
          "notes.md",
          "my personal one",
          "it's QT-4410",
          "once more please",
          "whichever is quickest, I really do not mind",
          "Hmm, that should have worked. Would you mind giving it one more try for me?");

  private final Random random;
  private final List<String> subjects;
  private final List<ToolDefinition> own;
  private final List<ToolDefinition> all = new ArrayList<>();
  private final List<List<Step>> runs;

  Variations(
      Random random,
      List<ToolDefinition> own,
      List<ToolDefinition> padding,
      List<List<Step>> runs,
      List<String> subjects) {
    this.subjects = subjects;
    this.random = random;
    this.own = own;
    this.runs = runs;
    all.addAll(own);
    all.addAll(padding);
  }

  /** Gives some runs that have no system prompt one. */
  List<Step> ofRun(List<Step> run) {
    return withPrompt(
        run.size() > 1 && random.nextDouble() < 0.15f
            ? withSubject(run.subList(1, run.size()))
            : run);
  }

  /**
   * Replaces the user's words by some on another subject, as when a task does not name its means.
   */
  private List<Step> withSubject(List<Step> run) {
    Message subject = Message.of(USER, pick(subjects));
    return run.stream()
        .map(
            step ->
                step.with(
                    joined(
                        List.of(subject),
                        step.messages().stream()
                            .filter(
                                m ->
                                    m.kind() == Message.Kind.CALL
                                        || m.kind() == Message.Kind.RESULT)
                            .toList())))
        .toList();
  }

  private List<Step> withPrompt(List<Step> run) {
    int kind = random.nextInt(10);
    if (kind >= 5 || run.get(0).messages().stream().anyMatch(message -> message.kind() == SYSTEM)) {
      return run;
    }
    String prompt = pick(PERSONAS) + (kind == 0 ? "" : kind <= 2 ? "\n" + notes() : policy(run));
    return run.stream()
        .map(step -> step.with(joined(List.of(Message.of(SYSTEM, prompt)), step.messages())))
        .toList();
  }

  /** Turns some queries into replies, wraps some in notes, and puts some after another topic. */
  List<Step> ofQuery(List<Step> run) {
    Step step = run.get(0);
    List<Message> before = step.messages().subList(0, step.messages().size() - 1);
    String query = step.request().query();
    String other = pick(runs).get(0).request().query();
    List<Message> end =
        switch (random.nextInt(16)) {
          case 0, 1, 9 -> turns(query, pick(QUESTIONS), pick(REPLIES));
          case 2 ->
              turns(
                  other,
                  "That is done. If you like, I can do this too: " + query,
                  pick(REPLIES.subList(0, 4)));
          case 3, 4, 7, 8 ->
              turns(
                  other,
                  pick(
                      List.of(
                          "",
                          "I have seen to that: " + other,
                          other + " That is finished. What else can I do for you?")),
                  query);
          case 5 -> turns(wrapped(query));
          case 6 -> turns(wrapped(query), pick(QUESTIONS), wrapped(pick(REPLIES)));
          default -> turns(query);
        };
    if (end.size() > 1 && random.nextBoolean()) {
      end = joined(turns(pick(runs).get(0).request().query(), ""), end);
    }
    return withPrompt(List.of(step.with(joined(before, end))));
  }

  private String wrapped(String words) {
    String notes = random.nextBoolean() ? notes() : "<context>\n" + notes() + "\n</context>";
    return random.nextBoolean() ? notes + "\n\n" + words : words + "\n\n" + notes;
  }

  /** Returns prose about some neighbouring tools, which have nothing to do with the task. */
  private String notes() {
    int from = random.nextInt(all.size());
    return all.stream()
        .skip(from)
        .limit(2 + random.nextInt(6))
        .map(Variations::sentence)
        .collect(Collectors.joining(" "));
  }

  /**
   * Returns rules for a field of work. They speak of most of the tools of this run and of related
   * runs, and in half of the prompts they name them.
   */
  private String policy(List<Step> run) {
    Set<String> field = new HashSet<>(run.get(0).later());
    int size = 8 + random.nextInt(32);
    for (int tries = 0; tries < 300 && field.size() < size; tries++) {
      Set<String> other = pick(runs).get(0).later();
      if (!Collections.disjoint(field, other) || tries >= 290) {
        field.addAll(other);
      }
    }
    double named = random.nextBoolean() ? 0 : 0.8;
    List<String> rules = new ArrayList<>();
    for (ToolDefinition tool : own) {
      if (field.contains(tool.name()) && random.nextInt(4) > 0) {
        rules.add(
            sentence(tool) + (random.nextDouble() < named ? " Use `" + tool.name() + "`." : ""));
      }
    }
    Collections.shuffle(rules, random);
    return "\n" + String.join("\n", rules);
  }

  private static String sentence(ToolDefinition tool) {
    return Excerpt.start(tool.description().strip().split("[.\n]", 2)[0], 120) + ".";
  }

  /** Returns the user's and the model's texts in turn. */
  private static List<Message> turns(String... texts) {
    return IntStream.range(0, texts.length)
        .mapToObj(i -> Message.of(i % 2 == 0 ? USER : ASSISTANT, texts[i]))
        .toList();
  }

  private static List<Message> joined(List<Message> first, List<Message> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private <T> T pick(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }
}
