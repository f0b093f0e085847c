package dev.toolselect.benchmarks;

import dev.toolselect.api.Message;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.SelectionRequest.Purpose;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.Rankers;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.rank.Estimate;
import dev.toolselect.core.rank.Run.FirstCalls;
import dev.toolselect.core.rank.Training;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Trains the second model, which corrects the first by what an application's own runs show, and
 * makes the shipped calibration. Each lesson teaches a selector some of a set's tasks, and measures
 * others. The first model is the one that never saw the set, as it has never seen a user's.
 */
final class HabitTraining {
  private static final int UNITS = 12;
  private static final List<String> HABITS = Training.HABITS;

  /** The most runs that each lesson teaches. */
  private static final List<Integer> TAUGHT = List.of(2, 5, 12, 30, 30, 80, 80, 200);

  /** So that large sets do not outweigh small ones, a lesson measures about this many steps. */
  private static final int STEPS = 90;

  /** The shipped calibration has this many quantiles. */
  private static final int QUANTILES = 199;

  /** What the taught runs have in common with the measured ones. */
  private enum Overlap {
    ANY,
    /** One tool of the measured runs is new. */
    NEW_TOOL,
    /** Most of their tools are, as in another domain. */
    NEW_DOMAIN
  }

  private HabitTraining() {}

  static void run(Data data, Recorder model) throws IOException {
    List<Row> rows =
        Data.RUNS.parallelStream().flatMap(set -> rows(data, model, set).stream()).toList();
    for (int fold = -1; fold < Folds.ALL.size(); fold++) {
      int without = fold;
      String weights =
          Trainer.fit(
              rows.stream().filter(row -> row.fold() != without).toList(),
              HABITS,
              UNITS,
              habit -> true,
              1);
      Files.writeString(
          fold < 0
              ? Path.of(TrainSection.SHIPPED, "habits.txt")
              : Path.of(TrainSection.FOLDS, Folds.habitsFileOf(fold)),
          weights);
      data.useHabits(fold, weights);
    }
    Files.writeString(
        Path.of(TrainSection.SHIPPED, "calibration.txt"),
        quantiles(data, model, Purpose.STEP) + quantiles(data, model, Purpose.RUN));
  }

  private static List<Row> rows(Data data, Recorder model, String set) {
    Random random = new Random(set.hashCode());
    List<Row> rows = new ArrayList<>();
    for (int lesson = 0; lesson < TAUGHT.size(); lesson++) {
      for (Overlap overlap :
          List.of(Overlap.ANY, lesson % 2 == 0 ? Overlap.NEW_TOOL : Overlap.NEW_DOMAIN)) {
        Split split = Split.of(data, set, random.nextLong());
        List<RecordedRun> taught = new ArrayList<>(split.taught());
        List<RecordedRun> measured = new ArrayList<>(split.scored());
        List<String> first = measured.get(0).calls();
        List<String> fresh =
            overlap == Overlap.NEW_TOOL ? List.of(first.get(random.nextInt(first.size()))) : first;
        if (overlap != Overlap.ANY) {
          taught.removeIf(run -> !Collections.disjoint(run.calls(), fresh));
          measured.removeIf(run -> Collections.disjoint(run.calls(), fresh));
        }
        Ranker ranker =
            data.ranker(
                set,
                lesson % 3 == 1 && overlap == Overlap.ANY ? Rankers.keyword() : Rankers.hybrid());
        Probe probe = new Probe(data, model, set, ranker);
        probe.teach(taught.subList(0, Math.min(taught.size(), TAUGHT.get(lesson))));
        int steps = overlap == Overlap.ANY ? STEPS : STEPS / 3;
        for (int i = 0; i < measured.size() && steps > 0; i++) {
          List<FirstCalls> run = FirstCalls.in(measured.get(i).messages(), name -> true);
          run.forEach(step -> probe.addRows(step, Purpose.STEP, random, rows));
          probe.addRows(FirstCalls.atOpening(run), Purpose.RUN, random, rows);
          steps -= run.size();
        }
      }
    }
    return rows;
  }

  /** Returns a line of quantiles of the runs' thresholds, in which each set counts alike. */
  private static String quantiles(Data data, Recorder model, Purpose purpose) {
    List<Double> all =
        Data.RUNS.parallelStream()
            .flatMap(
                set -> {
                  Probe probe = new Probe(data, model, set, data.ranker(set));
                  Split split = Split.of(data, set, 1);
                  double[] own =
                      Stream.concat(split.taught().stream(), split.scored().stream())
                          .mapToDouble(run -> probe.threshold(run, purpose))
                          .sorted()
                          .toArray();
                  return IntStream.range(0, 1000).mapToObj(i -> own[i * own.length / 1000]);
                })
            .sorted()
            .toList();
    return IntStream.rangeClosed(1, QUANTILES)
        .mapToObj(
            i -> String.format(Locale.ROOT, "%.2e", all.get(i * all.size() / (QUANTILES + 1))))
        .collect(Collectors.joining(" ", "", "\n"));
  }

  /** A selector that shows its estimates. For one thread. */
  private static final class Probe {
    /** Of the tools that are not needed, improbable and never used, one in this many is kept. */
    private static final int ONE_IN = 4;

    private final int fold;
    private final List<ToolDefinition> tools;
    private final ManagedToolSelector selector;
    private Training.@Nullable Shortlist habits;

    Probe(Data data, Recorder model, String set, Ranker ranker) {
      fold = Folds.of(set);
      tools = data.toolsOfRuns(set);
      Ranker showing =
          context -> {
            float[] scores = ranker.score(context);
            habits = Training.habits(context);
            return scores;
          };
      selector =
          ToolSelectors.forAgents()
              .embeddingProvider(model)
              .ranker(showing)
              .learning(true)
              .topK(Estimate.FEWEST)
              .build();
    }

    /** Shows the selector runs as live ones, which needs no calibration. */
    void teach(List<RecordedRun> runs) {
      for (RecordedRun run : runs) {
        List<Message> messages = run.messages();
        for (int end = 1; end <= messages.size(); end++) {
          if (messages.get(end - 1).kind() == Message.Kind.CALL
              && (end == messages.size() || messages.get(end).kind() != Message.Kind.CALL)) {
            selector.observe(
                SelectionRequest.forRun(messages.subList(0, end)).build(), tools, List.of());
          }
        }
        selector.usage().flush();
      }
    }

    private Selection<ToolDefinition> select(FirstCalls step, Purpose purpose) {
      habits = null;
      return selector.select(
          SelectionRequest.forRun(step.before()).purpose(purpose).build(), tools);
    }

    void addRows(FirstCalls step, Purpose purpose, Random random, List<Row> rows) {
      select(step, purpose);
      Training.Shortlist known = habits;
      List<String> called = SelectionRequest.forRun(step.before()).build().called();
      for (int i = 0; known != null && i < known.positions().length; i++) {
        String name = tools.get(known.positions()[i]).name();
        float[] values = Row.valuesOf(i, known.columns());
        float odds = values[HABITS.indexOf("ODDS")];
        boolean needed = step.tools().contains(name);
        int share =
            needed || values[HABITS.indexOf("USED")] > 0 || odds > Math.log(Estimate.PROBABLE)
                ? 1
                : ONE_IN;
        if (random.nextInt(share) == 0 && !called.contains(name)) {
          rows.add(
              new Row(
                  fold,
                  values,
                  odds,
                  needed,
                  needed,
                  purpose == Purpose.STEP,
                  purpose == Purpose.RUN,
                  share));
        }
      }
    }

    /** Returns the probability of a run's least probable tool that is not sent anyway. */
    double threshold(RecordedRun run, Purpose purpose) {
      List<FirstCalls> steps = FirstCalls.in(run.messages(), name -> true);
      double least = 1;
      for (FirstCalls step :
          purpose == Purpose.RUN ? List.of(FirstCalls.atOpening(steps)) : steps) {
        Selection<ToolDefinition> selection = select(step, purpose);
        for (String tool : step.tools()) {
          if (selection.tools().stream().noneMatch(sent -> sent.name().equals(tool))) {
            least =
                Math.min(
                    least,
                    selection.explain(tool).map(why -> why.probability().orElse(1)).orElse(1.0));
          }
        }
      }
      return least;
    }
  }
}
