package dev.toolselect.core.rank;

import dev.toolselect.core.index.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Puts a step's features through the model, and holds the result to what is guaranteed. */
public final class Estimate {
  /**
   * The probability from which a tool is sent. It gives a mean of 28 tools or fewer on the ten
   * benchmark sets of runs, each scored by a model that was trained without it.
   */
  public static final float PROBABLE = 0.0035f;

  /** The fewest tools that count as probable, whatever the model says. */
  public static final int FEWEST = 5;

  // The most uncalled tools that count as probable, before the first call and after it.
  private static final int MOST_AT_FIRST = 24;
  private static final int MOST = 36;

  /** A tool result cannot lift a tool above this many of the best matches. */
  static final int SAFE = 3;

  /** With any of these, a tool may be needed although it matches no text. */
  private static final List<Feature> IMPLYING =
      List.of(
          Feature.SUPPLY_BEST,
          Feature.SUPPLY_CALLED,
          Feature.RESULT_MATCH,
          Feature.CALLED_NAME,
          Feature.CALLED_ARGUMENTS,
          Feature.CALLED_GROUP,
          Feature.CALLED_TAKES);

  final Measures step;
  final Prediction prediction;
  final boolean wholeRun;
  private final float[][] columns;

  /** The first model's log-odds for the shortlist. */
  final float[] first;

  /**
   * Whether the run is unlike the learned ones. If so, a tool is not lowered for never having been
   * used, and a calibrated threshold selects no fewer tools than the default one.
   */
  private final boolean onNewGround;

  /** Each tool's score, by its position in the list. Do not change it. */
  final float[] scores;

  Estimate(Measures step, boolean wholeRun) {
    this.step = step;
    this.wholeRun = wholeRun;
    columns = Feature.columns(step);
    first = step.ranker.model().logOdds(columns, step.positions.length, wholeRun);
    onNewGround =
        step.taught != null && new Habits(step, step.taught, first, wholeRun).isNewGround();
    float[] odds = taught(first);
    float[] byHabit = step.column(i -> odds[i] - first[i]);
    if (!step.run.results().isEmpty()) {
      boundResult(odds);
    }
    // A score is the fourth root of the probability; Prediction says why.
    float[] own =
        step.column(i -> Math.sqrt(Math.sqrt(1 / (1 + Math.exp(-Math.max(-60, odds[i]))))));
    placeCalled(own);
    if (!step.wide && (step.run.isOneRequest() || step.match.isClear())) {
      keepBestMatchFirst(own);
      keepEachClause(own);
    }
    float least = 1;
    for (float score : own) {
      least = Math.min(least, score);
    }
    // The other tools follow in the order of their plain sums, which are scaled to lie between 0
    // and the shortlist's lowest score.
    float[] all = step.match.sum().clone();
    float range = Math.max(2, Vectors.max(step.sums));
    Vectors.rescale(all, least / (4 * range), least / 2);
    for (int i = 0; i < own.length; i++) {
      all[step.positions[i]] = own[i];
    }
    scores = step.copies.applyTo(all);
    prediction =
        new Prediction(step.ranker.model(), wholeRun, step.positions, columns, byHabit, scores);
  }

  /** Corrects the first model's log-odds by what the application's own runs have shown. */
  private float[] taught(float[] odds) {
    ListUsage usage = step.taught;
    if (usage == null) {
      return odds.clone();
    }
    float[][] habits = Habit.columns(new Habits(step, usage, odds, wholeRun));
    float[] corrections = step.ranker.habitsModel().logOdds(habits, odds.length, wholeRun);
    return step.column(
        i ->
            odds[i]
                + (onNewGround && usage.of(step.positions[i]).runs() == 0
                    ? Math.max(0, corrections[i])
                    : corrections[i]));
  }

  /**
   * Lowers each called tool below the uncalled ones that match the latest message better. The model
   * predicts first calls and overrates called tools, which are sent anyway.
   */
  private void placeCalled(float[] own) {
    if (step.calls.length == 0) {
      return;
    }
    List<String> calls = step.run.calls();
    float[] request = step.with(Passage.Source.REQUEST).match;
    float[] others =
        step.column(i -> calls.contains(step.list.get(step.positions[i]).name()) ? 0 : own[i]);
    for (int i = 0; i < own.length; i++) {
      if (others[i] == 0) {
        int better = 0;
        for (int other = 0; other < request.length; other++) {
          better += others[other] > 0 && request[other] > request[i] ? 1 : 0;
        }
        own[i] =
            better == 0
                ? own[i]
                : Math.min(own[i], Math.nextDown(Vectors.nthHighest(others, better)));
      }
    }
  }

  /** A plain request means what it says, so the tool that matches it best stays first. */
  private void keepBestMatchFirst(float[] own) {
    float[] matches = step.copies.applyTo(step.match.texts().get(0).scores);
    int[] best = Vectors.highest(step.column(i -> matches[step.positions[i]]), 1);
    if (best.length == 1 && own[best[0]] <= Vectors.nthHighest(own, 2)) {
      own[best[0]] = Math.nextUp(Vectors.max(own));
    }
  }

  /** Gives the best tool of each clause a place, however weakly it matches beside other clauses. */
  private void keepEachClause(float[] own) {
    float[][] rows = step.match.texts().get(0).rows;
    float least = Math.nextUp(Vectors.nthHighest(own, 2 * rows.length));
    for (float[] clause : Arrays.copyOfRange(rows, 1, rows.length)) {
      int[] best = Vectors.highest(step.column(i -> clause[step.positions[i]]), 1);
      if (best.length == 1) {
        own[best[0]] = Math.max(own[best[0]], least);
      }
    }
  }

  /**
   * Lets a result only raise the tools that it matches, and not past the best that match other
   * texts.
   */
  private void boundResult(float[] odds) {
    float[][] others = columns.clone();
    others[Feature.RESULT_MATCH.index()] = Columns.NONE;
    float[] without = taught(step.ranker.model().logOdds(others, odds.length, wholeRun));
    float[] matching = RunMatch.onlyAbove(0, step.sums, without);
    float ceiling = Float.MAX_VALUE;
    for (int i : Vectors.highest(matching, SAFE)) {
      ceiling = matching[i] == Scores.NO_MATCH ? ceiling : Math.min(ceiling, matching[i] - 0.01f);
    }
    for (int i = 0; i < odds.length; i++) {
      odds[i] =
          has(Feature.RESULT_MATCH, i)
              ? Math.max(without[i], Math.min(ceiling, odds[i]))
              : without[i];
    }
  }

  private boolean has(Feature feature, int index) {
    float[] column = columns[feature.index()];
    return column[Math.min(index, column.length - 1)] > 0;
  }

  /** Returns how many of the best tools are probable enough to send. */
  public int probableTools() {
    int[] probable = IntStream.of(step.positions).filter(this::isProbable).toArray();
    List<String> calls = step.run.calls();
    long called =
        IntStream.of(probable).filter(i -> calls.contains(step.list.get(i).name())).count();
    return (int) Math.max(FEWEST, Math.min(called + most(!calls.isEmpty()), probable.length));
  }

  /** Returns how many tools are sent whatever a target's threshold. */
  public int fewest() {
    return onNewGround ? probableTools() : FEWEST;
  }

  /** Returns how many tools have at least some probability, or else the fewest. */
  public int toolsFrom(float probability) {
    return (int)
        Math.max(
            fewest(),
            IntStream.range(0, scores.length)
                .filter(i -> (float) probability(i) >= probability)
                .count());
  }

  /** Returns the highest probability threshold that selects at least this many tools. */
  public float probabilityFor(int tools) {
    return (float)
        IntStream.range(0, scores.length)
            .mapToDouble(this::probability)
            .sorted()
            .toArray()[scores.length - tools];
  }

  /** Returns how many tools that were not called can be probable at once. */
  public static int most(boolean afterCalls) {
    return afterCalls ? MOST : MOST_AT_FIRST;
  }

  public double probability(int position) {
    return prediction.probability(position);
  }

  private boolean isProbable(int position) {
    return probability(position) >= PROBABLE;
  }

  /** Returns the tools that may be needed although they match no text. */
  IntStream implied() {
    return IntStream.range(0, step.positions.length)
        .filter(
            i ->
                (step.taught != null && step.taught.of(step.positions[i]).runs() > 0)
                    || IMPLYING.stream().anyMatch(feature -> has(feature, i)))
        .map(i -> step.positions[i])
        .filter(this::isProbable);
  }

  /** Returns the scores of a ranker that goes by words, for which other tools do not match. */
  float[] ofSharedWords() {
    float[] matching = RunMatch.onlyAbove(0, step.match.sum(), scores);
    if (Scores.anyMatch(matching) || step.calls.length > 0) {
      implied().forEach(position -> matching[position] = scores[position]);
    }
    return matching;
  }
}
