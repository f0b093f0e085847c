package dev.toolselect.benchmarks;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Which cases the sections without a model run. */
final class ScanOptions {
  @Option(
      names = "--sizes",
      split = ",",
      paramLabel = "TOOLS",
      description =
          "List sizes. Default: 1000,10000,100000 for scan, the first two for server, the last two for memory.")
  List<Integer> sizes = List.of();

  @Option(
      names = "--lists",
      split = ",",
      paramLabel = "KIND",
      description = "For scan: same, fresh or subset. Default: all.")
  List<ScanBenchmark.Lists> lists = List.of(ScanBenchmark.Lists.values());

  @Option(
      names = "--queries",
      split = ",",
      paramLabel = "KIND",
      description = "For scan: one_clause or all. Default: both.")
  List<ScanBenchmark.Queries> queries = List.of(ScanBenchmark.Queries.values());

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description =
          "For scan, server and filter: the time of a case, half of it warm-up. Default: 20.")
  int seconds = 20;

  @Option(
      names = "--jvm-arg",
      paramLabel = "ARG",
      description = "For scan and filter: an argument of the forked JVMs, such as a profiler's.")
  List<String> jvmArguments = new ArrayList<>();

  void check() {
    if (seconds < 1) {
      throw new IllegalArgumentException("--seconds must be 1 or more, but is " + seconds);
    }
    if (sizes.stream().anyMatch(size -> size < 100)) {
      throw new IllegalArgumentException("--sizes must be 100 or more, but are " + sizes);
    }
  }

  List<Integer> sizesOr(Integer... defaults) {
    return sizes.isEmpty() ? List.of(defaults) : sizes;
  }
}
