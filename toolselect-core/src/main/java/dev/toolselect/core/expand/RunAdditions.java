package dev.toolselect.core.expand;

import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.core.cut.Pick;
import dev.toolselect.core.rank.GeneralTools;
import dev.toolselect.core.rank.RankingInput;
import dev.toolselect.core.rank.Scores;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Finds the tools that a run needs although nothing in it matches them by meaning. */
public final class RunAdditions {
  /** A prompt that names more than this is listing its tools, and the best matches are taken. */
  private static final int FROM_INSTRUCTIONS = 8;

  /** A result is not trusted, so it can add only a few. */
  private static final int FROM_RESULTS = 3;

  private final GeneralTools general;
  private final boolean forAgents;

  /** Without {@code forAgents}, only the declared tools are added. */
  public RunAdditions(GeneralTools general, boolean forAgents) {
    this.general = general;
    this.forAgents = forAgents;
  }

  /** Returns the additions, with the strongest claim first. */
  List<Pick> of(RankingInput input, Scores scores) {
    List<Pick> picks = new ArrayList<>();
    add(
        general.declared(scores.list()).stream(),
        Integer.MAX_VALUE,
        Reason.GENERAL_PURPOSE,
        scores,
        picks);
    if (forAgents) {
      add(
          named(input.run().instructions(), "`\"'", scores),
          FROM_INSTRUCTIONS,
          Reason.NAMED,
          scores,
          picks);
      add(
          general.recognised(input, scores).stream(),
          Integer.MAX_VALUE,
          Reason.GENERAL_PURPOSE,
          scores,
          picks);
      // In data, any word may stand in quotes.
      add(
          named(String.join("\n", input.run().results()), "`", scores),
          FROM_RESULTS,
          Reason.NAMED,
          scores,
          picks);
    }
    return picks;
  }

  private static Stream<Integer> named(String text, String quotes, Scores scores) {
    return scores.list().namedIn(text, quotes).stream().boxed();
  }

  private static void add(
      Stream<Integer> tools, int most, Reason reason, Scores scores, List<Pick> picks) {
    tools.sorted(scores::compare).limit(most).forEach(i -> picks.add(new Pick(i, reason)));
  }
}
