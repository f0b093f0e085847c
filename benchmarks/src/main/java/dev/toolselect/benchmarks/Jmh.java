package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs one JMH case in a new JVM. */
final class Jmh {
  private static final int ITERATIONS = 5;

  private Jmh() {}

  /** Records a set's vectors in a file, from which the new JVM replays them. */
  static Path vectors(Recorder model, DataSet set) throws IOException {
    Path vectors = Files.createTempFile("toolselect-vectors", ".bin");
    vectors.toFile().deleteOnExit();
    model.replayOf(set).write(vectors);
    return vectors;
  }

  static Result<?> measure(ChainedOptionsBuilder benchmark, ScanOptions options)
      throws RunnerException {
    TimeValue iteration = TimeValue.milliseconds(1000L * options.seconds / (2 * ITERATIONS));
    return new Runner(
            benchmark
                .forks(1)
                .jvmArgsAppend(options.jvmArguments.toArray(String[]::new))
                .warmupIterations(ITERATIONS)
                .warmupTime(iteration)
                .measurementIterations(ITERATIONS)
                .measurementTime(iteration)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build())
        .runSingle()
        .getPrimaryResult();
  }

  /** Returns the mean, and the standard deviation in brackets. */
  static String time(Result<?> result) {
    return number(result.getScore(), 0)
        + " ("
        + number(result.getStatistics().getStandardDeviation(), 0)
        + ")";
  }
}
