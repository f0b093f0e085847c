package dev.toolselect.benchmarks;

import dev.toolselect.core.eval.RecordedRun;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** A set's runs that call a tool, in two halves that share no task, each in a seeded order. */
record Split(List<RecordedRun> taught, List<RecordedRun> scored) {

  static Split of(Data data, String set, long seed) {
    List<RecordedRun> runs = new ArrayList<>(data.runs(set));
    runs.removeIf(run -> run.calls().isEmpty());
    List<String> tasks = new ArrayList<>(runs.stream().map(Split::task).distinct().toList());
    Random random = new Random(seed);
    Collections.shuffle(tasks, random);
    Collections.shuffle(runs, random);
    Set<String> taught = Set.copyOf(tasks.subList(0, tasks.size() / 2));
    return new Split(
        runs.stream().filter(run -> taught.contains(task(run))).toList(),
        runs.stream().filter(run -> !taught.contains(task(run))).toList());
  }

  int tasks() {
    return (int)
        Stream.concat(taught.stream(), scored.stream()).map(Split::task).distinct().count();
  }

  private static String task(RecordedRun run) {
    return run.id().replaceFirst("~.*", "");
  }
}
