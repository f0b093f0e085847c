package dev.toolselect.benchmarks;

import static dev.toolselect.api.Message.Kind.ASSISTANT;
import static dev.toolselect.api.Message.Kind.USER;
import static dev.toolselect.benchmarks.MarkdownTable.percent;

import dev.toolselect.api.Message;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Recall when a client adds its own text to the user's. All added text is model-written. */
final class WrappersSection {
  /** On the subject of GitHub's tools, which are in the list. */
  private static final String RULES =
      """
      This repository takes changes through pull requests only. Each pull request needs one \
      approving review and a green workflow run before it is merged, and its branch is deleted \
      afterwards. Link the issue that it closes. Issues get a label for their area and a milestone; \
      stale ones are closed with a comment. Commits are squashed, and their messages name the \
      component. Releases are tagged from the main branch, with notes taken from the merged pull \
      requests. Code scanning alerts and secret scanning alerts go to the security team, and \
      Dependabot alerts to whoever is on call. Search the code and the open issues before filing a \
      new one. Discussions are for questions, and gists are not to be used for company code. Forks \
      are not allowed. Check the job logs of a failed run before starting it again, and mark \
      notifications as read once they are handled. Project boards track the quarter's work.""";

  private static final String EDITOR =
      """
      The user has src/release/tags.ts open, with lines 10 to 42 selected. The current branch is \
      fix-labels, three commits ahead of main, and its pull request has two unresolved review \
      comments. The last workflow run failed in the lint job. This may be unrelated to the request.""";

  private static final String SETTINGS =
      "Platform: linux\nShell: bash\nDirectory: /srv/shop\nGit repository: yes\nBranch: main";

  private static final String PASSAGES =
      """
      [1] Branch protection rules can require status checks, signed commits and reviews from code owners before a merge.

      [2] A workflow is started by an event such as a push, and its jobs run on hosted runners that keep their logs for ninety days.

      [3] Sub-issues break a large issue into smaller ones, and their progress is shown on the parent and on project boards.""";

  private static final String RETRY =
      "Well, that is strange, since the very same thing went through fine last week and nobody"
          + " has touched anything since. Could you have another go and let me know how it turns out?";

  private WrappersSection() {}

  /** Returns each shape, as a function from the user's words to the run. */
  static Map<String, Function<String, List<Message>>> shapes() {
    Map<String, Function<String, List<Message>>> shapes = new LinkedHashMap<>();
    shapes.put("clean", q -> user(q));
    shapes.put(
        "tagged notes on both sides",
        q -> user(tag("rules", RULES) + "\n" + q + "\n" + tag("editor", EDITOR)));
    shapes.put("plain notes on both sides", q -> user(RULES + "\n\n" + q + "\n\n" + EDITOR));
    shapes.put("plain notes, no blank lines", q -> user(EDITOR + "\n" + q + "\n" + RULES));
    shapes.put(
        "the user's words in tags too",
        q -> user(tag("env", SETTINGS) + tag("guide", RULES) + tag("ask", q)));
    shapes.put("only the user's words in tags", q -> user(RULES + "\n" + tag("ask", q)));
    shapes.put(
        "a time stamp and settings", q -> user("[2026-03-02 09:14 UTC]\n" + q + "\n\n" + SETTINGS));
    shapes.put(
        "retrieved passages, headings",
        q -> user("## Context\n" + PASSAGES + "\n\n## Question\n" + q));
    shapes.put("a tagged message after it", q -> user(q, tag("note", RULES)));
    shapes.put("a plain message after it", q -> user(q, RULES));
    shapes.put(
        "notes as the system prompt",
        q -> List.of(Message.of(Message.Kind.SYSTEM, RULES), Message.of(USER, q)));
    shapes.put(
        "\"yes\" beside a note", q -> reply(q, "Shall I go ahead?", "yes\n" + tag("note", RULES)));
    shapes.put(
        "a note on every turn",
        q -> reply(RULES + "\n\n" + q, "Shall I go ahead?", RULES + "\n\nyes"));
    shapes.put("a wordy \"try again\"", q -> reply(q, "Sorry, that failed.", RETRY));
    return shapes;
  }

  /** Returns 200 queries of two sets, each with GitHub's tools beside its own. */
  static List<DataSet> sets(Data data) throws IOException {
    List<DataSet> sets = new ArrayList<>();
    for (String name : List.of(Data.METATOOL, Data.BFCL)) {
      DataSet set = data.set(name);
      List<ToolDefinition> tools = new ArrayList<>(set.tools());
      tools.addAll(data.tools("github-mcp"));
      int step = set.queries().size() / 100;
      sets.add(
          new DataSet(
              name,
              name,
              tools,
              IntStream.range(0, 100).mapToObj(i -> set.queries().get(i * step)).toList()));
    }
    return sets;
  }

  static double recall(
      List<DataSet> sets, Function<String, List<Message>> shape, Data data, Recorder model) {
    return sets.stream()
        .map(
            set ->
                set.with(
                    set.name(),
                    request -> SelectionRequest.forRun(shape.apply(request.query())).build()))
        .mapToDouble(set -> set.evaluate(model.selector(data, set.source()).build()).recallAt(10))
        .average()
        .orElseThrow();
  }

  static List<MarkdownTable> run(Data data, Recorder model) throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Text that clients add",
            "Recall@10 in percent, under builder().",
            "Shape",
            "toolselect");
    List<DataSet> sets = sets(data);
    shapes().forEach((name, shape) -> table.row(name, percent(recall(sets, shape, data, model))));
    return List.of(table);
  }

  private static String tag(String name, String text) {
    return "<%s>\n%s\n</%1$s>".formatted(name, text);
  }

  private static List<Message> user(String... texts) {
    return Stream.of(texts).map(text -> Message.of(USER, text)).toList();
  }

  private static List<Message> reply(String request, String answer, String reply) {
    return List.of(
        Message.of(USER, request), Message.of(ASSISTANT, answer), Message.of(USER, reply));
  }
}
