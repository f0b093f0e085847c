package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.index.Measures;
import dev.toolselect.core.text.Excerpt;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a ranker sees: all admitted tools, or a shortlist of them. */
final class Context implements RankingContext {
  /** The bounded texts of a request. */
  record Messages(String query, List<String> history, List<String> assistantHistory) {}

  private final Messages messages;
  private final List<ToolDefinition> tools;
  private final Measures measures;
  private final int @Nullable [] shortlist;

  Context(Messages messages, List<ToolDefinition> tools, Measures measures) {
    this(messages, tools, measures, null);
  }

  private Context(
      Messages messages,
      List<ToolDefinition> tools,
      Measures measures,
      int @Nullable [] shortlist) {
    this.messages = messages;
    this.tools = tools;
    this.measures = measures;
    this.shortlist = shortlist;
  }

  Context narrowedTo(int[] positions) {
    List<ToolDefinition> some = Arrays.stream(positions).mapToObj(tools::get).toList();
    return new Context(messages, some, measures, positions);
  }

  @Override
  public String query() {
    return messages.query();
  }

  @Override
  public List<String> history() {
    return messages.history();
  }

  @Override
  public List<String> assistantHistory() {
    return messages.assistantHistory();
  }

  @Override
  public List<ToolDefinition> tools() {
    return tools;
  }

  @Override
  public float[] similarities(String text) {
    return similaritiesByPart(List.of(bounded(text)))[0];
  }

  @Override
  public float[][] similaritiesByPart(List<String> parts) {
    List<String> pieces = List.copyOf(parts);
    float[][] rows = new float[pieces.size() <= 1 ? 1 : pieces.size() + 1][];
    boolean usable = pieces.stream().mapToLong(String::length).sum() <= Excerpt.MAX_QUERY + 1;
    for (String piece : pieces) {
      usable &= !Excerpt.isBlank(piece);
    }
    List<String> asked =
        usable && !pieces.isEmpty() ? pieces : List.of(bounded(String.join("", pieces)));
    float[][] measured = Excerpt.isBlank(asked.get(0)) ? new float[0][] : measures.cosines(asked);
    for (int r = 0; r < rows.length; r++) {
      rows[r] =
          r < measured.length
              ? own(measured[r])
              : r == 0 ? new float[tools.size()] : rows[0].clone();
    }
    return rows;
  }

  @Override
  public float[] keywordScores(String text) {
    return own(measures.keywords(bounded(text)));
  }

  private static String bounded(String text) {
    return Excerpt.ofQuery(Objects.requireNonNull(text, "text must not be null"));
  }

  private float[] own(float[] all) {
    if (shortlist == null) {
      return all;
    }
    float[] some = new float[shortlist.length];
    for (int i = 0; i < some.length; i++) {
      some[i] = all[shortlist[i]];
    }
    return some;
  }
}
