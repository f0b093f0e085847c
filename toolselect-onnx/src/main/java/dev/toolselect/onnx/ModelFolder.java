package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Loads a model from a folder laid out as Hugging Face's repositories are. */
final class ModelFolder {
  private static final String LFS_POINTER = "version https://git-lfs";

  /**
   * The most that a model's files can raise the limit to. Time and memory grow with its square, and
   * neither a tool's text nor a request needs the thousands of tokens that newer models allow.
   */
  private static final int MAX_DEFAULT_TOKENS = 512;

  /** Any text with capitals of several scripts. */
  private static final String SAMPLE = "Find The Жук With Élan.";

  private final Path folder;
  private final List<Path> places;

  ModelFolder(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new IllegalArgumentException(
          "The model folder "
              + folder
              + (Files.exists(folder)
                  ? " is a file; pass the folder that holds it"
                  : " does not exist"));
    }
    this.folder = folder;
    this.places = Stream.of(folder, folder.resolve("onnx")).filter(Files::isDirectory).toList();
  }

  LoadedModel load(ModelSettings settings) throws IOException {
    Path file = tokenizerFile();
    byte[] json = Files.readAllBytes(file);
    Tokenizer tokenizer = TokenizerJson.read(json, file.toString());
    // The same text in another encoding, or with other line ends, is the same tokenizer.
    String content = JsonObject.decode(json).replace("\r", "").strip();
    return load(settings, tokenizer, content);
  }

  LoadedModel load(ModelSettings settings, Tokenizer given, String tokenizerId) throws IOException {
    Path file = modelFile(settings.modelFile());
    SentenceTransformersFiles files = new SentenceTransformersFiles(folder);
    String query = settings.queryPrefix() == null ? files.queryPrompt() : settings.queryPrefix();
    String document =
        settings.documentPrefix() == null ? files.documentPrompt() : settings.documentPrefix();
    int maxTokens =
        settings.maxInputTokens() == null ? defaultLimit(files) : settings.maxInputTokens();
    Tokenizer lowercasing = text -> given.encode(text.toLowerCase(Locale.ROOT));
    boolean lowercases =
        files.lowercases() && !Arrays.equals(given.encode(SAMPLE), lowercasing.encode(SAMPLE));
    TokenWindow window = new TokenWindow(lowercases ? lowercasing : given, maxTokens);
    files.checkSupported(window);
    window.checkRoomAfter(query);
    window.checkRoomAfter(document);
    Encoder encoder = open(file);
    try {
      Readout readout;
      int dimensions;
      try {
        boolean hasPrefix = !(query + document).isEmpty();
        long[] sample = window.keepStart("", SAMPLE);
        readout = Readout.choose(encoder, files, settings.pooling(), hasPrefix, sample);
        dimensions = tryLongestText(encoder, readout, given, maxTokens);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("Cannot use " + file + ": " + e.getMessage(), e);
      } catch (IllegalStateException e) {
        throw new IllegalArgumentException(
            ("Cannot use %s: a trial run failed. It must take texts of any length up to"
                    + " maxInputTokens (%s), and the tokenizer must be its own. %s")
                .formatted(file, maxTokens, e.getMessage()),
            e);
      }
      ModelFingerprint fingerprint = new ModelFingerprint().add(file);
      for (Path weights : ExternalWeights.of(file)) {
        fingerprint.add(weights);
      }
      fingerprint.add(tokenizerId).add(readout.output()).add(readout.pooling().name());
      fingerprint.add(query).add(document).add(Integer.toString(maxTokens));
      // The rest is added only where it applies, so that stored vectors of other models stay valid.
      if (lowercases) {
        fingerprint.add("lowercase");
      }
      if (readout.skipsPrefix()) {
        fingerprint.add("without prefix");
      }
      for (DenseLayer layer : readout.layers()) {
        layer.addTo(fingerprint);
      }
      int kept = files.keptDimensions(dimensions);
      if (kept < dimensions) {
        fingerprint.add("truncated to " + kept);
      }
      String id = "onnx@" + fingerprint.finish();
      return new LoadedModel(encoder, window, readout, query, document, id, kept);
    } catch (IOException | RuntimeException | Error e) {
      encoder.close();
      throw e;
    }
  }

  private static int defaultLimit(SentenceTransformersFiles files) throws IOException {
    int length = files.maxLength();
    return length == 0 ? BundledModel.MAX_TOKENS : Math.min(length, MAX_DEFAULT_TOKENS);
  }

  private static Encoder open(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      if (new String(in.readNBytes(LFS_POINTER.length()), ISO_8859_1).equals(LFS_POINTER)) {
        throw new IllegalArgumentException("it is a Git LFS pointer; run git lfs pull");
      }
      return Encoder.open(
          (environment, options) -> environment.createSession(file.toString(), options));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Cannot use " + file + ": " + e.getMessage(), e);
    }
  }

  /** Returns the dimensions. A misfit shows now, rather than on some user's rare, long query. */
  private static int tryLongestText(
      Encoder encoder, Readout readout, Tokenizer tokenizer, int tokens) {
    long[] ids = new long[tokens];
    Arrays.fill(ids, tokenizer instanceof PipelineTokenizer own ? own.highestId() : 0);
    float[] vector = new float[encoder.run(ids, readout.output()).dimensions()];
    for (DenseLayer layer : readout.layers()) {
      vector = layer.apply(vector);
    }
    return vector.length;
  }

  private Path modelFile(@Nullable String chosen) throws IOException {
    List<Path> seen = new ArrayList<>();
    for (Path place : places) {
      Path named = place.resolve(chosen == null ? "model.onnx" : chosen);
      if (Files.isRegularFile(named)) {
        return named;
      }
      try (Stream<Path> files = Files.list(place)) {
        files.filter(ModelFolder::isModel).sorted().forEach(seen::add);
      }
      if (chosen == null && seen.size() == 1) {
        return seen.get(0);
      } else if (chosen == null && seen.size() > 1) {
        throw new IllegalArgumentException(
            "%s holds several models, %s; set the model file to one of them"
                .formatted(place, seen.stream().map(Path::getFileName).toList()));
      }
    }
    if (seen.isEmpty()) {
      throw missing(".onnx file");
    }
    throw new IllegalArgumentException(
        "There is no model file %s in %s, which holds %s"
            .formatted(chosen, folder, seen.stream().map(folder::relativize).toList()));
  }

  private Path tokenizerFile() {
    return places.stream()
        .map(place -> place.resolve("tokenizer.json"))
        .filter(Files::isRegularFile)
        .findFirst()
        .orElseThrow(() -> missing("tokenizer.json"));
  }

  // macOS leaves a hidden "._name" beside each file that it copies to a foreign disk or archive.
  private static boolean isModel(Path file) {
    String name = file.getFileName().toString().toLowerCase(Locale.ROOT);
    return name.endsWith(".onnx") && !name.startsWith(".") && Files.isRegularFile(file);
  }

  private IllegalArgumentException missing(String what) {
    return new IllegalArgumentException(
        "There is no " + what + " in " + folder + " or its onnx subfolder");
  }
}
