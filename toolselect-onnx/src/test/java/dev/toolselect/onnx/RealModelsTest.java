package dev.toolselect.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.within;

import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.OnnxEmbeddingModel;
import dev.langchain4j.model.embedding.onnx.PoolingMode;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RealModelsTest {
  private static final List<String> TEXTS =
      List.of(
          "refund order #12345",
          "What time does my show start at the Café Zürich? 🎟",
          "注文を返金する",
          "List the open pull requests of a repository, newest first. ".repeat(9));

  @TempDir static Path miniLm;
  @TempDir static Path e5;
  private static OnnxEmbeddingProvider bundled;

  @BeforeAll
  static void load() throws IOException {
    copy(BundledModel.WEIGHTS, miniLm.resolve("model.onnx"));
    copy(BundledModel.TOKENIZER, miniLm.resolve("tokenizer.json"));
    copy("/e5-small-v2-q.onnx", e5.resolve("e5-small-v2-q.onnx"));
    copy("/e5-small-v2-q-tokenizer.json", e5.resolve("tokenizer.json"));
    bundled = OnnxEmbeddingProvider.bundled();
  }

  @AfterAll
  static void close() {
    bundled.close();
  }

  @Test
  void bundledModelGivesLangChain4jsVectors() {
    EmbeddingModel oracle = new AllMiniLmL6V2QuantizedEmbeddingModel();
    for (String text : TEXTS) {
      assertSameVector(bundled.embed(text), oracle, text);
      assertSameVector(bundled.embedQuery(text), oracle, text);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MEAN", "CLS"})
  void e5FromAFolderGivesLangChain4jsVectors(Pooling pooling) {
    EmbeddingModel oracle =
        new OnnxEmbeddingModel(
            e5.resolve("e5-small-v2-q.onnx"),
            e5.resolve("tokenizer.json"),
            PoolingMode.valueOf(pooling.name()));
    try (var provider =
        OnnxEmbeddingProvider.builder(e5)
            .pooling(pooling)
            .queryPrefix("query: ")
            .documentPrefix("passage: ")
            .maxInputTokens(512)
            .suggestedMinSimilarity(0.7)
            .build()) {
      assertThat(provider.dimensions()).isEqualTo(384);
      assertThat(provider.suggestedMinSimilarity()).hasValue(0.7);
      for (String text : TEXTS) {
        assertSameVector(provider.embed(text), oracle, "passage: " + text);
        assertSameVector(provider.embedQuery(text), oracle, "query: " + text);
      }
    }
  }

  @Test
  void bundledConstantsAreWhatItsFilesGive() {
    try (var loaded = OnnxEmbeddingProvider.builder(miniLm).build()) {
      assertThat(bundled.modelId())
          .isEqualTo(loaded.modelId().replace("onnx@", "all-minilm-l6-v2-q@"));
      assertThat(bundled.dimensions()).isEqualTo(loaded.dimensions());
    }
    assertThat(bundled.suggestedMinSimilarity()).hasValue(0.1);
    assertThat(bundled.isLocal()).isTrue();
  }

  @Test
  void vectorsAreBitForBitTheSameWithAnyThreadsAndNeighbours() {
    float[][] alone = TEXTS.stream().map(bundled::embed).toArray(float[][]::new);
    for (int threads : new int[] {1, 5}) {
      try (var provider = OnnxEmbeddingProvider.builder(miniLm).threads(threads).build()) {
        assertThat(provider.embedAll(TEXTS)).containsExactly(alone);
      }
    }
  }

  @Test
  void partsFromOneRunAreNearerToTheirOwnMeaningThanTheWholeIs() {
    List<String> parts = List.of("Refund order #12345, ", "then get the weather in Zürich.");
    try (var marked = OnnxEmbeddingProvider.builder(e5).queryPrefix("query: ").build()) {
      for (OnnxEmbeddingProvider provider : List.of(bundled, marked)) {
        List<float[]> vectors = provider.embedQueries(List.of(parts)).get(0);
        assertThat(vectors.get(0)).isEqualTo(provider.embedQuery(String.join("", parts)));
        float[] refund = provider.embedQuery(parts.get(0));
        float[] weather = provider.embedQuery(parts.get(1));
        assertThat(vectors.get(1)).isNotEqualTo(refund);
        assertThat(vectors.stream().map(v -> dot(v, refund) - dot(v, weather)).toList())
            .satisfies(lead -> assertThat(lead.get(0)).isStrictlyBetween(lead.get(2), lead.get(1)));
      }
    }
  }

  @Test
  void readsTwoHundredAndFiftySixTokens() {
    String fits = "a ".repeat(253) + "refund";
    assertThat(bundled.embed(fits)).isNotEqualTo(bundled.embed("a ".repeat(253) + "ticket"));
    assertThat(bundled.embed(fits + " ticket")).isEqualTo(bundled.embed(fits));
    assertThat(bundled.embedQuery("b " + "a ".repeat(9_000) + "c"))
        .isEqualTo(bundled.embed("b " + "a ".repeat(252) + "c"));
  }

  @Test
  void takesHuggingFacesTokenizerInPlaceOfItsOwn() throws IOException {
    String longText = "Start here. " + "Some pasted text. ".repeat(2_000) + "End here.";
    try (HuggingFaceTokenizer djl = Tokenizers.huggingFace(Tokenizers.bundledJson());
        var provider =
            OnnxEmbeddingProvider.builder(miniLm)
                .tokenizer("djl", text -> djl.encode(text).getIds())
                .build()) {
      assertThat(provider.embed(longText)).isEqualTo(bundled.embed(longText));
      assertThat(provider.embedQuery(longText)).isEqualTo(bundled.embedQuery(longText));
    }
  }

  @Test
  void refusesMoreTokensThanTheModelTakes() {
    assertThatIllegalArgumentException()
        .isThrownBy(OnnxEmbeddingProvider.builder(miniLm).maxInputTokens(513)::build)
        .withMessageContaining("maxInputTokens (513)");
  }

  @Test
  void namesANullArgument() {
    assertThatNullPointerException()
        .isThrownBy(() -> bundled.embedQuery(null))
        .withMessage("query must not be null");
    assertThatNullPointerException()
        .isThrownBy(() -> bundled.embedAll(Arrays.asList("a", null)))
        .withMessage("texts must not contain null");
  }

  private static void assertSameVector(float[] actual, EmbeddingModel oracle, String text) {
    assertThat(actual).containsExactly(oracle.embed(text).content().vector(), within(1e-6f));
  }

  private static double dot(float[] a, float[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }

  private static void copy(String resource, Path file) throws IOException {
    try (InputStream in = BundledModel.class.getResourceAsStream(resource)) {
      Files.copy(in, file);
    }
  }
}
