package dev.toolselect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.cli.page.EvaluationPage;
import dev.toolselect.cli.page.EvaluationPage.Point;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** Where an evaluation's page goes, and the further measurements that its charts take. */
final class HtmlOption {
  @Option(
      names = "--html",
      paramLabel = "FILE",
      description =
          "Also writes a page with recall at up to seven sizes, and the worst misses. It quotes"
              + " their queries.")
  private @Nullable Path file;

  boolean isSet() {
    return file != null;
  }

  /** Refuses a bad place before the work, which may take minutes. */
  void check(CommandSpec command) throws IOException {
    if (file == null) {
      return;
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder) || Files.isDirectory(file)) {
      throw new IllegalArgumentException(
          "--html must name a file in a folder that exists, but is " + file);
    }
    for (OptionSpec option : command.options()) {
      Object value = option.getValue();
      if (value instanceof Path input
          && !option.longestName().equals("--html")
          && Files.exists(input)
          && Files.exists(file)
          && Files.isSameFile(input, file)) {
        throw new IllegalArgumentException(
            "--html would overwrite the file of " + option.longestName());
      }
    }
  }

  /** Measures the selector at several sizes, each with the setting that would give it. */
  static List<Point> curve(
      ToolSelector selector,
      int offered,
      BiFunction<String, ToolSelector, Point> measure,
      PrintWriter err) {
    int[] sizes =
        IntStream.of(1, 3, 5, 10, 20, 30, 50).map(k -> Math.min(k, offered)).distinct().toArray();
    Progress progress = Progress.start("Measuring other sizes", err);
    List<Point> curve = new ArrayList<>();
    for (int topK : sizes) {
      curve.add(measure.apply("--top-k " + topK, withTopK(selector, topK)));
      progress.update(curve.size(), sizes.length);
    }
    return curve;
  }

  static ToolSelector withTopK(ToolSelector selector, int topK) {
    return new ToolSelector() {
      @Override
      public <T extends ToolDefinition> Selection<T> select(
          SelectionRequest request, Collection<T> tools) {
        return selector.select(request.toBuilder().topK(topK).build(), tools);
      }

      @Override
      public <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
        return selector.admitted(tools);
      }
    };
  }

  void write(EvaluationPage page) throws IOException {
    // Unlike writeString, this replaces half a surrogate pair, which a JSON escape can give.
    Files.write(Objects.requireNonNull(file), page.html().getBytes(UTF_8));
  }
}
