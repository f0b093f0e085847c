package dev.toolselect.core;

import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.rank.RankingInput;
import dev.toolselect.core.rank.Scores;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The expand step. It appends additions from the strongest claim to the weakest, each group
 * followed by its prerequisites, so that the fit step can drop from the end.
 *
 * @param pinned names that every selection keeps
 * @param related the categories that a strong match in a category brings
 */
record Expansion(List<String> pinned, Map<String, List<String>> related, RunAdditions forRun) {
  // A strong match is among the first few, and most of the way from the mean score to the best.
  // Neither depends on the ranker's scale or on topK.
  private static final int STRONG_RANKS = 3;
  private static final float STRONG_SHARE = 0.8f;

  private BitSet pins(SelectionRequest request, AnalyzedList list) {
    BitSet pins = new BitSet();
    for (List<String> names : List.of(pinned, request.pinned(), request.missed())) {
      for (String name : names) {
        int position = list.positionOf(name);
        if (position >= 0) {
          pins.set(position);
        }
      }
    }
    return pins;
  }

  /** Returns the ranked tools and then the additions. */
  Candidates expand(List<Pick> ranked, Scores scores, RankingInput input) {
    SelectionRequest request = input.request();
    AnalyzedList list = scores.list();
    Picks picks = new Picks(list);
    ranked.forEach(picks::add);
    request.missed().forEach(name -> picks.add(name, Reason.MISSED, -1));
    pinned.forEach(name -> picks.add(name, Reason.PINNED, -1));
    request.pinned().forEach(name -> picks.add(name, Reason.PINNED, -1));
    picks.addPrerequisites();
    for (int i = request.called().size() - 1; i >= 0; i--) {
      picks.add(request.called().get(i), Reason.CALLED, -1);
    }
    picks.addPrerequisites();
    forRun.of(input, scores).forEach(picks::add);
    if (!scores.unindexed().isEmpty()) {
      bestFirst(scores.unindexed().stream(), scores)
          .forEach(i -> picks.add(new Pick(i, Reason.NOT_INDEXED)));
    }
    if (!related.isEmpty()) {
      addRelated(ranked, scores, list, picks);
    }
    picks.addPrerequisites();
    return new Candidates(
        list, picks.all, pins(request, list), () -> byClaim(picks.all, ranked, scores));
  }

  /**
   * Reorders an expanded list for caps that it exceeds: each strong match is followed by its
   * prerequisites, without which it is of no use, and so they outlast the weaker matches.
   */
  private static List<Pick> byClaim(List<Pick> expanded, List<Pick> ranked, Scores scores) {
    Picks picks = new Picks(scores.list());
    for (Pick match : strong(ranked, scores)) {
      picks.add(match);
      picks.addPrerequisites();
    }
    // A prerequisite that was also ranked stays even if the tool that needs it is dropped.
    picks.all.replaceAll(
        pick ->
            ranked.stream()
                .filter(match -> match.position() == pick.position())
                .findAny()
                .orElse(pick));
    expanded.forEach(picks::add);
    return picks.all;
  }

  private static List<Pick> strong(List<Pick> ranked, Scores scores) {
    if (!scores.matched() || ranked.isEmpty()) {
      return List.of();
    }
    float mean = scores.mean();
    float best = scores.of(ranked.get(0).position());
    float least = Math.min(best, mean + STRONG_SHARE * (best - mean));
    return ranked.stream()
        .limit(STRONG_RANKS)
        .filter(match -> scores.of(match.position()) >= least)
        .toList();
  }

  private void addRelated(List<Pick> ranked, Scores scores, AnalyzedList list, Picks picks) {
    for (Pick match : strong(ranked, scores)) {
      List<String> categories = related.get(list.tool(match.position()).category());
      if (categories != null) {
        IntStream members =
            IntStream.range(0, list.size())
                .filter(i -> categories.contains(list.tool(i).category()));
        for (int position : bestFirst(members, scores)) {
          picks.add(new Pick(position, Reason.RELATED_CATEGORY, match.position()));
        }
      }
    }
  }

  private static List<Integer> bestFirst(IntStream positions, Scores scores) {
    return positions.boxed().sorted(scores::compare).toList();
  }

  /** A list in which each tool keeps its first reason. */
  private static final class Picks {
    final List<Pick> all = new ArrayList<>();
    private final AnalyzedList list;
    private final BitSet present = new BitSet();
    private int completed;

    Picks(AnalyzedList list) {
      this.list = list;
    }

    void add(Pick pick) {
      if (pick.position() >= 0 && !present.get(pick.position())) {
        present.set(pick.position());
        all.add(pick);
      }
    }

    void add(String name, Reason reason, int cause) {
      add(new Pick(list.positionOf(name), reason, cause));
    }

    /** The list grows under the loop, which makes this transitive and safe from cycles. */
    void addPrerequisites() {
      for (; completed < all.size(); completed++) {
        int dependant = all.get(completed).position();
        for (String name : list.tool(dependant).prerequisites()) {
          add(name, Reason.PREREQUISITE, dependant);
        }
      }
    }
  }
}
