package dev.toolselect.core.rank;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import java.util.List;

/** The built-in rankers: the sum of some {@link Signals}, from the public context alone. */
public final class HybridRanker implements Ranker {
  private final String name;
  private final List<TextSignal> ofText;
  private final List<ConversationSignal> ofConversation;
  private final boolean byClause;

  HybridRanker(String name, List<TextSignal> ofText, List<ConversationSignal> ofConversation) {
    this(name, ofText, ofConversation, true);
  }

  private HybridRanker(
      String name, List<TextSignal> ofText, List<ConversationSignal> others, boolean byClause) {
    this.name = name;
    this.ofText = ofText;
    this.ofConversation = others;
    this.byClause = byClause;
  }

  @Override
  public float[] score(RankingContext context) {
    RunMatch match = new RunMatch(context, ofText, byClause);
    ofConversation.forEach(signal -> signal.addTo(match));
    TextMatch latest = match.latest;
    float[] scores = match.scores;
    if (latest.byMeaning()) {
      Meaning.toCosines(scores, latest.averageCosine);
    } else {
      for (int i = 0; i < scores.length; i++) {
        scores[i] = scores[i] > 0 ? scores[i] : Scores.NO_MATCH;
      }
    }
    return scores;
  }

  /** Leaves out "Clauses", or the conversation signal of this class name, for a benchmark. */
  public HybridRanker without(String signal) {
    List<ConversationSignal> rest =
        ofConversation.stream().filter(s -> !s.getClass().getSimpleName().equals(signal)).toList();
    return new HybridRanker(name, ofText, rest, byClause && !signal.equals("Clauses"));
  }

  @Override
  public boolean needsEmbeddings() {
    return ofText.stream().anyMatch(TextSignal::needsEmbeddings);
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public boolean inferPrerequisites() {
    return true;
  }

  @Override
  public String toString() {
    return name;
  }
}
