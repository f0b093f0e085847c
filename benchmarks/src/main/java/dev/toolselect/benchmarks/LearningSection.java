package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.percent;
import static dev.toolselect.benchmarks.MarkdownTable.points;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.format.LabelledQuery;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What learning from use gains, and what it costs the tools that were never used. */
final class LearningSection {
  private LearningSection() {}

  static List<MarkdownTable> run(Data data, Recorder model) {
    MarkdownTable table =
        new MarkdownTable(
            "Learning from use",
            "Recall in percent on metatool, after learning from usage.jsonl. The halves are the tools at odd and at even positions.",
            "Learned for; measured on",
            "Queries",
            "Before @10",
            "After @10",
            "Change",
            "Before @5",
            "After @5",
            "Change");
    DataSet set = data.set(Data.METATOOL);
    ToolSelector before = model.selector(data, Data.METATOOL).build();
    row(table, "all; all", set, before, taught(data, model, name -> true));
    for (int parity = 0; parity < 2; parity++) {
      Set<String> half = half(set.tools(), parity);
      ToolSelector after = taught(data, model, half::contains);
      String name = parity == 0 ? "odd half" : "even half";
      row(
          table,
          name + "; the same",
          set.only(query -> half.containsAll(query.relevant())),
          before,
          after);
      row(
          table,
          name + "; the other",
          set.only(query -> Collections.disjoint(half, query.relevant())),
          before,
          after);
    }
    return List.of(table);
  }

  static Set<String> half(List<ToolDefinition> tools, int parity) {
    return IntStream.range(0, tools.size())
        .filter(i -> i % 2 == parity)
        .mapToObj(i -> tools.get(i).name())
        .collect(Collectors.toSet());
  }

  static ToolSelector taught(Data data, Recorder model, Predicate<String> used) {
    ManagedToolSelector selector = model.selector(data, Data.METATOOL).learning(true).build();
    for (LabelledQuery query : data.usage()) {
      query.relevant().stream()
          .filter(used)
          .forEach(name -> selector.usage().succeeded(name, query.request().query()));
    }
    return selector;
  }

  private static void row(
      MarkdownTable table, String name, DataSet set, ToolSelector before, ToolSelector after) {
    Evaluation old = set.evaluate(before);
    Evaluation now = set.evaluate(after);
    table.row(name, set.queries().size(), change(old, now, 10), change(old, now, 5));
  }

  private static List<String> change(Evaluation old, Evaluation now, int k) {
    return List.of(
        percent(old.recallAt(k)),
        percent(now.recallAt(k)),
        points(now.recallAt(k) - old.recallAt(k)));
  }
}
