package dev.toolselect.benchmarks;

import dev.toolselect.api.Message;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.rank.Run.FirstCalls;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * One point of a conversation at which the model needs some tools.
 *
 * @param messages all that came before
 * @param now the tools that it calls here for the first time
 * @param later those, and the tools that it calls for the first time at any later step
 */
record Step(List<Message> messages, Set<String> now, Set<String> later) {

  /** Returns a query as a run of one step. */
  static List<Step> of(LabelledQuery query) {
    Set<String> needed = new TreeSet<>(query.relevant());
    return List.of(new Step(query.request().messages(), needed, needed));
  }

  /** Returns the steps at which a run calls some tool for the first time. */
  static List<Step> of(List<Message> run) {
    List<Step> steps = new ArrayList<>();
    for (FirstCalls calls : FirstCalls.in(run, name -> true)) {
      steps.add(new Step(calls.before(), new TreeSet<>(calls.tools()), new TreeSet<>()));
      steps.forEach(step -> step.later.addAll(calls.tools()));
    }
    return steps;
  }

  SelectionRequest request() {
    return SelectionRequest.forRun(messages).build();
  }

  Step with(List<Message> others) {
    return new Step(others, now, later);
  }
}
