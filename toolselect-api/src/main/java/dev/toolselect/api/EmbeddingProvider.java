package dev.toolselect.api;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Turns text into vectors whose cosine measures how close two meanings are.
 *
 * <p><b>Vectors.</b> Each has {@link #dimensions()} finite values, not all zero. It need not be
 * normalised. The same text gives the same vector, alone or in a batch. The caller does not change
 * a returned array, and the provider must not either.
 *
 * <p><b>Text.</b> It is never blank, and may be in any script and of any length: a provider cuts
 * what its model cannot take.
 *
 * <p><b>Failure.</b> Throw any unchecked exception; keep texts and keys out of its message. A
 * selector treats that, or a vector that breaks the rules above, as a reason to fall back.
 *
 * <p><b>Threads.</b> Calls come from many threads at once. One that blocks should stop when its
 * thread is interrupted.
 */
public interface EmbeddingProvider {

  /** Returns the vector of a text that describes a tool. */
  float[] embed(String text);

  /** Returns the length of every vector. It may ask the model, and fail as embedding does. */
  int dimensions();

  /**
   * Returns a name that changes whenever the vectors would: with the weights, the dimensions or a
   * prefix. Stored vectors are filed under it. It is asked on every selection, and must not block.
   */
  String modelId();

  /** Returns the vector of each text, as {@link #embed} would, in order. None for none. */
  default List<float[]> embedAll(List<String> texts) {
    List<float[]> vectors = new ArrayList<>(texts.size());
    for (String text : texts) {
      vectors.add(embed(text));
    }
    return vectors;
  }

  /** Returns the vector of a user's query. Override it if the model marks queries, as E5 does. */
  default float[] embedQuery(String query) {
    return embed(query);
  }

  /**
   * Returns the vector of a query that has several requests in it, and then one for each request,
   * so that each finds its own tools. A provider for which that is too costly returns only the
   * first. By default the parts are embedded one by one if the model {@linkplain #isLocal() is
   * local}, and not at all otherwise; a service that takes batches should override this.
   *
   * @param parts two or more pieces that, joined with nothing between them, are the query
   */
  default List<float[]> embedQueryParts(List<String> parts) {
    List<float[]> vectors = new ArrayList<>();
    vectors.add(embedQuery(String.join("", parts)));
    if (isLocal()) {
      parts.forEach(part -> vectors.add(embedQuery(part)));
    }
    return vectors;
  }

  /**
   * Returns the cosine below which this model's matches mean nothing, if that is known. Models
   * differ widely, so the floor belongs to the provider; a selector's own setting overrides it.
   */
  default OptionalDouble suggestedMinSimilarity() {
    return OptionalDouble.empty();
  }

  /**
   * Returns whether the model runs in this process, and so cannot hang on a network. A selector
   * with no deadline then calls it on the selecting thread, which saves a hand-over.
   */
  default boolean isLocal() {
    return false;
  }

  /**
   * Returns whether a text is mostly in a language that the model does not know, so that its vector
   * would mean little. It must not block. A selector then goes by keywords, or falls back.
   */
  default boolean cannotRead(String text) {
    return false;
  }
}
