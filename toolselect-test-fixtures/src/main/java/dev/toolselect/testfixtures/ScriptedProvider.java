package dev.toolselect.testfixtures;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.toolselect.api.EmbeddingProvider;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * Gives a text the vector of the first scripted phrase that it contains. Immutable.
 *
 * <p>A phrase is found at the start of any word, whatever the case, accents and punctuation:
 * "process refund" is in {@code process_refund}, {@code processRefund} and "Process refunds". A
 * selector embeds several texts for a tool, and a word of its name is the surest to be in them.
 *
 * <p>A text with no phrase is unrelated to all: its cosine is 0 to every scripted vector, and so is
 * that of such a query to such a tool. To make room for that, vectors come back with two zeros
 * appended, which changes no cosine.
 *
 * @see StubProviders#scripted
 */
public final class ScriptedProvider implements EmbeddingProvider {
  private static final int UNSCRIPTED_AXES = 2;

  private final List<Line> script;
  private final int scriptedDimensions;
  private final String modelId;

  private ScriptedProvider(List<Line> script) {
    this.script = List.copyOf(script);
    this.scriptedDimensions = script.get(0).vector.length;
    StringBuilder content = new StringBuilder();
    script.forEach(line -> content.append(line.words).append(Arrays.toString(line.vector)));
    this.modelId = "stub/scripted/" + UUID.nameUUIDFromBytes(content.toString().getBytes(UTF_8));
  }

  static ScriptedProvider of(String phrase, float[] vector) {
    return new ScriptedProvider(List.of(new Line(phrase, vector)));
  }

  /**
   * Returns a provider with one more phrase, which is tried after the earlier ones.
   *
   * @param phrase one or more words
   * @param vector the vector of every text that contains this phrase and no earlier one
   * @throws IllegalArgumentException if the phrase has no word or contains an earlier one, or if
   *     the vector is all zeros, not finite or of another length than the first
   */
  public ScriptedProvider and(String phrase, float... vector) {
    Line added = new Line(phrase, vector);
    if (vector.length != scriptedDimensions) {
      throw new IllegalArgumentException(
          "the vector of \"%s\" must have %s values like the first, but has %s"
              .formatted(phrase, scriptedDimensions, vector.length));
    }
    for (Line earlier : script) {
      if (added.words.contains(earlier.words)) {
        throw new IllegalArgumentException(
            "\"%s\" could never apply, because it contains the earlier \"%s\"; script it first"
                .formatted(phrase, earlier.words.strip()));
      }
    }
    List<Line> longer = new ArrayList<>(script);
    longer.add(added);
    return new ScriptedProvider(longer);
  }

  @Override
  public float[] embed(String text) {
    return lookUp(text, scriptedDimensions);
  }

  @Override
  public float[] embedQuery(String query) {
    return lookUp(query, scriptedDimensions + 1);
  }

  @Override
  public int dimensions() {
    return scriptedDimensions + UNSCRIPTED_AXES;
  }

  @Override
  public String modelId() {
    return modelId;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  private float[] lookUp(String text, int unscriptedAxis) {
    String words = spaceBeforeEachWord(text);
    for (Line line : script) {
      if (words.contains(line.words)) {
        return Arrays.copyOf(line.vector, dimensions());
      }
    }
    float[] unrelated = new float[dimensions()];
    unrelated[unscriptedAxis] = 1;
    return unrelated;
  }

  private static String spaceBeforeEachWord(String text) {
    return " " + String.join(" ", StubWords.of(text));
  }

  private static final class Line {
    final String words;
    final float[] vector;

    Line(String phrase, float[] vector) {
      this.words = spaceBeforeEachWord(requireNonNull(phrase, "phrase must not be null"));
      this.vector = requireNonNull(vector, "vector must not be null").clone();
      if (words.isBlank()) {
        throw new IllegalArgumentException("phrase must hold a word, but is \"" + phrase + '"');
      }
      if (!ReferenceMath.hasDirection(vector)) {
        throw new IllegalArgumentException(
            "the vector of \"%s\" must be finite and not all zeros, but is %s"
                .formatted(phrase, Arrays.toString(vector)));
      }
    }
  }
}
