package dev.toolselect.core.adapter;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.fixed.MetaTools;
import dev.toolselect.core.fixed.Unranked;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A list that is the same on every request: a fixed one, or all admitted tools. Maps of tools are
 * by the names that the model knows. Immutable.
 */
public final class SteadyList {
  /** {@code search_tools}, as a fixed list has it. */
  public static final ToolDefinition SEARCH = MetaTools.DEFINITIONS.get(0);

  /** {@code call_tool}. */
  public static final ToolDefinition CALL = MetaTools.DEFINITIONS.get(1);

  private final ToolSelector selector;
  private final int limit;
  private final @Nullable Set<String> fixed;
  private final Map<String, SelectedTool<ToolDefinition>> ranked = new HashMap<>();
  private final @Nullable Fallback why;

  private SteadyList(
      ToolSelector selector, int limit, @Nullable Set<String> fixed, @Nullable Fallback why) {
    this.selector = selector;
    this.limit = limit;
    this.fixed = fixed;
    this.why = why;
  }

  static SteadyList all(ToolSelector selector, int limit, @Nullable Fallback why) {
    return new SteadyList(selector, limit, null, why);
  }

  /** The first selection is there to explain the list only in the loop that made it. */
  static SteadyList fixed(
      ToolSelector selector,
      int limit,
      List<String> names,
      @Nullable Selection<ToolDefinition> first,
      @Nullable Fallback why) {
    if (first == null) {
      return new SteadyList(selector, limit, Set.copyOf(names), why);
    }
    SteadyList list =
        new SteadyList(selector, limit, Set.copyOf(names), first.fallback().orElse(why));
    first.details().forEach(tool -> list.ranked.put(tool.name(), tool));
    return list;
  }

  /** Returns whether {@link #SEARCH} and {@link #CALL} are to be sent before the list. */
  public boolean isFixed() {
    return fixed != null;
  }

  /**
   * Returns the tools to send, in the order given. One that is no longer admitted is left out.
   *
   * @param forced the own names of those that are sent in any case
   */
  public <T> Selection<T> select(
      List<T> tools, Function<T, ToolDefinition> describe, List<String> forced) {
    List<ToolDefinition> offered = tools.stream().map(describe).toList();
    Map<String, ToolDefinition> byName = new LinkedHashMap<>();
    offered.forEach(tool -> byName.putIfAbsent(tool.name(), tool));
    Set<String> names = new HashSet<>(forced);
    for (ToolDefinition tool : selector.admitted(byName.values())) {
      if (names.size() < limit && (fixed == null || fixed.contains(tool.name()))) {
        names.add(tool.name());
      }
    }
    Reason reason = isFixed() ? Reason.KEPT : Reason.FALLBACK;
    List<SelectedTool<ToolDefinition>> sent =
        offered.stream()
            .filter(tool -> names.contains(tool.name()))
            .map(tool -> ranked.getOrDefault(tool.name(), SelectedTool.of(tool, 0, reason)))
            .toList();
    Iterator<T> instances =
        tools.stream().filter(tool -> names.contains(describe.apply(tool).name())).iterator();
    return Unranked.selection(sent, offered, why, Tokens::count).map(tool -> instances.next());
  }

  /** Answers a call of {@code search_tools}. */
  public String search(String arguments, Map<String, ToolDefinition> tools, Set<String> sent) {
    return MetaTools.search(selector, arguments, tools, sent, Map.of());
  }

  /**
   * Answers a call of {@code call_tool}.
   *
   * @param run takes an admitted tool's name and its checked arguments
   * @param refuse takes what to tell the model if nothing may run
   */
  public <R> R call(
      String arguments,
      Map<String, ToolDefinition> tools,
      BiFunction<String, String, R> run,
      Function<String, R> refuse) {
    return MetaTools.call(selector, arguments, tools, run, refuse);
  }
}
