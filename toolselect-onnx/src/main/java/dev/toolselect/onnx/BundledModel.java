package dev.toolselect.onnx;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/** The quantised all-MiniLM-L6-v2 that the build puts into this package. */
final class BundledModel {
  static final String WEIGHTS = "all-minilm-l6-v2-q.onnx";
  static final String TOKENIZER = "all-minilm-l6-v2-q-tokenizer.json";

  /** The limit on the model's card. */
  static final int MAX_TOKENS = 256;

  /** The hash equals that of a folder with these files. A test checks it, so start-up need not. */
  private static final String ID = "all-minilm-l6-v2-q@ff20775f6fb5c865ec17c46d";

  static final int DIMENSIONS = 384;

  /** Low, because right matches score low: 0.2 leaves 1% of MetaTool's queries with no tool. */
  static final double MIN_SIMILARITY = 0.1;

  private BundledModel() {}

  /**
   * Loads on two cores: the weights are inflated while the native library is unpacked, and the
   * vocabulary is parsed while the session is made.
   */
  static LoadedModel load() {
    BackgroundTask<byte[]> weights = BackgroundTask.start(() -> read(WEIGHTS));
    BackgroundTask<TokenWindow> window =
        BackgroundTask.start(
            () -> {
              weights.await();
              return new TokenWindow(TokenizerJson.read(read(TOKENIZER), TOKENIZER), MAX_TOKENS);
            });
    Encoder encoder =
        Encoder.open((environment, options) -> environment.createSession(weights.await(), options));
    try {
      Readout mean = Readout.plain("last_hidden_state");
      return new LoadedModel(encoder, window.await(), mean, "", "", ID, DIMENSIONS);
    } catch (RuntimeException | Error e) {
      encoder.close();
      throw e;
    }
  }

  static byte[] read(String name) {
    try (InputStream in = BundledModel.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IllegalStateException(
            "The resource %s is missing from the package %s; a repackaged jar must keep it"
                .formatted(name, BundledModel.class.getPackageName()));
      }
      // A jar tells the size, which spares a second copy of the weights. Other sources may not.
      byte[] start = new byte[in.available()];
      int length = in.readNBytes(start, 0, start.length);
      byte[] rest = in.readAllBytes();
      if (length == start.length && rest.length == 0) {
        return start;
      }
      return ByteBuffer.allocate(length + rest.length).put(start, 0, length).put(rest).array();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read the resource " + name, e);
    }
  }
}
