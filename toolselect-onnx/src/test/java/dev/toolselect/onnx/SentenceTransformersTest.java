package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SentenceTransformersTest {
  private static final String POOLING = "1_Pooling/config.json";
  private static final String PROMPTS = "config_sentence_transformers.json";
  private static final String TRANSFORMER = "sentence_bert_config.json";
  private static final double MEAN = (0 + 'a' + 'e') / 3.0;

  @TempDir Path folder;
  private final TinyModel model = new TinyModel();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"pooling_mode_cls_token": true, "pooling_mode_mean_tokens": false} | 0
          {"pooling_mode_cls_token": false, "pooling_mode_mean_tokens": true} | 66
          {"pooling_mode_lasttoken": true, "include_prompt": true} | 101
          {"pooling_mode": "lasttoken"} | 101
          {"pooling_mode": ["cls"]} | 0
          """)
  void poolsAsTheFilesSayUnlessTheBuilderDoes(String config, double x) throws IOException {
    modules("Pooling", "Normalize");
    write(POOLING, config);
    assertVector(tiny(), x, 100);
    assertVector(tiny().pooling(Pooling.MEAN), MEAN, 100);
    assertVector(
        OnnxEmbeddingProvider.builder(folder.resolve("onnx")).tokenizer("c", TinyModel.CHARACTERS),
        x,
        100);
  }

  @Test
  void takesPromptsLengthAndCaseFromTheFiles() throws IOException {
    try (var plain = tiny().build()) {
      write(PROMPTS, "{'prompts': {'query': 'q:', 'passage': 'd:'}, 'default_prompt_name': null}");
      write(TRANSFORMER, "{'max_seq_length': 8, 'do_lower_case': true}");
      try (var read = tiny().build();
          var set = tiny().queryPrefix("").documentPrefix("x").maxInputTokens(20).build()) {
        assertThat(read.embedQuery("AB")).isEqualTo(plain.embed("q:ab"));
        assertThat(read.embed("abcdefgh")).isEqualTo(plain.embed("d:abcde"));
        assertThat(set.embedQuery("AB")).isEqualTo(plain.embed("ab"));
        assertThat(set.embed("abcdefgh")).isEqualTo(plain.embed("xabcdefgh"));
      }
    }
  }

  @Test
  void leavesThePromptOutOfTheMeanIfAsked() throws IOException {
    write(PROMPTS, "{'prompts': {'any': 'zz'}, 'default_prompt_name': 'any'}");
    write(POOLING, "{'pooling_mode': 'mean', 'include_prompt': false}");
    assertVector(tiny(), ('a' + 'e') / 2.0, 100);
    assertVector(tiny().documentPrefix(""), MEAN, 100);
    try (var provider = tiny().build()) {
      assertThat(provider.embedQueries(List.of(List.of("a", "e"))).get(0).get(0))
          .isEqualTo(provider.embedQuery("ae"));
      assertThat(provider.embed("")).doesNotContain(Float.NaN);
    }
    model.sentenceOutput = "sentence_embedding";
    assertRefused("include_prompt is false");
  }

  @Test
  void appliesDenseLayersThatTheGraphLacks() throws IOException {
    modules("Pooling", "Dense", "Dense", "Normalize");
    write(POOLING, "{'pooling_mode': 'mean'}");
    assertRefused("lacks the dense layer", "2_Dense", "model.safetensors");
    dense("2_Dense", "Tanh", 2, 0.01f, 0, 0.01f, -0.02f, 0.5f, 0);
    dense("3_Dense", "Identity", 3, 0, 1, 2, 0, 1, 1, 0, 0, 0);
    double x = Math.tanh(0.01 * MEAN + 0.5);
    double y = Math.tanh(0.01 * MEAN - 2);
    assertVector(tiny(), y, 2 * x, x + y);
    assertVector(tiny().pooling(Pooling.MEAN), y, 2 * x, x + y);
    try (var provider = tiny().build()) {
      assertThat(provider.embedQueries(List.of(List.of("a", "e"))).get(0).get(2))
          .isEqualTo(provider.embedQuery("e"));
    }

    model.sentenceOutput = "sentence_embedding";
    model.sentenceOperator = "ReduceMean";
    assertVector(tiny(), y, 2 * x, x + y);

    String before = id(tiny());
    dense("3_Dense", "Identity", 1, 1, 1, 0);
    assertThat(id(tiny())).isNotEqualTo(before);
    dense("3_Dense", "Identity", 1, 1, 1, 1, 0);
    assertRefused("3_Dense", "takes 3 dimensions, but gets 2");
    dense("3_Dense", "GELU", 1, 1, 1, 0);
    assertRefused("3_Dense", "GELU");
    Path weights = folder.resolve("2_Dense/model.safetensors");
    byte[] whole = Files.readAllBytes(weights);
    for (int length : List.of(0, 20, whole.length - 1)) {
      Files.write(weights, Arrays.copyOf(whole, length));
      assertRefused(weights.toString(), "cut off");
    }

    model.sentenceOperator = "ReduceMax";
    assertVector(tiny(), 'e', 100);
    assertVector(tiny().pooling(Pooling.MEAN), 'e', 100);
  }

  @Test
  void addsADenseLayersInputIfItIsResidual() throws IOException {
    modules("Pooling", "Dense");
    write(POOLING, "{'pooling_mode': 'mean'}");
    dense("2_Dense", "Tanh", 2, 0.01f, 0, 0, -0.01f, 0, 0);
    String plain = id(tiny());
    String residual = "{'activation_function': 'torch.nn.Tanh', 'use_residual': true}";
    write("2_Dense/config.json", residual);
    assertVector(tiny(), Math.tanh(0.01 * MEAN) + MEAN, Math.tanh(-1) + 100);
    assertThat(id(tiny())).isNotEqualTo(plain);

    // Where the sizes differ, the input passes through weights of its own.
    dense("2_Dense", "Tanh", 3, 0.01f, 0, 0, 0, 0, 0, 0, 0, 0);
    write("2_Dense/config.json", residual);
    assertRefused("2_Dense", "use_residual", "residual.weight");
    tensors(
        "2_Dense",
        """
        {"linear.weight": {"dtype": "F32", "shape": [3, 2], "data_offsets": [0, 24]},
         "residual.weight": {"dtype": "F32", "shape": [3, 2], "data_offsets": [24, 48]}}
        """,
        new float[] {0.01f, 0, 0, 0, 0, 0, 0, 0.01f, 0.02f, 0, 0, 0.03f});
    assertVector(tiny(), Math.tanh(0.01 * MEAN) + 1, 0.02 * MEAN, 3);
  }

  @Test
  void refusesADenseLayerThatDoesNotWorkOnThePooledVector() throws IOException {
    modules("Pooling", "Dense");
    write(POOLING, "{'pooling_mode': 'mean'}");
    dense("2_Dense", "Tanh", 1, 1, 1, 0);
    for (String key : List.of("module_input_name", "module_output_name")) {
      write("2_Dense/config.json", "{'activation_function': 'a.Tanh', '" + key + "': 'other'}");
      assertRefused("2_Dense", key);
    }
    modules("Dense");
    dense("1_Dense", "Tanh", 1, 1, 1, 0);
    assertRefused("lacks the layer Dense");
  }

  @Test
  void keepsTheFirstDimensionsIfTheFilesTruncate() throws IOException {
    String whole = id(tiny());
    write(PROMPTS, "{'truncate_dim': 5}");
    assertThat(id(tiny())).isEqualTo(whole);
    write(PROMPTS, "{'truncate_dim': 1}");
    assertVector(tiny(), 1);
    assertThat(id(tiny())).isNotEqualTo(whole);
    try (var provider = tiny().build()) {
      assertThat(provider.embedQueries(List.of(List.of("a", "e"))).get(0))
          .hasSize(3)
          .allSatisfy(vector -> assertThat(vector).containsExactly(1));
    }

    write(PROMPTS, "{'truncate_dim': 2}");
    modules("Pooling", "Dense", "Normalize");
    write(POOLING, "{'pooling_mode': 'mean'}");
    dense("2_Dense", "Identity", 3, 0, 1, 2, 0, 1, 1, 0, 0, 0);
    assertVector(tiny(), 100, 2 * MEAN);
    write(PROMPTS, "{'truncate_dim': 1}");
    model.sentenceOutput = "sentence_embedding";
    assertVector(tiny(), 1);
  }

  @ParameterizedTest
  @CsvSource({"'', sentence_roberta_config.json", "0_Transformer, sentence_bert_config.json"})
  void findsTheTransformersSettingsWhereOldModelsKeepThem(String path, String name)
      throws IOException {
    write("modules.json", "[{'path': '" + path + "', 'type': 'models.Transformer'}]");
    write(Path.of(path, name).toString(), "{'max_seq_length': 99}");

    assertThat(id(tiny())).isEqualTo(id(tiny().maxInputTokens(99)));
  }

  @Test
  void refusesAFirstTokenThatDependsOnTheRelease() throws IOException {
    write(POOLING, "{'pooling_mode': 'cls', 'include_prompt': false}");
    assertVector(tiny(), 0, 100);
    write(PROMPTS, "{'prompts': {'query': 'q'}}");
    assertRefused("include_prompt");
    assertVector(tiny().pooling(Pooling.CLS), 0, 100);
  }

  /** The id is the one that the release 1a03912 gives, so its stores need no new vectors. */
  @Test
  void settingsThatChangeNoVectorKeepTheId() throws IOException {
    modules("Pooling", "Dense", "Normalize");
    write(POOLING, "{'pooling_mode': 'mean'}");
    dense("2_Dense", "Tanh", 2, 0.01f, 0, 0, -0.01f, 0, 0);
    write(
        "2_Dense/config.json",
        """
        {'activation_function': 'torch.nn.Tanh', 'use_residual': false,
         'module_input_name': 'sentence_embedding', 'module_output_name': 'sentence_embedding'}
        """);
    write(PROMPTS, "{'model_type': 'SentenceTransformer', 'truncate_dim': 2}");
    write(
        TRANSFORMER,
        """
        {'transformer_task': 'feature-extraction', 'module_output_name': 'token_embeddings',
         'modality_config': {'text': {'method': 'forward', 'method_output_name': 'last_hidden_state'}},
         'tokenizer_args': {'padding_side': 'left'}, 'model_args': {'trust_remote_code': true},
         'processing_kwargs': {'text': {'padding': true}, 'image': {'size': 1}},
         'unpad_inputs': false, 'query_length': null}
        """);
    // Sentence-transformers applies a tokenizer's template only if modality_config asks for it.
    write("tokenizer_config.json", "{'chat_template': '{{ messages }}', 'add_bos_token': true}");

    assertThat(id(tiny())).isEqualTo("onnx@0c4e6b4a59849a0c96c7af03");
  }

  @Test
  void idChangesOnlyWithFilesThatChangeVectors() throws IOException {
    Files.write(folder.resolve("tokenizer.json"), BundledModel.read(BundledModel.TOKENIZER));
    var uncased = OnnxEmbeddingProvider.builder(folder);
    List<String> ids = new ArrayList<>(List.of(id(tiny()), id(uncased)));
    modules("Pooling", "Normalize");
    write(POOLING, "{'pooling_mode_mean_tokens': true, 'include_prompt': false}");
    write(PROMPTS, "{'prompts': {'query': '', 'document': ''}}");
    write("tokenizer_config.json", "{'model_max_length': 1000000000000000019884624838656}");
    assertThat(id(tiny())).isEqualTo(ids.get(0));
    write(TRANSFORMER, "{'max_seq_length': 256, 'do_lower_case': true}");
    assertThat(id(uncased)).isEqualTo(ids.get(1));
    ids.add(id(tiny()));
    ids.add(id(tiny().queryPrefix("q")));
    write(POOLING, "{'pooling_mode_mean_tokens': true}");
    ids.add(id(tiny().queryPrefix("q")));
    write(TRANSFORMER, "{'max_seq_length': 8192}");
    ids.add(id(tiny()));
    assertThat(ids).doesNotHaveDuplicates().endsWith(id(tiny().maxInputTokens(512)));
    write(TRANSFORMER, "{}");
    write("tokenizer_config.json", "{'model_max_length': 128}");
    assertThat(id(tiny())).isEqualTo(id(tiny().maxInputTokens(128)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsTheFilesHoweverTheyWereSaved(String charset) throws IOException {
    modules("Pooling");
    write(POOLING, "{'pooling_mode': 'cls'}");
    write(PROMPTS, "{'prompts': {'query': 'Запрос: '}}");
    write(TRANSFORMER, "{'max_seq_length': 99}");
    String clean = id(tiny());
    for (String name : List.of("modules.json", POOLING, PROMPTS, TRANSFORMER)) {
      String saved = "\ufeff\r\n" + Files.readString(folder.resolve(name)) + "\r\n\r\n";
      Files.writeString(folder.resolve(name), saved, Charset.forName(charset));
    }
    assertThat(id(tiny())).isEqualTo(clean);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          modules.json | {} | does not hold a JSON array
          modules.json | [{'path': ''}] | "type" is missing
          modules.json | [{'type': 'Dense', 'path': '../other'}] | leaves the model's folder
          modules.json | [{'type': 'Transformer'}, {'type': 'LayerNorm'}] | lacks the layer LayerNorm
          modules.json | [{'type': 'Transformer'}, {'type': 'Pooling', 'path': 'p'}] | is missing
          1_Pooling/config.json | {'pooling_mode_max_tokens': true} | [max_tokens]
          1_Pooling/config.json | {'pooling_mode': ['cls', 'mean']} | [cls, mean]
          config_sentence_transformers.json | {'prompts': {'query': 1}} | "query" holds
          modules.json | [{'type': 'Router'}] | lacks the layer Router
          config_sentence_transformers.json | {'truncate_dim': 0} | "truncate_dim" must be 1 or more
          config_sentence_transformers.json | {'model_type': 'SparseEncoder'} | model_type
          sentence_bert_config.json | {'modality_config': {'message': {}}} | chat template
          sentence_bert_config.json | {'modality_config': {'text': {'method': 'get_text_features'}}} | method
          sentence_bert_config.json | {'modality_config': {'text': {'method_output_name': 'pooler_output'}}} | method_output_name
          sentence_bert_config.json | {'module_output_name': 'sentence_embedding'} | module_output_name
          sentence_bert_config.json | {'transformer_task': 'fill-mask'} | transformer_task
          sentence_bert_config.json | {'query_expansion': {'length': 32}} | query_expansion
          sentence_bert_config.json | {'query_length': 32} | query_length
          sentence_bert_config.json | {'document_length': 32} | document_length
          sentence_bert_config.json | {'tokenizer_name_or_path': 'other'} | tokenizer_name_or_path
          sentence_bert_config.json | {'tokenizer_args': {'add_eos_token': true}} | add_eos_token
          sentence_bert_config.json | {'processor_kwargs': {'model_max_length': 9}} | model_max_length
          sentence_bert_config.json | {'processing_kwargs': {'text': {'add_special_tokens': false}}} | add_special_tokens
          sentence_bert_config.json | {'processing_kwargs': {'common': {'max_length': 9}}} | max_length
          tokenizer_config.json | {'add_eos_token': true} | add_eos_token
          sentence_bert_config.json | {'max_seq_length': -1} | must be 1 or more
          sentence_bert_config.json | {'max_seq_length': | not valid JSON at line 1
          """)
  void namesTheFileThatItCannotUse(String name, String content, String message) throws IOException {
    write(name, content);
    assertRefused(Path.of(name).toString(), message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"unigram", "byte-level", "byte-fallback"})
  void embedsAQuerysPartsInOneRunWithEachKindOfTokenizer(String kind) throws IOException {
    Files.writeString(folder.resolve("tokenizer.json"), Tokenizers.small(kind).toString());
    model.writeTo(folder.resolve("onnx"));
    write(PROMPTS, "{'prompts': {'query': 'query: '}}");
    long[] ids = Tokenizers.ours(Tokenizers.small(kind)).encode("ae");
    assertVector(
        OnnxEmbeddingProvider.builder(folder), Arrays.stream(ids).average().orElseThrow(), 100);
    try (var provider = OnnxEmbeddingProvider.builder(folder).build()) {
      List<float[]> vectors =
          provider.embedQueries(List.of(List.of("Refund it. ", "Привет"))).get(0);
      assertThat(vectors.get(0)).isEqualTo(provider.embedQuery("Refund it. Привет"));
      assertThat(vectors.get(2))
          .isNotEqualTo(provider.embedQuery("Привет"))
          .isNotEqualTo(vectors.get(1));
    }
  }

  private OnnxEmbeddingProvider.Builder tiny() throws IOException {
    model.writeTo(folder.resolve("onnx"));
    return OnnxEmbeddingProvider.builder(folder).tokenizer("c", TinyModel.CHARACTERS);
  }

  private void write(String name, String json) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), json.replace('\'', '"'));
  }

  private void modules(String... types) throws IOException {
    StringBuilder json = new StringBuilder("[{'path': '', 'type': 'models.Transformer'}");
    for (int i = 0; i < types.length; i++) {
      json.append(", {'path': '%s_%s', 'type': 'models.%2$s'}".formatted(i + 1, types[i]));
    }
    write("modules.json", json + "]");
  }

  /** The values are the weights, row by row, and then the bias. */
  private void dense(String name, String activation, int rows, float... values) throws IOException {
    write(name + "/config.json", "{'activation_function': 'torch.nn." + activation + "'}");
    int weights = values.length - rows;
    String header =
        """
        {"linear.weight": {"dtype": "F32", "shape": [%s, %s], "data_offsets": [0, %s]},
         "linear.bias": {"dtype": "F32", "shape": [%1$s], "data_offsets": [%3$s, %s]}}
        """
            .formatted(rows, weights / rows, 4 * weights, 4 * values.length);
    tensors(name, header, values);
  }

  private void tensors(String name, String json, float[] values) throws IOException {
    byte[] header = json.getBytes(UTF_8);
    ByteBuffer file = ByteBuffer.allocate(8 + header.length + 4 * values.length);
    file.order(ByteOrder.LITTLE_ENDIAN)
        .putLong(header.length)
        .put(header)
        .asFloatBuffer()
        .put(values);
    Files.write(folder.resolve(name).resolve("model.safetensors"), file.array());
  }

  private static String id(OnnxEmbeddingProvider.Builder builder) {
    try (var provider = builder.build()) {
      return provider.modelId();
    }
  }

  /** The text "ae" must give the unit vector in this direction. */
  private static void assertVector(OnnxEmbeddingProvider.Builder builder, double... direction) {
    double length = Math.sqrt(Arrays.stream(direction).map(x -> x * x).sum());
    float[] expected = new float[direction.length];
    for (int i = 0; i < expected.length; i++) {
      expected[i] = (float) (direction[i] / length);
    }
    try (var provider = builder.build()) {
      assertThat(provider.dimensions()).isEqualTo(expected.length);
      assertThat(provider.embed("ae")).containsExactly(expected, within(1e-5f));
    }
  }

  private void assertRefused(String... parts) throws IOException {
    assertThatIllegalArgumentException().isThrownBy(tiny()::build).withMessageContainingAll(parts);
  }
}
