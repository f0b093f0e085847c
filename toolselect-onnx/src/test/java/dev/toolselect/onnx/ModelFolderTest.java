package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFolderTest {
  private static final String TOKENIZER =
      new String(BundledModel.read(BundledModel.TOKENIZER), UTF_8);

  @TempDir Path folder;
  private final TinyModel model = new TinyModel();

  @ParameterizedTest
  @ValueSource(ints = {TinyModel.INT64, TinyModel.INT32})
  void poolsAModelThatTakesNoTokenTypes(int inputType) throws IOException {
    model.inputType = inputType;
    model.extraInput = "attention_mask";
    assertDirection(tiny(), (0 + 'a' + 'e') / 3.0);
    assertDirection(tiny().pooling(Pooling.CLS), 0);
  }

  @Test
  void readsHalfPrecisionVectors() throws IOException {
    model.tokenType = TinyModel.FLOAT16;
    assertDirection(tiny(), (0 + 'a' + 'e') / 3.0);
  }

  @ParameterizedTest
  @CsvSource({
    "position_ids, 7, 1",
    "position_ids, 6, 1",
    "token_type_ids, 6, 0",
    "attention_mask, 1, 1",
    "attention_mask, 9, 1",
    "attention_mask, 10, 1"
  })
  void suppliesAnInputInTheTypeThatTheGraphDeclares(String name, int type, int mean)
      throws IOException {
    model.addedInput = name;
    model.addedType = type;
    assertDirection(tiny(), (0 + 'a' + 'e') / 3.0 + mean);
  }

  @ParameterizedTest
  @ValueSource(ints = {TinyModel.FLOAT, TinyModel.FLOAT16})
  void runsADecoderWithAnEmptyCache(int cacheType) throws IOException {
    model.addedInput = "position_ids";
    model.cacheType = cacheType;
    model.weightsFile = "model.onnx_data";
    assertDirection(tiny().pooling(Pooling.LAST_TOKEN), 'e' + 2);
  }

  @Test
  void poolingNeverSkipsTheLastLayersOfAGraph() throws IOException {
    model.sentenceOutput = "sentence_embedding";
    assertDirection(tiny(), 'e');
    assertDirection(tiny().pooling(Pooling.MEAN), 'e');
    assertThat(id(tiny().pooling(Pooling.CLS))).isEqualTo(id(tiny()));
  }

  @Test
  void poolingOverridesAGraphThatOnlyPools() throws IOException {
    model.sentenceOutput = "sentence_embedding";
    model.sentenceOperator = "ReduceMean";
    assertDirection(tiny(), (0 + 'a' + 'e') / 3.0);
    assertDirection(tiny().pooling(Pooling.CLS), 0);
  }

  @Test
  void doesNotTakeThePoolersOutputForASentenceVector() throws IOException {
    model.sentenceOutput = "pooler_output";
    model.tokenOutput = "output_0";
    assertDirection(tiny(), (0 + 'a' + 'e') / 3.0);
  }

  @Test
  void takesASoleSentenceVectorOfAnyName() throws IOException {
    model.sentenceOutput = "embedding";
    model.tokenOutput = null;
    assertDirection(tiny(), 'e');
    assertRefused(tiny().pooling(Pooling.CLS)::build, "[embedding]", "leave pooling unset");
  }

  @Test
  void putsEachPrefixBeforeItsKindOfText() throws IOException {
    try (var plain = tiny().build();
        var marked = tiny().queryPrefix("q:").documentPrefix("d:").build()) {
      assertThat(marked.embedQuery("x")).isEqualTo(plain.embed("q:x"));
      assertThat(marked.embed("x")).isEqualTo(plain.embed("d:x"));
      assertThat(marked.embedAll(List.of("x"))).containsExactly(plain.embed("d:x"));
      assertThat(plain.suggestedMinSimilarity()).isEmpty();
    }
  }

  @Test
  void aVectorWithNoDirectionIsAFailure() throws IOException {
    model.slope = Float.NaN;
    try (var provider = tiny().build()) {
      assertThatIllegalStateException()
          .isThrownBy(() -> provider.embed("x"))
          .withMessageContaining("not finite");
    }
  }

  @Test
  void idChangesWithWhateverChangesVectors() throws IOException {
    List<String> ids = new ArrayList<>();
    ids.add(id(tiny()));
    ids.add(id(tiny().pooling(Pooling.CLS)));
    ids.add(id(tiny().queryPrefix("a")));
    ids.add(id(tiny().documentPrefix("a")));
    ids.add(id(tiny().maxInputTokens(255)));
    ids.add(id(tiny().tokenizer("other", TinyModel.CHARACTERS)));
    ids.add(id(withTokenizerFile(TOKENIZER.getBytes(UTF_8))));
    String cased = TOKENIZER.replace("\"lowercase\": true", "\"lowercase\": false");
    ids.add(id(withTokenizerFile(cased.getBytes(UTF_8))));
    model.slope++;
    ids.add(id(tiny()));
    model.sentenceOutput = "sentence_embedding";
    ids.add(id(tiny()));
    assertThat(ids).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 40})
  void idChangesWithWeightsInAFileOfTheirOwn(int nameLength) throws IOException {
    model.weightsFile = "data".repeat(nameLength);
    String before = id(tiny());
    model.slope++;
    assertThat(id(tiny())).isNotEqualTo(before);
  }

  @Test
  void idStaysWhenVectorsDo() throws IOException {
    String id = id(tiny());
    assertThat(id(tiny().threads(7).suggestedMinSimilarity(0.5).pooling(Pooling.MEAN)))
        .isEqualTo(id);
    folder = folder.resolve("else where");
    assertThat(id(tiny())).isEqualTo(id);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsTheTokenizerHoweverItWasSaved(String charset) throws IOException {
    try (var clean = withTokenizerFile(TOKENIZER.getBytes(UTF_8)).build()) {
      for (String mark : List.of("", "\ufeff")) {
        String saved = mark + "\r\n" + TOKENIZER.replace("\n", "\r\n") + "\r\n\r\n";
        try (var provider = withTokenizerFile(saved.getBytes(Charset.forName(charset))).build()) {
          assertThat(provider.embed("Привет 日本")).isEqualTo(clean.embed("Привет 日本"));
          assertThat(provider.modelId()).isEqualTo(clean.modelId());
        }
      }
    }
  }

  @Test
  void findsTheModelAmongOtherFiles() throws IOException {
    Path onnx = model.writeTo(folder.resolve("onnx"));
    var builder = OnnxEmbeddingProvider.builder(folder).tokenizer("c", TinyModel.CHARACTERS);
    Path variant = Files.writeString(onnx.resolve("model_fp16.onnx"), "not this one");
    String id = id(builder);

    Files.move(onnx.resolve("model.onnx"), onnx.resolve("Mine.ONNX"));
    assertRefused(builder::build, "several models", "Mine.ONNX", "model_fp16.onnx");

    Files.move(variant, onnx.resolve("._Mine.onnx"));
    assertThat(id(builder)).isEqualTo(id);

    Files.writeString(onnx.resolve("model.onnx"), "nor this one");
    assertThat(id(builder.modelFile("Mine.ONNX"))).isEqualTo(id);
    assertThat(id(builder.modelFile("onnx/Mine.ONNX"))).isEqualTo(id);
    assertRefused(builder.modelFile("q4.onnx")::build, "no model file q4.onnx", "Mine.ONNX");
  }

  @Test
  void namesAFileThatIsMissingOrBroken() throws IOException {
    Path file = folder.resolve("model.onnx");
    var builder = OnnxEmbeddingProvider.builder(folder);
    assertRefused(OnnxEmbeddingProvider.builder(file)::build, file + " does not exist");
    assertRefused(builder::build, "no tokenizer.json in " + folder);
    Files.writeString(folder.resolve("tokenizer.json"), TOKENIZER);
    assertRefused(builder::build, "no .onnx file in " + folder);
    for (String content : List.of("", "<html>")) {
      Files.writeString(file, content);
      assertRefused(builder::build, file.toString(), "cannot load it");
    }
    Files.writeString(file, "version https://git-lfs.github.com/spec/v1\n");
    assertRefused(builder::build, file.toString(), "git lfs pull");
    assertRefused(OnnxEmbeddingProvider.builder(file)::build, "pass the folder");
  }

  @Test
  void namesAnInputThatItCannotFeed() throws IOException {
    model.extraInput = "pixel_values";
    assertRefused(tiny()::build, "model.onnx", "pixel_values");
    model.extraInput = null;
    model.input = "text";
    assertRefused(tiny()::build, "[text]", "input_ids");
  }

  @Test
  void refusesTheTokenizerOfALargerModel() throws IOException {
    String larger = TOKENIZER.replace("\"the\": 1996", "\"the\": 99999");
    assertRefused(withTokenizerFile(larger.getBytes(UTF_8))::build, "tokenizer must be its own");
  }

  @Test
  void namesABadSetting() throws IOException {
    var builder = tiny();
    assertRefused(() -> builder.maxInputTokens(0), "maxInputTokens", "is 0");
    assertRefused(() -> builder.maxInputTokens(Integer.MAX_VALUE), "maxInputTokens", "8192");
    assertRefused(() -> builder.threads(0), "threads", "is 0");
    assertRefused(() -> builder.suggestedMinSimilarity(1.5), "suggestedMinSimilarity", "1.5");
    assertRefused(() -> builder.suggestedMinSimilarity(Double.NaN), "NaN");
    assertRefused(() -> builder.tokenizer(" ", TinyModel.CHARACTERS), "id must not be blank");
    assertRefused(builder.queryPrefix("query: ").maxInputTokens(8)::build, "18 or more", "query: ");
    assertThatNullPointerException()
        .isThrownBy(() -> builder.pooling(null))
        .withMessage("pooling must not be null");
  }

  private OnnxEmbeddingProvider.Builder tiny() throws IOException {
    return OnnxEmbeddingProvider.builder(model.writeTo(folder))
        .tokenizer("characters", TinyModel.CHARACTERS);
  }

  private OnnxEmbeddingProvider.Builder withTokenizerFile(byte[] json) throws IOException {
    Files.write(folder.resolve("tokenizer.json"), json);
    return OnnxEmbeddingProvider.builder(model.writeTo(folder));
  }

  private static String id(OnnxEmbeddingProvider.Builder builder) {
    try (var provider = builder.build()) {
      return provider.modelId();
    }
  }

  /** The text "ae" must give the unit vector along {@code (x, slope)}. */
  private void assertDirection(OnnxEmbeddingProvider.Builder builder, double x) {
    double length = Math.hypot(x, model.slope);
    float[] expected = {(float) (x / length), (float) (model.slope / length)};
    try (var provider = builder.build()) {
      assertThat(provider.dimensions()).isEqualTo(2);
      assertThat(provider.embed("ae")).containsExactly(expected, within(1e-6f));
    }
  }

  private static void assertRefused(ThrowingCallable call, String... parts) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContainingAll(parts);
  }
}
