package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;
import static dev.toolselect.benchmarks.MarkdownTable.percent;
import static dev.toolselect.benchmarks.MarkdownTable.points;

import dev.toolselect.core.rank.Estimate;
import dev.toolselect.core.rank.Training;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Trains the ranker. It writes the weights that core ships, and those of each fold, which the other
 * sections measure with. The same data and model give the same files.
 */
final class TrainSection {

  private static final long SEED = 1;
  private static final int UNITS = 24;
  private static final List<String> FEATURES = Training.FEATURES;
  static final String SHIPPED = "toolselect-core/src/main/resources/dev/toolselect/core/rank";
  static final String FOLDS = "benchmarks/src/main/resources/dev/toolselect/benchmarks";

  /** The limits of the ranges in which probabilities are held against what happened. */
  private static final double[] RANGES = {0, 0.003, 0.01, 0.03, 0.1, 0.3, 1.01};

  private final Data data;
  private final Recorder model;
  private final List<Row> rows;

  TrainSection(Data data, Recorder model, Recorder e5) throws IOException {
    this.data = data;
    this.model = model;
    List<Lessons.Lesson> lessons = new Lessons(data, SEED).all();
    rows =
        IntStream.range(0, lessons.size())
            .parallel()
            .mapToObj(i -> Row.of(lessons.get(i), model, e5, SEED + i))
            .flatMap(List::stream)
            .toList();
  }

  static List<MarkdownTable> run(Data data, Recorder model) throws IOException {
    if (!Files.isDirectory(Path.of(SHIPPED)) || !Files.isDirectory(Path.of(FOLDS))) {
      throw new IllegalArgumentException(
          "train writes to " + SHIPPED + ", so run it from the root of the project");
    }
    TrainSection section;
    try (OnnxEmbeddingProvider e5 = StepsSection.e5()) {
      section = new TrainSection(data, model, new Recorder(e5));
    }
    List<String> folds = section.fitFolds(feature -> true, SEED);
    for (int fold = 0; fold < folds.size(); fold++) {
      Files.writeString(Path.of(FOLDS, Folds.fileOf(fold)), folds.get(fold));
    }
    Files.writeString(
        Path.of(SHIPPED, "weights.txt"),
        Trainer.fit(section.rows, FEATURES, UNITS, feature -> true, SEED));

    Curve curve = RunsSection.heldOut(data, model);
    List<MarkdownTable> tables = List.of(folds(curve), calibration(curve), section.groups(curve));
    IntStream.range(0, folds.size()).forEach(fold -> data.use(fold, folds.get(fold)));
    HabitTraining.run(data, model);
    return tables;
  }

  /** Trains a model without each fold, and has the data scored by them. */
  List<String> fitFolds(Predicate<String> used, long seed) {
    List<String> folds =
        IntStream.range(0, Folds.ALL.size())
            .parallel()
            .mapToObj(
                fold ->
                    Trainer.fit(
                        rows.stream().filter(row -> row.fold() != fold).toList(),
                        FEATURES,
                        UNITS,
                        used,
                        seed))
            .toList();
    IntStream.range(0, folds.size()).forEach(fold -> data.use(fold, folds.get(fold)));
    return folds;
  }

  private static MarkdownTable folds(Curve curve) {
    MarkdownTable table =
        new MarkdownTable(
            "Folds",
            "Whole runs in percent, each set by a model that was trained without its fold. The last row is the shipped threshold.",
            "Mean tools",
            "Threshold",
            Data.RUNS,
            "Mean");
    Stream.concat(
            RunsSection.SIZES.stream().map(curve::within), Stream.of(curve.at(Estimate.PROBABLE)))
        .forEach(
            point ->
                table.row(
                    number(point.tools(), 1),
                    number(point.least(), 4),
                    point.whole().stream().map(MarkdownTable::percent).toList(),
                    percent(point.mean())));
    return table;
  }

  private static MarkdownTable calibration(Curve curve) {
    MarkdownTable table =
        new MarkdownTable(
            "Probabilities against what happened",
            "Percent, over the best "
                + Curve.DEPTH
                + " tools of each step that had not been called yet.",
            "Probability from",
            "Tools",
            "Expected",
            "Called");
    for (int r = 0; r + 1 < RANGES.length; r++) {
      DoubleSummaryStatistics expected = new DoubleSummaryStatistics();
      int called = 0;
      for (Curve.Ranked step : curve.steps().toList()) {
        for (int i = 0; i < step.names().size(); i++) {
          double probability = step.values().get(i);
          if (probability >= RANGES[r]
              && probability < RANGES[r + 1]
              && !step.called().contains(step.names().get(i))) {
            expected.accept(probability);
            called += step.step().now().contains(step.names().get(i)) ? 1 : 0;
          }
        }
      }
      table.row(
          percent(RANGES[r]),
          number((double) expected.getCount(), 0),
          number(100 * expected.getAverage(), 2),
          number(100.0 * called / expected.getCount(), 2));
    }
    return table;
  }

  private MarkdownTable groups(Curve all) {
    List<Integer> sizes = List.of(20, 24, 28);
    MarkdownTable table =
        new MarkdownTable(
            "What each group of features adds",
            "Points of whole runs at a mean number of tools, against training without the group.",
            "Group",
            sizes);
    for (String group :
        FEATURES.stream().map(name -> name.substring(0, name.indexOf('_'))).distinct().toList()) {
      fitFolds(feature -> !feature.startsWith(group + "_"), SEED);
      Curve without = RunsSection.heldOut(data, model);
      table.row(
          group.toLowerCase(Locale.ROOT),
          sizes.stream()
              .map(size -> points(all.within(size).mean() - without.within(size).mean()))
              .toList());
    }
    return table;
  }
}
