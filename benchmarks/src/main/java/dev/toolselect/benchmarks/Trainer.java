package dev.toolselect.benchmarks;

import dev.toolselect.core.index.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/**
 * Fits the weights of a ranker's model to some rows, by Adam on the weighted log loss. It has few
 * units, strong weight decay and a moving average of the weights, because what matters is how it
 * does on tools that it has never seen.
 */
final class Trainer {
  private static final int EPOCHS = 4;
  private static final int BATCH = 512;
  private static final float RATE = 0.004f;
  private static final float DECAY = 0.005f;

  /** A needed tool counts this many times, so that the fit is best where the cut is made. */
  private static final float NEEDED = 16;

  /** What the output for the whole run counts beside that for the step. */
  private static final float LATER = 0.5f;

  private static final float MOMENTUM = 0.9f;
  private static final float SMOOTHING = 0.999f;

  private final List<String> features;
  private final int inputs;
  private final int hidden;

  /** A row for each unit, and then one for each output. Each ends with its bias. */
  private final float[][] weights;

  private final float[][] gradients;
  private final float[][] firstMoments;
  private final float[][] secondMoments;
  private final float[][] averages;

  /** One over each input's standard deviation; 0 for one that is left out. */
  private final float[] scales;

  private final float[] means;

  // A batch, by row and by column, so that both passes have loops that the compiler vectorises.
  private final float[][] byRow;
  private final float[][] byInput;
  private final float[][] byUnit;
  private final float[] units;
  private final float[] errors;

  private Trainer(List<String> features, int hidden) {
    this.features = features;
    this.hidden = hidden;
    inputs = features.size();
    weights = matrix();
    gradients = matrix();
    firstMoments = matrix();
    secondMoments = matrix();
    averages = matrix();
    scales = new float[inputs];
    means = new float[inputs];
    byRow = new float[BATCH][inputs + 1];
    byInput = new float[inputs + 1][BATCH];
    byUnit = new float[hidden][BATCH];
    units = new float[hidden + 1];
    errors = new float[hidden + 1];
  }

  private float[][] matrix() {
    float[][] matrix = new float[hidden + 2][];
    Arrays.setAll(matrix, r -> new float[r < hidden ? inputs + 1 : hidden + 1]);
    return matrix;
  }

  /** Returns the weights as text. */
  static String fit(
      List<Row> rows, List<String> features, int units, Predicate<String> used, long seed) {
    Trainer trainer = new Trainer(features, units);
    trainer.standardise(rows, f -> used.test(features.get(f)));
    trainer.descend(new ArrayList<>(rows), new Random(seed));
    return trainer.text();
  }

  private void standardise(List<Row> rows, IntPredicate used) {
    double[] sums = new double[inputs];
    double[] squares = new double[inputs];
    for (Row row : rows) {
      for (int f = 0; f < inputs; f++) {
        sums[f] += row.features()[f];
        squares[f] += row.features()[f] * row.features()[f];
      }
    }
    for (int f = 0; f < inputs; f++) {
      means[f] = (float) (sums[f] / rows.size());
      double deviation = Math.sqrt(squares[f] / rows.size() - means[f] * means[f]);
      scales[f] = used.test(f) ? (float) (1 / (deviation + 0.02)) : 0;
    }
  }

  private void descend(List<Row> rows, Random random) {
    for (float[] row : weights) {
      for (int i = 0; i + 1 < row.length; i++) {
        row[i] = (float) (0.1 * random.nextGaussian());
      }
    }
    int steps = EPOCHS * (rows.size() / BATCH);
    for (int step = 0, next = rows.size(); step < steps; step++, next += BATCH) {
      if (next + BATCH > rows.size()) {
        Collections.shuffle(rows, random);
        next = 0;
      }
      List<Row> batch = rows.subList(next, next + BATCH);
      forward(batch);
      float total = 0;
      for (int b = 0; b < BATCH; b++) {
        backward(batch.get(b), b);
        total += batch.get(b).weight();
      }
      update(step, steps, total);
    }
  }

  private void forward(List<Row> batch) {
    for (int b = 0; b < BATCH; b++) {
      float[] values = batch.get(b).features();
      for (int f = 0; f <= inputs; f++) {
        byRow[b][f] = f < inputs ? (values[f] - means[f]) * scales[f] : 1;
        byInput[f][b] = byRow[b][f];
      }
    }
    for (int h = 0; h < hidden; h++) {
      Arrays.fill(byUnit[h], 0);
      for (int f = 0; f <= inputs; f++) {
        Vectors.add(byUnit[h], weights[h][f], byInput[f]);
      }
    }
  }

  private void backward(Row row, int b) {
    for (int h = 0; h <= hidden; h++) {
      units[h] = h < hidden ? Math.max(0, byUnit[h][b]) : 1;
    }
    Arrays.fill(errors, 0);
    if (row.teachesStep()) {
      addError(hidden, row.offset(), row.now() ? 1 : 0, row.weight());
    }
    if (row.teachesRun()) {
      addError(hidden + 1, row.offset(), row.later() ? 1 : 0, LATER * row.weight());
    }
    for (int h = 0; h < hidden; h++) {
      if (units[h] > 0) {
        Vectors.add(gradients[h], errors[h], byRow[b]);
      }
    }
  }

  private void addError(int output, float offset, float needed, float weight) {
    float probability =
        (float) (1 / (1 + StrictMath.exp(-offset - Vectors.dot(units, weights[output]))));
    float error = weight * (needed * NEEDED * (probability - 1) + (1 - needed) * probability);
    Vectors.add(gradients[output], error, units);
    Vectors.add(errors, error, weights[output]);
  }

  private void update(int step, int steps, float total) {
    float rate = RATE * Math.min(1, (step + 1) / 200f) * (1 - 0.9f * step / steps);
    float correction = (float) (1 - StrictMath.pow(SMOOTHING, step + 1));
    float share = 1f / Math.max(1, step - steps / 2);
    for (int r = 0; r < weights.length; r++) {
      for (int h = 0; h < weights[r].length; h++) {
        float decay = h + 1 == weights[r].length ? 0 : DECAY * weights[r][h];
        float gradient = gradients[r][h] / total + decay;
        gradients[r][h] = 0;
        firstMoments[r][h] += (1 - MOMENTUM) * (gradient - firstMoments[r][h]);
        secondMoments[r][h] += (1 - SMOOTHING) * (gradient * gradient - secondMoments[r][h]);
        float moved =
            weights[r][h]
                - rate
                    * firstMoments[r][h]
                    / ((float) Math.sqrt(secondMoments[r][h] / correction) + 1e-7f);
        // Arithmetic on numbers near the smallest float is very slow.
        weights[r][h] = Math.abs(moved) < 1e-9f ? Math.copySign(1e-9f, moved) : moved;
        averages[r][h] += share * (weights[r][h] - averages[r][h]);
      }
    }
  }

  /** Folds the standardising and the weight of needed tools back in. */
  private String text() {
    StringBuilder text = new StringBuilder();
    for (int f = 0; f <= inputs; f++) {
      text.append(f < inputs ? features.get(f).toLowerCase(Locale.ROOT) : "bias");
      for (float[] unit : Arrays.copyOf(averages, hidden)) {
        if (f < inputs) {
          unit[f] *= scales[f];
          unit[inputs] -= means[f] * unit[f];
        }
        text.append(number(unit[f]));
      }
      text.append('\n');
    }
    for (int output = hidden; output < hidden + 2; output++) {
      averages[output][hidden] -= (float) Math.log(NEEDED);
      text.append(output == hidden ? "step" : "run");
      for (float weight : averages[output]) {
        text.append(number(weight));
      }
      text.append('\n');
    }
    return text.toString();
  }

  private static String number(float weight) {
    return String.format(Locale.ROOT, " %.3f", weight);
  }
}
