package dev.toolselect.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.IntStream;

/** Groups the data sets, so that each is scored by a model that was trained without its group. */
final class Folds {
  /** Sets that share tools or authors are in one fold. */
  static final List<List<String>> ALL =
      List.of(
          List.of("api-bank", "browser", "metatool", "metatool-multi"),
          List.of("tau-airline", "tau2-dialogues", "tau2-solo", "restbench"),
          List.of("traject", "eva", "azure-mcp"),
          List.of("livemcpbench", "seal-tools"),
          List.of("nestful", "bfcl-multiturn", "home-assistant"));

  private Folds() {}

  /** Returns a set's fold, or -1 if every model is trained on it. */
  static int of(String set) {
    return IntStream.range(0, ALL.size())
        .filter(i -> ALL.get(i).contains(set))
        .findAny()
        .orElse(-1);
  }

  static String fileOf(int fold) {
    return "fold-" + (fold + 1) + ".txt";
  }

  /** Reads the model that the last training made without a fold. */
  static String stored(int fold) {
    return read(fileOf(fold));
  }

  static String habitsFileOf(int fold) {
    return "habits-" + (fold + 1) + ".txt";
  }

  /** Reads the second model likewise. */
  static String storedHabits(int fold) {
    return read(habitsFileOf(fold));
  }

  private static String read(String file) {
    try (InputStream text = Folds.class.getResourceAsStream(file)) {
      return new String(requireNonNull(text, file).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
