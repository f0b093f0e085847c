package dev.toolselect.benchmarks;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.output.Response;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.ToolSelectors;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Recorded vectors in place of a model. A tool text that was not recorded, such as the name of a
 * copied tool, gets a seeded random vector: embedding 100,000 tools would take minutes a case.
 */
final class Replay implements EmbeddingProvider, Serializable {
  private static final long serialVersionUID = 1;

  private final Map<String, float[]> texts;
  private final Map<List<String>, List<float[]>> queries;
  private final int dimensions;
  private final @Nullable Double floor;

  Replay(
      Map<String, float[]> texts,
      Map<List<String>, List<float[]>> queries,
      int dimensions,
      OptionalDouble floor) {
    this.texts = texts;
    this.queries = queries;
    this.dimensions = dimensions;
    this.floor = floor.isPresent() ? floor.getAsDouble() : null;
  }

  /** Reads what {@link #write} left for a forked JVM. */
  static Replay read(Path file) throws IOException, ClassNotFoundException {
    try (var input = new ObjectInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
      return (Replay) input.readObject();
    }
  }

  void write(Path file) throws IOException {
    try (var output =
        new ObjectOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      output.writeObject(this);
    }
  }

  /** Returns a selector with no query cache, which throws rather than time a fallback. */
  ToolSelector selector(int tools) {
    return builder(tools).build();
  }

  ToolSelectors.Builder builder(int tools) {
    return ToolSelectors.builder()
        .embeddingProvider(this)
        .cachedQueries(0)
        .maxOffered(tools)
        .onFailure(OnFailure.THROW);
  }

  /** Returns the peer on these vectors. It puts the query first in each batch. */
  Peer peer() {
    return new Peer(
        new EmbeddingModel() {
          @Override
          public Response<List<Embedding>> embedAll(List<TextSegment> segments) {
            List<Embedding> vectors = new ArrayList<>();
            for (TextSegment segment : segments) {
              String text = segment.text();
              vectors.add(
                  Embedding.from(vectors.isEmpty() ? embedQuery(text) : Replay.this.embed(text)));
            }
            return Response.from(vectors);
          }
        });
  }

  @Override
  public float[] embed(String text) {
    float[] vector = texts.get(text);
    if (vector == null) {
      SplittableRandom random = new SplittableRandom(text.hashCode());
      vector = new float[dimensions];
      for (int i = 0; i < dimensions; i++) {
        vector[i] = (float) random.nextDouble(-1, 1);
      }
    }
    return vector;
  }

  @Override
  public float[] embedQuery(String query) {
    return embedQueries(List.of(List.of(query))).get(0).get(0);
  }

  @Override
  public List<List<float[]>> embedQueries(List<List<String>> batch) {
    return batch.stream()
        .map(parts -> Objects.requireNonNull(queries.get(parts), "the query was not recorded"))
        .toList();
  }

  @Override
  public int dimensions() {
    return dimensions;
  }

  @Override
  public String modelId() {
    return "replay";
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return floor == null ? OptionalDouble.empty() : OptionalDouble.of(floor);
  }

  @Override
  public boolean isLocal() {
    return true;
  }
}
