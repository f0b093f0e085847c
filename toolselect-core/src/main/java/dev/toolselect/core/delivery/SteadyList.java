package dev.toolselect.core.delivery;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tools that a conversation is sent on every request: some of them after {@link
 * MetaTools#STEADY}, or all. As a text it travels with the conversation, and so outlasts a restart
 * and a sliding memory.
 *
 * @param names the chosen tools' own names, in the order in which they are sent
 * @param whole if all admitted tools are sent, the name of the {@link Reason} or the {@link
 *     Fallback.Reason} for that; otherwise ""
 */
public record SteadyList(List<String> names, String whole) {

  /** Why a model gets all tools. */
  public static final Fallback BOUND =
      Fallback.of(
          Fallback.Reason.BOUND_THINKING,
          "the model binds its thinking to the tool list, which therefore must not change; a fixed"
              + " list selects for it, and model(name) names another model");

  private static final String VERSION = "1";

  public static SteadyList all(Fallback.Reason why) {
    return new SteadyList(List.of(), why.name());
  }

  /** Returns the list of a selection for the whole run, given how many tools are admitted. */
  public static SteadyList of(Selection<?> chosen, int admitted) {
    List<String> names = chosen.details().stream().map(SelectedTool::name).toList();
    if (names.size() < admitted || names.isEmpty()) {
      return new SteadyList(names, "");
    }
    Reason first = chosen.details().get(0).reason();
    return chosen
        .fallback()
        .map(why -> all(why.reason()))
        .orElse(
            new SteadyList(
                List.of(), (first == Reason.NO_MATCH ? first : Reason.PASSED_THROUGH).name()));
  }

  /** Reads what {@link #toString} wrote. Anything else gives null. */
  public static @Nullable SteadyList parse(@Nullable Object text) {
    List<String> lines = text instanceof String known ? List.of(known.split("\n", -1)) : List.of();
    return lines.size() >= 2 && lines.get(0).equals(VERSION)
        ? new SteadyList(lines.subList(2, lines.size()), lines.get(1))
        : null;
  }

  @Override
  public String toString() {
    return Stream.concat(Stream.of(VERSION, whole), names.stream())
        .collect(Collectors.joining("\n"));
  }

  public boolean isWhole() {
    return !whole.isEmpty();
  }

  /**
   * Returns the tools to send for a request that is not ranked. One that is no longer admitted is
   * left out. If they are all, the selector's listeners hear why.
   */
  public <T extends ToolDefinition> Selection<T> select(
      ToolSelector selector, List<T> offered, ToIntFunction<ToolDefinition> tokens) {
    Map<String, T> admitted = new LinkedHashMap<>();
    selector.admitted(offered).forEach(tool -> admitted.put(tool.name(), tool));
    if (!isWhole()) {
      return unranked(
              names.stream().filter(admitted::containsKey).map(admitted::get).toList(),
              offered,
              Reason.KEPT,
              tokens)
          .build();
    }
    List<T> all = List.copyOf(admitted.values());
    for (Fallback.Reason reason : Fallback.Reason.values()) {
      if (reason.name().equals(whole)) {
        return reportAll(
            selector,
            all,
            offered,
            reason == BOUND.reason()
                ? BOUND
                : Fallback.of(reason, "the conversation began with all tools, and keeps them"),
            tokens);
      }
    }
    Selection<T> selection =
        unranked(
                all,
                offered,
                whole.equals(Reason.NO_MATCH.name()) ? Reason.NO_MATCH : Reason.PASSED_THROUGH,
                tokens)
            .build();
    selector.report(selection);
    return selection;
  }

  /** Tells a selector's listeners why all admitted tools are sent, and returns what they heard. */
  public static <T extends ToolDefinition> Selection<T> reportAll(
      ToolSelector selector,
      List<T> admitted,
      List<T> offered,
      Fallback why,
      ToIntFunction<ToolDefinition> tokens) {
    Selection<T> selection =
        unranked(admitted, offered, Reason.FALLBACK, tokens).fallback(why).build();
    selector.report(selection);
    return selection;
  }

  private static <T extends ToolDefinition> Selection.Builder<T> unranked(
      List<T> sent, List<T> offered, Reason reason, ToIntFunction<ToolDefinition> tokens) {
    return Selection.builder(sent.stream().map(tool -> SelectedTool.of(tool, 0, reason)).toList())
        .offered(offered.size())
        .purpose(SelectionRequest.Purpose.RUN)
        .tokens(
            () -> offered.stream().mapToLong(tokens::applyAsInt).sum(),
            () -> sent.stream().mapToLong(tokens::applyAsInt).sum());
  }
}
