package dev.toolselect.benchmarks;

import dev.toolselect.onnx.OnnxEmbeddingProvider;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The benchmarks' command line. */
@Command(
    name = "benchmarks",
    description = "Prints recall, speed and memory as Markdown tables.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class Benchmarks implements Callable<Integer> {
  enum Section {
    RECALL,
    STEPS,
    RUNS,
    EXAMPLES,
    BILL,
    WRAPPERS,
    STEP_COST,
    LEARNING,
    TEACHING,
    CONVERSATION,
    LATENCY,
    START,
    SCAN,
    SERVER,
    FILTER,
    MEMORY,
    GATEWAY,
    SOAK,
    TRAIN
  }

  @Parameters(
      index = "0",
      paramLabel = "DATA_FOLDER",
      description = "Holds a folder for each data set.")
  Path folder;

  @Parameters(
      index = "1..*",
      paramLabel = "SECTION",
      description =
          "recall, steps, runs, examples, bill, wrappers, step_cost, learning, conversation, latency, start, scan, server, filter, memory, gateway, soak or train."
              + " Default: all but soak and train.")
  List<Section> sections =
      List.copyOf(EnumSet.complementOf(EnumSet.of(Section.SOAK, Section.TRAIN)));

  @Option(
      names = "--sets",
      split = ",",
      paramLabel = "NAME",
      description = "The sets of recall, steps and latency. Default: all seven.")
  List<String> sets = Data.SETS;

  @Option(names = "--minutes", paramLabel = "N", description = "The soak's length. Default: 10.")
  int minutes = 10;

  @Mixin ScanOptions scan;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  private Benchmarks() {}

  /** Runs the sections that the arguments name, and exits. */
  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Benchmarks())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (e, command, parsed) -> {
                  if (!(e instanceof IllegalArgumentException)) {
                    throw e;
                  }
                  command.getErr().println("benchmarks: " + e.getMessage());
                  return CommandLine.ExitCode.USAGE;
                })
            .execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    Offline.enforce();
    scan.check();
    if (minutes < 1) {
      throw new IllegalArgumentException("--minutes must be 1 or more, but is " + minutes);
    }
    Data data = new Data(folder, sets);
    System.out.printf(
        "Java %s, %s %s, %d processors.%n%n",
        Runtime.version(),
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        Runtime.getRuntime().availableProcessors());
    try (OnnxEmbeddingProvider model = OnnxEmbeddingProvider.bundled()) {
      Recorder recorder = new Recorder(model);
      for (Section section : sections) {
        List<MarkdownTable> tables =
            switch (section) {
              case RECALL -> RecallSection.run(data, recorder);
              case STEPS -> StepsSection.run(data, recorder);
              case RUNS -> RunsSection.run(data, recorder);
              case EXAMPLES -> new ExamplesSection(data, recorder).run(scan);
              case BILL -> BillSection.run(data, recorder);
              case WRAPPERS -> WrappersSection.run(data, recorder);
              case STEP_COST -> StepCostSection.run(data, model);
              case LEARNING -> LearningSection.run(data, recorder);
              case TEACHING -> TeachingSection.run(data, recorder, model);
              case CONVERSATION -> ConversationSection.run(data, recorder);
              case LATENCY -> LatencySection.run(data, model);
              case START -> StartSection.run(data);
              case SCAN -> ScanSection.run(data, recorder, scan);
              case SERVER -> ServerSection.run(data, recorder, scan);
              case FILTER -> FilterSection.run(data, recorder, scan);
              case MEMORY -> MemorySection.run(data, recorder, scan);
              case SOAK -> SoakSection.run(data, model, minutes);
              case TRAIN -> TrainSection.run(data, recorder);
              case GATEWAY -> GatewaySection.run(data, recorder);
            };
        tables.forEach(System.out::println);
      }
    }
    return 0;
  }
}
