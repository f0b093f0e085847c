package dev.toolselect.core;

import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.rank.RankingInput;
import dev.toolselect.core.rank.Scores;
import dev.toolselect.core.text.NamePattern;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Finds the tools that a run needs although nothing in it matches them by meaning. */
final class RunAdditions {
  /** A prompt that names more than this is listing its tools, and the best matches are taken. */
  private static final int FROM_INSTRUCTIONS = 8;

  /** A result is not trusted, so it can add only a few. */
  private static final int FROM_RESULTS = 3;

  private final List<NamePattern> declared;
  private final boolean forAgents;

  /** Without {@code forAgents}, only the tools that are declared general-purpose are added. */
  RunAdditions(List<NamePattern> declared, boolean forAgents) {
    this.declared = declared;
    this.forAgents = forAgents;
  }

  /** Returns the additions, with the strongest claim first. */
  List<Pick> of(RankingInput input, Scores scores) {
    AnalyzedList list = scores.list();
    BitSet always = (BitSet) list.having(Trait.GENERAL_PURPOSE).clone();
    for (int i = 0; i < list.size() && !declared.isEmpty(); i++) {
      String name = list.get(i).name();
      always.set(i, always.get(i) || declared.stream().anyMatch(pattern -> pattern.matches(name)));
    }
    List<Pick> picks = new ArrayList<>();
    add(always.stream().boxed(), Integer.MAX_VALUE, Reason.GENERAL_PURPOSE, scores, picks);
    if (!forAgents) {
      return picks;
    }
    // A skill is the application's own text, like its system prompt.
    for (String text : List.of(input.run().instructions(), input.results(true))) {
      add(
          list.namedIn(text, "`\"'").stream().boxed(),
          FROM_INSTRUCTIONS,
          Reason.NAMED,
          scores,
          picks);
    }
    add(input.generalTools().stream(), Integer.MAX_VALUE, Reason.GENERAL_PURPOSE, scores, picks);
    // In data, any word may stand in quotes.
    add(
        list.namedIn(input.results(false), "`").stream().boxed(),
        FROM_RESULTS,
        Reason.NAMED,
        scores,
        picks);
    return picks;
  }

  private static void add(
      Stream<Integer> tools, int most, Reason reason, Scores scores, List<Pick> picks) {
    tools.sorted(scores::compare).limit(most).forEach(i -> picks.add(new Pick(i, reason)));
  }
}
