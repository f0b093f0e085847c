package dev.toolselect.core.rank;

import java.util.List;

/**
 * Every signal that ranks a tool, in the order in which it applies. A new signal is a class in this
 * package and a line here. The benchmarks' sections steps and runs show what each adds.
 */
public final class Signals {
  /** How the built-in rankers match one text. */
  private static final List<TextSignal> OF_TEXT = List.of(new Meaning(), new Keywords(0.025f));

  /** What else of the run they read. The weights come from the benchmark of recorded runs. */
  private static final List<ConversationSignal> OF_CONVERSATION =
      List.of(
          new OtherParts(),
          new History(),
          new Goal(),
          new ModelWords(),
          new Instructions(),
          new Companions(),
          new RequestFirst(),
          new Results(),
          new ServerCopies());

  public static final HybridRanker HYBRID = new HybridRanker("hybrid", OF_TEXT, OF_CONVERSATION);

  public static final HybridRanker SEMANTIC =
      new HybridRanker("semantic", List.of(new Meaning()), OF_CONVERSATION);

  /** The weight puts a good match where the hybrid puts it, for the history's thresholds. */
  public static final HybridRanker KEYWORD =
      new HybridRanker("keyword", List.of(new Keywords(0.05f)), OF_CONVERSATION);

  private Signals() {}

  /** Returns what the selector applies to any ranker's scores. */
  static List<Signal> afterRanker(Ranking.Options options) {
    return List.of(
        new SimilarityFloor(options.minSimilarity()),
        options.inferPrerequisites() ? new PrerequisiteInference() : Signal.NONE,
        options.inferPrerequisites() ? new ImpliedSteps() : Signal.NONE,
        new UsageSignals(),
        options.reranker().orElse(Signal.NONE),
        new ExactNames());
  }
}
