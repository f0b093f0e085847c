package dev.toolselect.core.rank;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.tool.Snapshots;
import dev.toolselect.core.tool.ToolText;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Lifts the tools that go with those in use: the similar ones, those that share words with their
 * names or outputs, and those of the same category or server.
 */
final class Companions implements ConversationSignal {
  private static final float SIMILAR_ALONE = 0.5f;
  private static final float SIMILAR_BESIDE = 0.3f;
  private static final float KEYWORD_WEIGHT = 0.025f;
  private static final float SAME_GROUP = 0.5f;
  private static final float FADING = 0.85f;

  /** Being in a larger group than this says less, by the root of its size. */
  private static final float SMALL_GROUP = 16;

  @Override
  public void addTo(RunMatch match) {
    if (match.run.calls().isEmpty()) {
      return;
    }
    float[] similar = new float[match.scores.length];
    Map<String, Float> groups = new HashMap<>();
    float weight = 1;
    for (String name : match.run.calls()) {
      Optional<ToolDefinition> called = match.context.tool(name).map(Snapshots::of);
      if (called.isPresent()) {
        ScoreArrays.raise(similar, likeness(called.get(), match), weight, 0);
        groups.putIfAbsent(groupOf(called.get()), weight);
        weight *= FADING;
      }
    }
    groups.remove("");

    List<String> all = new ArrayList<>();
    for (ToolDefinition tool : match.context.tools()) {
      // A called tool is kept anyway, and would only take another's place.
      boolean called = match.run.calls().contains(tool.name());
      similar[all.size()] *= called ? 0 : 1;
      all.add(called || groups.isEmpty() ? "" : groupOf(tool));
    }
    match.add(similar, SIMILAR_ALONE, SIMILAR_BESIDE);
    groups.forEach((group, share) -> liftGroup(group, all, SAME_GROUP * share, match));
  }

  private static float[] likeness(ToolDefinition called, RunMatch match) {
    float[] likeness = match.context.keywordScores(called.name() + " " + ToolText.outputs(called));
    ScoreArrays.rescale(likeness, KEYWORD_WEIGHT, 0);
    if (match.latest.byMeaning()) {
      float[] cosines = match.context.similaritiesTo(called);
      Meaning.calibrate(cosines);
      ScoreArrays.mix(likeness, 1, cosines, 1);
    }
    return likeness;
  }

  private static void liftGroup(String group, List<String> all, float lift, RunMatch match) {
    float share =
        (float) Math.min(1, Math.sqrt(SMALL_GROUP / (1 + Collections.frequency(all, group))));
    float top = match.top();
    for (int i = 0; i < all.size(); i++) {
      match.scores[i] += group.equals(all.get(i)) ? lift * share * (top - match.scores[i]) : 0;
    }
  }

  private static String groupOf(ToolDefinition tool) {
    String category = tool.category();
    return category == null || category.isEmpty() ? Identifiers.prefix(tool.name()) : category;
  }
}
