package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Loads a model from a folder laid out as Hugging Face's repositories are. */
final class ModelFolder {
  private static final String LFS_POINTER = "version https://git-lfs";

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
    WordPieceTokenizer tokenizer = TokenizerJson.read(json, file.toString());
    // The same text in another encoding, or with other line ends, is the same tokenizer.
    String content = JsonObject.decode(json).toString().replace("\r", "").strip();
    return load(settings, tokenizer, content);
  }

  LoadedModel load(ModelSettings settings, Tokenizer tokenizer, String tokenizerId)
      throws IOException {
    Path file = modelFile();
    TokenWindow window = new TokenWindow(tokenizer, settings.maxInputTokens());
    window.checkRoomAfter(settings.queryPrefix());
    window.checkRoomAfter(settings.documentPrefix());
    Encoder encoder = open(file, settings);
    try {
      int dimensions = tryLongestText(file, encoder, tokenizer, settings.maxInputTokens());
      ModelFingerprint fingerprint = new ModelFingerprint().add(file);
      for (Path weights : ExternalWeights.of(file)) {
        fingerprint.add(weights);
      }
      fingerprint
          .add(tokenizerId)
          .add(encoder.output())
          .add(settings.poolingOrMean().name())
          .add(settings.queryPrefix())
          .add(settings.documentPrefix())
          .add(Integer.toString(settings.maxInputTokens()));
      return new LoadedModel(encoder, window, "onnx@" + fingerprint.finish(), dimensions);
    } catch (IOException | RuntimeException | Error e) {
      encoder.close();
      throw e;
    }
  }

  private static Encoder open(Path file, ModelSettings settings) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      if (new String(in.readNBytes(LFS_POINTER.length()), ISO_8859_1).equals(LFS_POINTER)) {
        throw new IllegalArgumentException("it is a Git LFS pointer; run git lfs pull");
      }
      return Encoder.open(
          (environment, options) -> environment.createSession(file.toString(), options),
          settings.pooling() != null);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Cannot use " + file + ": " + e.getMessage(), e);
    }
  }

  /** Returns the dimensions. A misfit shows now, rather than on some user's rare, long query. */
  private static int tryLongestText(Path file, Encoder encoder, Tokenizer tokenizer, int tokens) {
    long[] ids = new long[tokens];
    Arrays.fill(ids, tokenizer instanceof WordPieceTokenizer own ? own.highestId() : 0);
    try {
      return encoder.run(ids).dimensions();
    } catch (IllegalStateException e) {
      throw new IllegalArgumentException(
          ("Cannot use %s: a trial run failed. It must take texts of any length up to maxInputTokens"
                  + " (%s), and the tokenizer must be its own. %s")
              .formatted(file, tokens, e.getMessage()),
          e);
    }
  }

  private Path modelFile() throws IOException {
    for (Path place : places) {
      Path usual = place.resolve("model.onnx");
      if (Files.isRegularFile(usual)) {
        return usual;
      }
      List<Path> models;
      try (Stream<Path> files = Files.list(place)) {
        models = files.filter(ModelFolder::isModel).sorted().toList();
      }
      if (models.size() == 1) {
        return models.get(0);
      } else if (models.size() > 1) {
        throw new IllegalArgumentException(
            "%s holds several models, %s; name the one to use model.onnx"
                .formatted(place, models.stream().map(Path::getFileName).toList()));
      }
    }
    throw missing(".onnx file");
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
