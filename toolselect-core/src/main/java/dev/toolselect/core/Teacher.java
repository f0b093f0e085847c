package dev.toolselect.core;

import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.SelectionRequest.Purpose;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.rank.Learning;
import dev.toolselect.core.rank.ListUsage;
import dev.toolselect.core.rank.Run.FirstCalls;
import dev.toolselect.core.text.Digest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/**
 * Learns from recorded runs, and calibrates on them by cross-validation. The tasks are split into
 * folds, and each run is scored with what was learned from the other folds. So every run serves
 * both purposes, and none is scored with what was learned from itself.
 */
record Teacher(Admission admission, Pipeline pipeline, Learning learning) {
  private static final int FOLDS = 5;

  ToolUsage.Report teach(
      Collection<? extends ToolDefinition> tools,
      List<? extends ToolUsage.Run> runs,
      BiConsumer<Integer, Integer> progress) {
    Admitted admitted = admission.admissible(tools);
    learning.flush();
    Learning.Course course = learning.new Course();
    Map<String, Integer> folds = new HashMap<>();
    List<ToolUsage.Run> fresh = new ArrayList<>();
    Set<String> unknown = new TreeSet<>();
    int known = 0;
    int total = runs.size() + Math.min(runs.size(), Learning.CALIBRATED_RUNS);
    int done = 0;
    for (ToolUsage.Run run : runs) {
      List<Message> messages = run.messages();
      messages.stream()
          .filter(
              message ->
                  message.kind() == Kind.CALL && admitted.offered().positionOf(message.text()) < 0)
          .forEach(call -> unknown.add(call.text()));
      List<FirstCalls> steps = steps(messages, admitted);
      long hash = hash(run.id(), messages);
      if (course.knows(hash)) {
        known++;
      } else if (!steps.isEmpty()) {
        course.add(hash, folds.computeIfAbsent(run.task(), task -> folds.size() % FOLDS), steps);
        fresh.add(run);
      }
      progress.accept(++done, total);
    }

    List<ToolUsage.Run> latest =
        fresh.subList(Math.max(0, fresh.size() - Learning.CALIBRATED_RUNS), fresh.size());
    List<Float> forSteps = new ArrayList<>();
    List<Float> forRuns = new ArrayList<>();
    for (int fold = 0; fold < Math.min(FOLDS, folds.size()); fold++) {
      ListUsage others = course.without(fold, admitted.list());
      for (ToolUsage.Run run : latest) {
        if (folds.getOrDefault(run.task(), -1) == fold) {
          List<FirstCalls> steps = steps(run.messages(), admitted);
          forSteps.add(pipeline.thresholdFor(steps, Purpose.STEP, admitted, others));
          forRuns.add(
              pipeline.thresholdFor(
                  List.of(FirstCalls.atOpening(steps)), Purpose.RUN, admitted, others));
          progress.accept(++done, total);
        }
      }
    }
    int tasks = (int) latest.stream().map(ToolUsage.Run::task).distinct().count();
    int calibrated = course.finish(tasks, forSteps, forRuns);
    if (done < total) {
      progress.accept(total, total);
    }
    return new ToolUsage.Report(
        fresh.size(), known, runs.size() - known - fresh.size(), List.copyOf(unknown), calibrated);
  }

  long taughtAmong(List<? extends ToolUsage.Run> runs) {
    learning.flush();
    Learning.Course course = learning.new Course();
    return runs.stream().filter(run -> course.knows(hash(run.id(), run.messages()))).count();
  }

  private static List<FirstCalls> steps(List<Message> run, Admitted admitted) {
    return FirstCalls.in(run, name -> admitted.list().positionOf(name) >= 0);
  }

  /**
   * An id that is a number may be the run's position in a file, which does not make it another run.
   */
  private static long hash(String id, List<Message> messages) {
    StringBuilder all = new StringBuilder(id.matches("[0-9]*") ? "" : id);
    messages.forEach(message -> all.append('\0').append(message.kind()).append(message.text()));
    return Digest.toLong(all.toString());
  }
}
