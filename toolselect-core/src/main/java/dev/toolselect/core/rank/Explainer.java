package dev.toolselect.core.rank;

import dev.toolselect.api.Explanation;
import dev.toolselect.core.index.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Explains a ranking on demand. A selection holds it, so it keeps none of the run's texts. */
final class Explainer implements Function<String, Optional<Explanation>> {

  private static final int REASONS = 3;

  /** A group that moves the odds by less than this factor is not worth telling. */
  private static final double NOTABLE = 1.15;

  private final Scores scores;
  private final @Nullable Prediction prediction;

  /** Creates one for the final scores of a request. */
  Explainer(Scores scores, RankingInput input) {
    Estimate estimate = input.estimateSoFar();
    this.scores = scores;
    prediction = estimate == null ? null : estimate.prediction;
  }

  @Override
  public Optional<Explanation> apply(String name) {
    int position = scores.list().positionOf(name);
    if (position < 0) {
      return Optional.empty();
    }
    float[] eligible = scores.eligible();
    boolean ruledOut = eligible[position] == Scores.NO_MATCH;
    int rank = 1;
    for (int other = 0; other < eligible.length; other++) {
      boolean alike = (eligible[other] == Scores.NO_MATCH) == ruledOut;
      rank += (alike ? scores.compare(other, position) < 0 : ruledOut) ? 1 : 0;
    }
    List<String> reasons = new ArrayList<>();
    float own = scores.ranked()[position];
    if (ruledOut) {
      reasons.add("it is not similar enough to anything that was said");
    } else if (eligible[position] != own) {
      reasons.add(
          (eligible[position] > own ? "raised" : "lowered")
              + " after ranking, by its name, a prerequisite, earlier use or a re-ranker");
    }
    if (prediction == null) {
      return Optional.of(new Explanation(rank, OptionalDouble.empty(), reasons));
    }
    reasons.addAll(moves(prediction, position));
    return Optional.of(
        new Explanation(rank, OptionalDouble.of(prediction.probability(position)), reasons));
  }

  /** Says how each group of features moves a tool's odds, against the shortlist's mean values. */
  private static List<String> moves(Prediction prediction, int position) {
    int index = IntStream.of(prediction.positions()).boxed().toList().indexOf(position);
    if (index < 0) {
      return List.of(prediction.positions().length + " other tools match the conversation better");
    }
    float[][] columns = prediction.columns();
    float odds = prediction.logOdds(columns)[index];
    Map<String, Float> moves = new LinkedHashMap<>();
    moves.put("its use in earlier runs", prediction.byHabit()[index]);
    for (Feature.Group group : Feature.Group.values()) {
      float[][] usual = columns.clone();
      Stream.of(Feature.values())
          .filter(feature -> feature.group() == group)
          .forEach(
              feature ->
                  usual[feature.index()] = Columns.all(Vectors.mean(columns[feature.index()])));
      moves.put(group.words, odds - prediction.logOdds(usual)[index]);
    }
    return moves.entrySet().stream()
        .filter(move -> Math.abs(move.getValue()) >= Math.log(NOTABLE))
        .sorted(Comparator.comparing(move -> -Math.abs(move.getValue())))
        .limit(REASONS)
        .map(
            move ->
                String.format(
                    Locale.ROOT,
                    "%s %s the odds %.1f times",
                    move.getKey(),
                    move.getValue() > 0 ? "raises" : "lowers",
                    Math.exp(Math.abs(move.getValue()))))
        .toList();
  }
}
