package dev.toolselect.api;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;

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
   * Returns the vectors of all the texts that one selection needs, so that a service is called
   * once. For each query it gives the vector of the whole and, if the query has several parts, then
   * one for each part, so that each request in it finds its own tools. A provider for which parts
   * are too costly gives only the first.
   *
   * <p>By default everything goes to {@link #embedAll} in one call, if the provider overrides that
   * and not {@link #embedQuery}. Otherwise the texts go to {@code embedQuery} one by one, and the
   * parts only if the model {@linkplain #isLocal() is local}.
   *
   * @param queries each is one or more pieces that, joined with nothing between them, are its text
   */
  default List<List<float[]>> embedQueries(List<List<String>> queries) {
    if (overrides("embedAll", List.class) && !overrides("embedQuery", String.class)) {
      return embedQueries(queries, this::embedAll);
    }
    return embedQueries(
        isLocal()
            ? queries
            : queries.stream().map(parts -> List.of(String.join("", parts))).toList(),
        texts -> texts.stream().map(this::embedQuery).toList());
  }

  /**
   * Answers {@link #embedQueries(List)} with one call of a function that embeds a batch of texts.
   *
   * @param queries as that method gets them
   * @param batch gives a vector for each text, in order; a blank part is replaced by its whole
   *     query
   * @throws IllegalStateException if it gives another number of vectors
   */
  static List<List<float[]>> embedQueries(
      List<List<String>> queries, Function<List<String>, List<float[]>> batch) {
    List<String> texts = new ArrayList<>();
    for (List<String> parts : Arguments.<List<String>>copy(queries, "queries")) {
      String whole = String.join("", Arguments.<String>copy(parts, "parts"));
      texts.add(whole);
      if (parts.size() > 1) {
        parts.forEach(part -> texts.add(part.isBlank() ? whole : part));
      }
    }
    List<float[]> vectors = batch.apply(texts);
    if (vectors.size() != texts.size()) {
      throw new IllegalStateException(
          vectors.size() + " vectors came for " + texts.size() + " texts");
    }
    List<List<float[]>> answers = new ArrayList<>();
    int from = 0;
    for (List<String> parts : queries) {
      int to = from + (parts.size() > 1 ? parts.size() + 1 : 1);
      answers.add(vectors.subList(from, to));
      from = to;
    }
    return answers;
  }

  private boolean overrides(String method, Class<?> parameter) {
    try {
      return getClass().getMethod(method, parameter).getDeclaringClass() != EmbeddingProvider.class;
    } catch (NoSuchMethodException e) { // A native image may hide it.
      return true;
    }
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
