package dev.toolselect.api;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a {@link Ranker} works with: the conversation, the tools, and the selector's two indexes.
 *
 * <p>The selector implements this, and later releases may add methods. A context is valid during
 * one call of the ranker, on its thread. Each returned array is new, belongs to the ranker, and is
 * in the order of {@link #tools()}.
 */
public interface RankingContext {

  /** Returns the user's latest message, not blank. Of a very long one, its start and its end. */
  String query();

  /**
   * Returns the user's last few earlier messages, oldest first. None is blank, and a long one is
   * shortened as {@link #query()} is.
   */
  List<String> history();

  /** Returns the names of the tools that have been called so far, oldest first. */
  default List<String> called() {
    return List.of();
  }

  /** Returns the {@linkplain SelectionRequest#messages() whole run}, oldest first and uncut. */
  default List<Message> messages() {
    return SelectionRequest.builder(query()).history(history()).called(called()).build().messages();
  }

  /** Returns the caller's {@linkplain SelectionRequest#attributes() own values}. */
  default Map<String, Object> attributes() {
    return Map.of();
  }

  /** Returns, to a re-ranker, the first stage's finite scores of its tools, highest first. */
  default Optional<float[]> firstStageScores() {
    return Optional.empty();
  }

  /** Returns the tools to score, at least one: those admitted, or a re-ranker's shortlist. */
  List<ToolDefinition> tools();

  /**
   * Returns the cosine of a text to each tool, from -1 to 1. In a list of more than 256 tools, the
   * best 16 are exact and the others within about 0.01.
   *
   * @throws SelectionException if there is no provider, or it or the index is not available
   */
  float[] similarities(String text);

  /**
   * Returns the {@link #similarities} of a text and, if it has several parts, then those of each
   * part. It costs less than asking for each. Where the provider gives no vectors for parts, they
   * have the whole text's cosines.
   *
   * @param parts pieces, none blank, that joined with nothing between them are the text
   * @throws SelectionException if there is no provider, or it or the index is not available
   */
  float[][] similaritiesByPart(List<String> parts);

  /** Returns the admitted tool of this name, which need not be among a re-ranker's tools. */
  default Optional<ToolDefinition> tool(String name) {
    return tools().stream().filter(tool -> tool.name().equals(name)).findFirst();
  }

  /**
   * Returns the cosine of one admitted tool to each tool. It needs no call of the provider.
   *
   * @throws SelectionException if there is no provider, or it or the index is not available
   */
  default float[] similaritiesTo(ToolDefinition tool) {
    return similarities(tool.name() + " " + tool.description());
  }

  /** Returns each tool's BM25 score for a text: 0 if they share no word, else more. */
  float[] keywordScores(String text);

  /**
   * Returns the positions in {@link #tools()} of those that have examples, their own or the
   * selector's. Their cosines and keyword scores run higher than the others' for any request.
   */
  default BitSet withExamples() {
    BitSet positions = new BitSet();
    List<ToolDefinition> tools = tools();
    for (int i = 0; i < tools.size(); i++) {
      positions.set(i, !tools.get(i).exampleQueries().isEmpty());
    }
    return positions;
  }

  /** Returns whether the provider {@linkplain EmbeddingProvider#cannotRead cannot read} a text. */
  default boolean cannotRead(String text) {
    return false;
  }
}
