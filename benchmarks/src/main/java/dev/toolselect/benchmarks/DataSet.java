package dev.toolselect.benchmarks;

import dev.toolselect.api.Message;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.eval.Evaluator;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.rank.Training;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * Tools, and labelled queries for them.
 *
 * @param source the data set that they were made from
 */
record DataSet(
    String name, String source, List<ToolDefinition> tools, List<LabelledQuery> queries) {

  static boolean isOneClause(LabelledQuery query) {
    return Training.clausesIn(query.request().query()) == 1;
  }

  DataSet only(Predicate<LabelledQuery> kept) {
    return new DataSet(name, source, tools, queries.stream().filter(kept).toList());
  }

  /** Returns a copy in which each request is changed, in order. */
  DataSet with(String newName, UnaryOperator<SelectionRequest> change) {
    List<LabelledQuery> changed = new ArrayList<>();
    for (LabelledQuery query : queries) {
      changed.add(LabelledQuery.of(query.id(), change.apply(query.request()), query.relevant()));
    }
    return new DataSet(newName, source, tools, changed);
  }

  DataSet withoutCalled() {
    return with(
        name,
        request ->
            SelectionRequest.forRun(
                    request.messages().stream()
                        .filter(message -> message.kind() != Message.Kind.CALL)
                        .toList())
                .build());
  }

  /** Evaluates a selector, and throws rather than report figures that a fallback has lowered. */
  Evaluation evaluate(ToolSelector selector) {
    Evaluation result = Evaluator.of(tools, queries).evaluate(selector);
    if (!result.fallbacks().isEmpty()) {
      throw new IllegalStateException("queries of " + name + " fell back: " + result.fallbacks());
    }
    return result;
  }
}
