package dev.toolselect.benchmarks;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.benchmarks.Lessons.Condition;
import dev.toolselect.benchmarks.Lessons.Lesson;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.Rankers;
import dev.toolselect.core.rank.Training;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;

/**
 * One tool at one step of a lesson, as the model is trained on it.
 *
 * @param offset the log-odds that the model only corrects
 * @param now whether the step calls it for the first time
 * @param later whether this or a later step does
 * @param teachesRun whether the shortlist is wide enough to learn that
 * @param weight how many tools it stands for
 */
@SuppressWarnings("ArrayRecordComponent")
record Row(
    int fold,
    float[] features,
    float offset,
    boolean now,
    boolean later,
    boolean teachesStep,
    boolean teachesRun,
    float weight) {
  /** Past the best matches, one in this many of the tools that are never needed is kept. */
  private static final int ONE_IN = 6;

  private static final int BEST = 10;

  /** Measures a lesson's steps with the selector's own code. */
  static List<Row> of(Lesson lesson, Recorder bundled, Recorder e5, long seed) {
    Condition condition = lesson.condition();
    Ranker ranker =
        condition == Condition.KEYWORDS
            ? Rankers.keyword()
            : condition == Condition.MEANING ? Rankers.semantic() : Rankers.hybrid();
    AtomicReference<Training.Shortlist> measured = new AtomicReference<>();
    ToolSelector selector =
        (condition == Condition.E5 ? e5 : bundled)
            .selector()
            .onFailure(OnFailure.THROW)
            .ranker(
                context -> {
                  measured.set(Training.features(context, ranker));
                  return new float[context.tools().size()];
                })
            .build();
    Random random = new Random(seed);
    List<Row> rows = new ArrayList<>();
    for (List<Step> run : lesson.runs()) {
      for (Step step : run) {
        SelectionRequest request =
            step.request().toBuilder()
                .purpose(
                    random.nextInt(4) == 0
                        ? SelectionRequest.Purpose.RUN
                        : SelectionRequest.Purpose.STEP)
                .build();
        measured.set(null);
        selector.select(request, lesson.tools());
        Training.Shortlist measures = measured.get();
        if (measures == null) {
          continue; // The query is blank.
        }
        float[][] columns = measures.columns();
        for (int i = 0; i < measures.positions().length; i++) {
          String name = lesson.tools().get(measures.positions()[i]).name();
          boolean later = step.later().contains(name);
          int share = later || i < BEST ? 1 : ONE_IN;
          if (random.nextInt(share) == 0 && !request.called().contains(name)) {
            boolean teachesRun =
                measures.wide()
                    && (lesson.ofRuns() || request.purpose() == SelectionRequest.Purpose.RUN);
            rows.add(
                new Row(
                    Folds.of(lesson.set()),
                    valuesOf(i, columns),
                    0,
                    step.now().contains(name),
                    later,
                    true,
                    teachesRun,
                    share));
          }
        }
      }
    }
    return rows;
  }

  static float[] valuesOf(int tool, float[][] columns) {
    float[] values = new float[columns.length];
    for (int f = 0; f < values.length; f++) {
      values[f] = columns[f][Math.min(tool, columns[f].length - 1)];
    }
    return values;
  }
}
