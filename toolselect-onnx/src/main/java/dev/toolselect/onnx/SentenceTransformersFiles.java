package dev.toolselect.onnx;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings that sentence-transformers saves beside a model. Each file is optional. A setting is
 * read only when it is needed, so the builder's settings get a user past a broken one.
 */
final class SentenceTransformersFiles {
  private static final Map<String, Pooling> POOLINGS =
      Map.of(
          "mean", Pooling.MEAN,
          "mean_tokens", Pooling.MEAN,
          "cls", Pooling.CLS,
          "cls_token", Pooling.CLS,
          "lasttoken", Pooling.LAST_TOKEN);
  private static final String MODE_FLAG = "pooling_mode_";

  /** Early releases named the transformer's file after its architecture. */
  private static final List<String> ARCHITECTURES =
      List.of("bert", "roberta", "distilbert", "camembert", "albert", "xlm-roberta", "xlnet");

  /** An entry of {@code modules.json}, by the simple name of its class. */
  private record Layer(String type, Path folder) {}

  private final Path folder;
  private final List<Layer> layers = new ArrayList<>();

  SentenceTransformersFiles(Path given) throws IOException {
    // A repository keeps these files above its onnx folder, which users may name instead.
    Path absolute = given.toAbsolutePath().normalize();
    boolean above =
        absolute.endsWith("onnx")
            && !Files.exists(given.resolve("modules.json"))
            && Files.exists(absolute.resolveSibling("modules.json"));
    folder = above ? absolute.resolveSibling("") : given;
    Path modules = folder.resolve("modules.json");
    if (Files.exists(modules)) {
      layers.addAll(JsonObject.readEach(modules, this::layer));
    }
  }

  private Layer layer(JsonObject module) {
    String type = module.string("type");
    Path path = folder.getFileSystem().getPath(module.string("path", "")).normalize();
    if (path.getRoot() != null || path.startsWith("..")) {
      throw new IllegalArgumentException("the path " + path + " leaves the model's folder");
    }
    return new Layer(type.substring(type.lastIndexOf('.') + 1), folder.resolve(path));
  }

  /** Refuses a model that needs other ids than this window gives, or that is of another kind. */
  void checkSupported(TokenWindow window) throws IOException {
    check(modelConfig(), config -> config.expect("model_type", "SentenceTransformer"));
    check(transformerConfig(), TransformerConfig::checkInput);
    check(
        folder.resolve("tokenizer_config.json"),
        config -> {
          if (config.flag("add_eos_token", false) && !window.hasClosingToken()) {
            throw new IllegalArgumentException(
                "its add_eos_token is true, but the tokenizer ends a text with no token");
          }
        });
  }

  /** Returns how many of a vector's first dimensions the model keeps. */
  int keptDimensions(int all) throws IOException {
    int kept = read(modelConfig(), 0, config -> length(config, "truncate_dim"));
    return kept == 0 ? all : Math.min(kept, all);
  }

  String queryPrompt() throws IOException {
    return prompt("query");
  }

  String documentPrompt() throws IOException {
    return prompt("document", "passage", "corpus");
  }

  private String prompt(String... names) throws IOException {
    return read(
        modelConfig(),
        "",
        config ->
            !config.has("prompts")
                ? ""
                : Stream.concat(
                        Stream.of(names), Stream.of(config.string("default_prompt_name", "")))
                    .map(name -> config.object("prompts").string(name, ""))
                    .filter(prompt -> !prompt.isEmpty())
                    .findFirst()
                    .orElse(""));
  }

  /** Returns the most tokens that the model was made for, or 0 if the files do not say. */
  int maxLength() throws IOException {
    check(transformerConfig(), TransformerConfig::checkLengths);
    int length = read(transformerConfig(), 0, config -> length(config, "max_seq_length"));
    return length > 0 || layers.isEmpty()
        ? length
        : read(
            folder.resolve("tokenizer_config.json"),
            0,
            config -> length(config, "model_max_length"));
  }

  private static int length(JsonObject config, String name) {
    double length = config.has(name) ? config.number(name) : 0;
    if (config.has(name) && length < 1) {
      throw new IllegalArgumentException("the field \"" + name + "\" must be 1 or more");
    }
    // Transformers writes 1e30 for a length that it does not know.
    return length > Integer.MAX_VALUE ? 0 : (int) length;
  }

  boolean lowercases() throws IOException {
    return read(transformerConfig(), false, config -> config.flag("do_lower_case", false));
  }

  boolean poolsPrompt() throws IOException {
    return read(poolingConfig(), true, config -> config.flag("include_prompt", true));
  }

  /** Returns the pooling that the files name, and the mean if there are none. */
  Pooling pooling() throws IOException {
    Path file = poolingConfig();
    if (poolingLayer() != null && !Files.exists(file)) {
      throw new IllegalArgumentException(
          "modules.json lists a pooling, but " + file + " is missing; add it, or set the pooling");
    }
    return read(file, Pooling.MEAN, SentenceTransformersFiles::poolingOf);
  }

  private static Pooling poolingOf(JsonObject config) {
    // Newer releases name the mode, and older ones have a flag for each.
    List<String> modes =
        config.has("pooling_mode")
            ? config.strings("pooling_mode")
            : config.names().stream()
                .filter(name -> name.startsWith(MODE_FLAG) && config.flag(name, false))
                .map(name -> name.substring(MODE_FLAG.length()))
                .sorted()
                .toList();
    Pooling pooling = modes.size() == 1 ? POOLINGS.get(modes.get(0)) : null;
    if (pooling == null) {
      throw new IllegalArgumentException(
          ("its pooling is %s, but must be one of mean, cls and lasttoken; set the pooling, or use"
                  + " a graph with a sentence_embedding output")
              .formatted(modes));
    }
    return pooling;
  }

  boolean listsDenseLayers() {
    return layers.stream().anyMatch(layer -> layer.type().equals("Dense"));
  }

  /** Returns what follows the pooling. Throws rather than leave out a layer. */
  List<DenseLayer> denseLayers() throws IOException {
    check(transformerConfig(), TransformerConfig::checkOutput);
    List<DenseLayer> dense = new ArrayList<>();
    boolean pooled = false;
    for (int i = 0; i < layers.size(); i++) {
      Layer layer = layers.get(i);
      pooled |= layer.type().equals("Pooling");
      // The first is the graph itself, unless it chooses between graphs for queries and documents.
      // Every vector is normalized at the end.
      boolean done =
          (i == 0 && !layer.type().equals("Router") && !layer.type().equals("Asym"))
              || layer.type().equals("Pooling")
              || layer.type().equals("Dropout")
              || (layer.type().equals("Normalize") && i == layers.size() - 1);
      if (layer.type().equals("Dense") && pooled) {
        dense.add(DenseLayer.read(layer.folder()));
      } else if (!done) {
        throw new IllegalArgumentException(
            ("the graph lacks the layer %s that %s lists; use a graph with a sentence_embedding"
                    + " output")
                .formatted(layer.type(), folder.resolve("modules.json")));
      }
    }
    return dense;
  }

  private Path modelConfig() {
    return folder.resolve("config_sentence_transformers.json");
  }

  private Path transformerConfig() {
    return Stream.concat(layers.stream().limit(1).map(Layer::folder), Stream.of(folder))
        .flatMap(
            place ->
                ARCHITECTURES.stream()
                    .map(name -> place.resolve("sentence_" + name + "_config.json")))
        .filter(Files::exists)
        .findFirst()
        .orElse(folder.resolve("sentence_bert_config.json"));
  }

  private Path poolingConfig() {
    Layer layer = poolingLayer();
    return (layer == null ? folder.resolve("1_Pooling") : layer.folder()).resolve("config.json");
  }

  private @Nullable Layer poolingLayer() {
    return layers.stream().filter(layer -> layer.type().equals("Pooling")).findFirst().orElse(null);
  }

  private static void check(Path file, Consumer<JsonObject> check) throws IOException {
    read(
        file,
        true,
        config -> {
          check.accept(config);
          return true;
        });
  }

  private static <T> T read(Path file, T whenMissing, Function<JsonObject, T> reader)
      throws IOException {
    return Files.exists(file) ? JsonObject.read(file, reader) : whenMissing;
  }
}
