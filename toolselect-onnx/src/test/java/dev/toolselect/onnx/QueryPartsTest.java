package dev.toolselect.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryPartsTest {
  @TempDir Path folder;
  private final TinyModel model = new TinyModel();

  @Test
  void aPartIsItsOwnMeanLessAShareOfTheWholes() throws IOException {
    Tokenizer closed = text -> TinyModel.CHARACTERS.encode(text + "\1");
    try (var provider = tiny(closed).queryPrefix("q:").maxInputTokens(12).build()) {
      List<float[]> vectors =
          provider.embedQueries(List.of(List.of("Az", "", "09876", "~"))).get(0);
      double whole = "\0q:Az09876~\1".chars().average().orElseThrow();
      assertThat(vectors).hasSize(5);
      assertThat(vectors.get(0)).isEqualTo(provider.embedQuery("Az09876~"));
      assertPart(vectors.get(1), "Az", whole);
      assertThat(vectors.get(2)).isEqualTo(vectors.get(0));
      assertPart(vectors.get(3), "09876", whole);
      assertPart(vectors.get(4), "~", whole);
    }
  }

  @Test
  void partsRunAloneWithoutMeanPooling() throws IOException {
    Tokenizer unmarked = text -> text.chars().asLongStream().toArray();
    assertRunAlone(tiny(unmarked).pooling(Pooling.CLS), "Az", "09");
    model.sentenceOutput = "sentence_embedding";
    assertRunAlone(tiny(TinyModel.CHARACTERS), "Az", "09");
  }

  @Test
  void partsRunAloneIfTheQueryIsCut() throws IOException {
    assertRunAlone(tiny(TinyModel.CHARACTERS).maxInputTokens(6).queryPrefix("q"), "Azz", "00");
  }

  @Test
  void partsRunAloneIfTheirTokensAreNotTheQuerys() throws IOException {
    for (String replacement : List.of("#", "##")) {
      Tokenizer merging = text -> TinyModel.CHARACTERS.encode(text.replace("z0", replacement));
      assertRunAlone(tiny(merging), "Az", "0");
    }
  }

  @Test
  void namesANullPart() throws IOException {
    try (var provider = tiny(TinyModel.CHARACTERS).build()) {
      assertThatNullPointerException()
          .isThrownBy(() -> provider.embedQueries(List.of(Arrays.asList("a", null))).get(0))
          .withMessage("parts must not contain null");
    }
  }

  private OnnxEmbeddingProvider.Builder tiny(Tokenizer tokenizer) throws IOException {
    return OnnxEmbeddingProvider.builder(model.writeTo(folder)).tokenizer("test", tokenizer);
  }

  private void assertPart(float[] vector, String part, double whole) {
    double x = part.chars().average().orElseThrow() - 0.3 * whole;
    double y = 0.7 * model.slope;
    float[] expected = {(float) (x / Math.hypot(x, y)), (float) (y / Math.hypot(x, y))};
    assertThat(vector).containsExactly(expected, within(1e-6f));
  }

  private static void assertRunAlone(OnnxEmbeddingProvider.Builder builder, String a, String b) {
    try (var provider = builder.build()) {
      float[] whole = provider.embedQuery(a + b);
      assertThat(provider.embedQueries(List.of(List.of(a, "", b))).get(0))
          .containsExactly(whole, provider.embedQuery(a), whole, provider.embedQuery(b));
    }
  }
}
