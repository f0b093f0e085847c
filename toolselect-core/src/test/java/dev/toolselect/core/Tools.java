package dev.toolselect.core;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Short ways to write tools and to read selections. */
public final class Tools {
  public static final List<ToolDefinition> SHOP =
      List.of(
          tool("process_refund", "Refund the money of a purchase", "refunds"),
          tool("get_order", "Show one order with its items", "orders"),
          tool("list_events", "Upcoming concerts and shows", "events"),
          tool("delete_customer", "Erase a buyer's account", "customers"),
          tool("send_campaign", "Mail a newsletter", "campaigns"));

  private Tools() {}

  public static ToolDefinition tool(String name, String description) {
    return tool(name, description, "");
  }

  public static ToolDefinition tool(String name, String description, String category) {
    return ToolDefinition.builder(name).description(description).category(category).build();
  }

  /** Returns tools whose descriptions each hold one word of their own: the prefix and a number. */
  public static List<ToolDefinition> numbered(String prefix, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> tool(prefix + "_" + i, "Handles " + prefix + i))
        .toList();
  }

  /** Returns a ranker with these scores, under which no other tool matches. */
  public static Ranker scoring(Map<String, ? extends Number> byName) {
    return context -> {
      float[] scores = new float[context.tools().size()];
      for (int i = 0; i < scores.length; i++) {
        Number score = byName.get(context.tools().get(i).name());
        scores[i] = score == null ? Float.NEGATIVE_INFINITY : score.floatValue();
      }
      return scores;
    };
  }

  public static <T extends ToolDefinition> Selection<T> select(
      ToolSelector selector, String query, Collection<T> tools) {
    return selector.select(SelectionRequest.of(query), tools);
  }

  public static List<String> names(Collection<? extends ToolDefinition> tools) {
    return tools.stream().map(ToolDefinition::name).toList();
  }

  public static List<String> names(Selection<?> selection) {
    return selection.details().stream().map(SelectedTool::name).toList();
  }

  /** Returns "name REASON", or "name REASON cause", for each tool. */
  public static List<String> reasons(Selection<?> selection) {
    return selection.details().stream()
        .map(d -> d.name() + " " + d.reason() + d.addedBy().map(name -> " " + name).orElse(""))
        .toList();
  }

  /** Returns why a selection fell back, or null. */
  public static Fallback.Reason reasonOf(Selection<?> selection) {
    return selection.fallback().map(Fallback::reason).orElse(null);
  }

  /** Returns all that a selection says but for its time, with scores to the last bit. */
  public static List<Object> outcome(Selection<?> selection) {
    return List.of(
        reasons(selection),
        selection.details().stream().map(SelectedTool::score).toList(),
        String.valueOf(reasonOf(selection)),
        selection.offered());
  }
}
