package dev.toolselect.core.rank;

import dev.toolselect.api.Message;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A message of the model's that calls some tools for the first time in its run.
 *
 * @param before the messages that the model had been sent
 */
public record FirstCalls(List<Message> before, List<String> tools) {

  /** Returns a run's steps that first call some tool which counts. */
  public static List<FirstCalls> in(List<Message> run, Predicate<String> counts) {
    List<FirstCalls> steps = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int at = 0, end; at < run.size(); at = Math.max(end, at + 1)) {
      List<String> now = new ArrayList<>();
      for (end = at; end < run.size() && run.get(end).kind() == Message.Kind.CALL; end++) {
        if (counts.test(run.get(end).text()) && seen.add(run.get(end).text())) {
          now.add(run.get(end).text());
        }
      }
      if (!now.isEmpty()) {
        // What the model says with its call is not known before the call.
        boolean spoke = at > 0 && run.get(at - 1).kind() == Message.Kind.ASSISTANT;
        steps.add(new FirstCalls(run.subList(0, spoke ? at - 1 : at), now));
      }
    }
    return steps;
  }

  /**
   * Returns all of a run's first calls, as a list that is chosen at its first message has to
   * foresee them.
   */
  public static FirstCalls atOpening(List<FirstCalls> steps) {
    List<Message> run = steps.get(steps.size() - 1).before();
    List<Message> opening =
        new ArrayList<>(
            run.stream()
                .takeWhile(message -> message.kind() != Message.Kind.USER)
                .filter(message -> message.kind() == Message.Kind.SYSTEM)
                .toList());
    run.stream()
        .filter(message -> message.kind() == Message.Kind.USER)
        .findFirst()
        .ifPresent(opening::add);
    return new FirstCalls(opening, steps.stream().flatMap(step -> step.tools().stream()).toList());
  }
}
