package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import dev.toolselect.core.OnFailure;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.core.store.FileVectorStore;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The time of a new JVM that reads a tool file, loads the model and answers one query. */
final class StartSection {
  private StartSection() {}

  static List<MarkdownTable> run(Data data) throws IOException, InterruptedException {
    String tools = data.folder().resolve(Data.SEAL).resolve("tools.json").toString();
    Path folder = Files.createTempDirectory("toolselect-start");
    try {
      double without = seconds(tools);
      seconds(tools, folder.toString()); // Fills the store.
      double with = seconds(tools, folder.toString());
      MarkdownTable table =
          new MarkdownTable(
              "Start",
              "Seconds for a new JVM to read seal-tools, load the model and answer one query.",
              "No store",
              "File store",
              "Ratio");
      table.row(number(without, 1), number(with, 1), number(with / without, 2));
      return List.of(table);
    } finally {
      try (Stream<Path> files = Files.list(folder)) {
        files.forEach(file -> file.toFile().delete());
      }
      Files.delete(folder);
    }
  }

  private static double seconds(String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Jvm.PROGRAM);
    command.addAll(Jvm.arguments(StartSection.class.getName()));
    command.addAll(List.of(arguments));
    long start = System.nanoTime();
    int status = new ProcessBuilder(command).inheritIO().start().waitFor();
    if (status != 0) {
      throw new IllegalStateException("the measured JVM exited with " + status);
    }
    return (System.nanoTime() - start) / 1e9;
  }

  /** The measured program. It takes a tool file, and optionally a store. */
  public static void main(String[] arguments) throws IOException {
    try (OnnxEmbeddingProvider model = OnnxEmbeddingProvider.bundled()) {
      ToolSelectors.Builder builder =
          ToolSelectors.builder().embeddingProvider(model).onFailure(OnFailure.THROW);
      if (arguments.length > 1) {
        builder.store(FileVectorStore.open(Path.of(arguments[1])));
      }
      builder.build().select("book a flight", ToolReader.create().read(Path.of(arguments[0])));
    }
  }
}
