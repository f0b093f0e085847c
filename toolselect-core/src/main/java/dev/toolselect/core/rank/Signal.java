package dev.toolselect.core.rank;

/** Moves the scores of any ranker, and so must suit any scale. It keeps no state of a selection. */
public interface Signal {
  Signal NONE = (scores, input) -> scores;

  Scores apply(Scores scores, RankingInput input);
}
