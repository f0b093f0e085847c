package dev.toolselect.core.rank;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.toolselect.core.index.Vectors;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * A network with one hidden layer, from a tool's {@link Feature}s to the log-odds that this step
 * calls it, and to those that the rest of the run does. Immutable.
 *
 * <p>As text it has a line for each feature, and the lines {@code bias}, {@code step} and {@code
 * run}, each with a name and then one weight for each hidden unit. The last two end with their
 * bias. Lines that start with {@code #} are comments.
 */
final class Model {
  private final float[][] inputs;
  private final float[] biases;
  private final float[] toStep;
  private final float[] toRun;

  private static final class Shipped {
    static final Model MODEL = new Model(resource("weights.txt"), Feature.values());
  }

  private static final class Taught {
    static final Model MODEL = new Model(resource("habits.txt"), Habit.values());
  }

  static String resource(String name) {
    try (InputStream text = Model.class.getResourceAsStream(name)) {
      return new String(requireNonNull(text, name).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Reads the weights. A feature that has no line counts for nothing, and a line that names no
   * feature is ignored. So the ranker runs between a change to the features and the next training,
   * and {@code ModelTest} fails until then.
   */
  Model(String text, Enum<?>[] features) {
    Map<String, float[]> lines = new LinkedHashMap<>();
    for (String line : text.lines().filter(each -> !each.startsWith("#")).toList()) {
      String[] words = line.split(" ", -1);
      float[] weights = new float[words.length - 1];
      for (int i = 0; i < weights.length; i++) {
        weights[i] = Float.parseFloat(words[i + 1]);
      }
      lines.put(words[0].toUpperCase(Locale.ROOT), weights);
    }
    biases = requireNonNull(lines.remove("BIAS"), "bias");
    toStep = requireNonNull(lines.remove("STEP"), "step");
    toRun = requireNonNull(lines.remove("RUN"), "run");
    inputs = new float[features.length][];
    for (int f = 0; f < features.length; f++) {
      inputs[f] = lines.getOrDefault(features[f].name(), new float[biases.length]);
    }
  }

  static Model shipped() {
    return Shipped.MODEL;
  }

  /**
   * Returns the model that corrects the first one's log-odds by the {@link Habit}s of an
   * application.
   */
  static Model ofHabits() {
    return Taught.MODEL;
  }

  /** Returns the log-odds of each of some tools, given their {@link Feature#columns}. */
  float[] logOdds(float[][] columns, int tools, boolean wholeRun) {
    float[] output = wholeRun ? toRun : toStep;
    float[] start = biases.clone();
    int[] varying = new int[columns.length + 3];
    int count = 0;
    for (int f = 0; f < columns.length; f++) {
      if (columns[f].length > 1) {
        varying[count++] = f;
      } else if (columns[f][0] != 0) {
        Vectors.add(start, columns[f][0], inputs[f]);
      }
    }
    float[] odds = new float[tools];
    Arrays.fill(odds, output[biases.length]);
    float[] unit = new float[tools];
    for (int h = 0; h < start.length; h++) {
      Arrays.fill(unit, start[h]);
      int v = 0;
      // Four columns a pass, in a loop that the compiler vectorises.
      for (; v + 3 < count; v += 4) {
        addFour(unit, columns, varying, v, h);
      }
      for (; v < count; v++) {
        Vectors.add(unit, inputs[varying[v]][h], columns[varying[v]]);
      }
      float half = output[h] / 2;
      for (int i = 0; i < tools; i++) {
        odds[i] += half * (unit[i] + Math.abs(unit[i]));
      }
    }
    return odds;
  }

  private void addFour(float[] unit, float[][] columns, int[] varying, int v, int h) {
    float[] a = columns[varying[v]];
    float[] b = columns[varying[v + 1]];
    float[] c = columns[varying[v + 2]];
    float[] d = columns[varying[v + 3]];
    float wa = inputs[varying[v]][h];
    float wb = inputs[varying[v + 1]][h];
    float wc = inputs[varying[v + 2]][h];
    float wd = inputs[varying[v + 3]][h];
    for (int i = 0; i < unit.length; i++) {
      unit[i] += (wa * a[i] + wb * b[i]) + (wc * c[i] + wd * d[i]);
    }
  }
}
