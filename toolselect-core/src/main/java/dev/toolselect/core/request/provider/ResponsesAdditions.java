package dev.toolselect.core.request.provider;

import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * OpenAI's {@code additional_tools} items, which hold whole definitions. Namespaces and deferred
 * functions stay in {@code tools}, and nothing can be taken out of view.
 */
final class ResponsesAdditions implements AppendFormat {
  private static final String ITEM = "additional_tools";

  private final JsonSpan input;
  private final JsonSpan list;
  private final List<ToolEntry> entries;
  private final Map<String, ToolEntry> functions = new LinkedHashMap<>();

  ResponsesAdditions(JsonSpan request) {
    input = request.get("input");
    list = request.get("tools");
    entries = ToolEntry.allIn(list);
    for (ToolEntry tool : entries) {
      if (tool.kind() == ToolEntry.Kind.FUNCTION) {
        functions.putIfAbsent(ToolEntry.nameOf(tool.span()), tool);
      }
    }
  }

  @Override
  public List<ToolEntry> candidates() {
    return List.copyOf(functions.values());
  }

  @Override
  public List<Step> steps() {
    List<Step> steps = new ArrayList<>();
    JsonSpan last = null;
    List<JsonSpan> present = new ArrayList<>();
    for (JsonSpan item : input.items()) {
      String type = item.get("type").text();
      String role = item.get("role").text();
      if (type.equals(ITEM)) {
        present.add(item);
        last = last == null ? null : item;
      } else if (item.isText()
          || type.endsWith("_output")
          || type.endsWith("_response")
          || !(role.isEmpty() || role.equals("assistant"))) {
        last = item;
      } else if (last != null) {
        steps.add(new Step(last, present));
        last = null;
        present = new ArrayList<>();
      }
    }
    if (last != null) {
      steps.add(new Step(last, present));
    }
    return steps;
  }

  @Override
  public Change stored(Step step) {
    List<String> added =
        step.present().stream()
            .flatMap(item -> item.get("tools").items().stream())
            .map(ToolEntry::nameOf)
            .filter(functions::containsKey)
            .toList();
    return new Change(added, List.of());
  }

  /** A function that a program may call stays, since programmatic calling needs one in the list. */
  @Override
  public boolean startsInView(ToolEntry tool, String anchor) {
    String name = ToolEntry.nameOf(tool.span());
    return name.equals(anchor)
        || name.equals(ToolSearch.NAME)
        || OpenAiResponses.servesPrograms(tool);
  }

  @Override
  public void declare(Predicate<ToolEntry> admitted, String anchor, BodyEdits edits) {
    Predicate<ToolEntry> stays =
        tool ->
            tool.kind() == ToolEntry.Kind.BUILT_IN
                || (admitted.test(tool)
                    && (tool.kind() != ToolEntry.Kind.FUNCTION
                        || !list.equals(tool.span().parent)
                        || startsInView(tool, anchor)));
    OfferedTools.prune(list, entries, stays, edits);
  }

  @Override
  public void write(Step step, Change change, BodyEdits edits) {
    String item =
        change.added().stream()
            .map(name -> Objects.requireNonNull(functions.get(name)).span().json())
            .collect(
                Collectors.joining(
                    ",", ",{\"type\":\"" + ITEM + "\",\"role\":\"developer\",\"tools\":[", "]}"));
    int end = step.after().end();
    if (input.isText()) {
      edits.replace(
          input.start, input.start, "[{\"type\":\"message\",\"role\":\"user\",\"content\":");
      edits.replace(end, end, '}' + item + ']');
    } else {
      edits.replace(end, end, item);
    }
  }

  @Override
  public boolean erase(Set<String> names, BodyEdits edits) {
    for (JsonSpan item : input.items()) {
      JsonSpan tools = item.get("type").text().equals(ITEM) ? item.get("tools") : JsonSpan.ABSENT;
      if (!tools.items().isEmpty()) {
        OfferedTools.prune(
            tools,
            ToolEntry.allIn(tools),
            tool -> !names.contains(ToolEntry.nameOf(tool.span())),
            edits);
        if (edits.isGone(tools)) {
          edits.remove(item);
        }
      }
    }
    return false; // OpenAI drops what no longer fits, and rejects nothing.
  }

  @Override
  public List<String> finish(BodyEdits edits) {
    // A replayed call of an added function must name it as its namespace, which some clients drop.
    for (JsonSpan item : input.items()) {
      ToolEntry tool = functions.get(item.get("name").text());
      if (item.get("type").text().equals("function_call")
          && !item.get("namespace").isPresent()
          && tool != null
          && edits.isGone(tool.span())) {
        edits.put(item, "namespace", item.get("name").json());
      }
    }
    return List.of();
  }
}
