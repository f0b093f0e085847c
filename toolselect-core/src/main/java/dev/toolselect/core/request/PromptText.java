package dev.toolselect.core.request;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.BodyLimits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One string of a request, with the tools and the queries that are tagged in it. */
final class PromptText {
  /** With no description, a tool's last element is its name. */
  private record Tool(ToolDefinition definition, TaggedElement name, TaggedElement last) {}

  /** Providers reject a text that is empty. */
  private static final String NOTHING_LEFT = "(none)";

  private static final String BULLETS = " \t-*";

  private final JsonSpan string;
  private final JsonStrings strings;
  private final List<Tool> tools = new ArrayList<>();
  private final List<TaggedElement> queries = new ArrayList<>();

  PromptText(JsonSpan string, boolean readQueries, boolean readTools, BodyLimits limits) {
    this.string = string;
    strings = new JsonStrings(string.body());
    List<TaggedElement> found = readQueries ? TaggedElement.allIn(string) : List.of();
    for (int i = 0; i < found.size(); i++) {
      TaggedElement element = found.get(i);
      if (element.tag() == TaggedElement.Tag.QUERY) {
        queries.add(element);
      } else if (readTools) {
        String name = Excerpt.strip(inside(element));
        if (element.tag() != TaggedElement.Tag.NAME || name.isBlank()) {
          throw notUnderstood("the tagged tool at byte " + element.from() + " has no name");
        }
        ToolDefinition.Builder tool = ToolDefinition.builder(name);
        if (i + 1 < found.size() && found.get(i + 1).tag() == TaggedElement.Tag.DESCRIPTION) {
          tool.description(inside(found.get(++i)).strip());
        }
        tools.add(new Tool(tool.build(), element, found.get(i)));
        limits.checkTools(tools.size());
      }
    }
  }

  List<ToolDefinition> tools() {
    return tools.stream().map(Tool::definition).toList();
  }

  boolean hasQuery() {
    return !queries.isEmpty();
  }

  void addQueries(JoinedText text) {
    queries.forEach(query -> text.add(inside(query)));
  }

  void addWithoutTools(JoinedText text) {
    int at = string.start + 1;
    for (Tool tool : tools) {
      text.add(strings.excerpt(at, tool.name.from()));
      at = tool.last.to();
    }
    text.add(strings.excerpt(at, string.end() - 1));
  }

  /** Removes the tags, and the tools whose names are not kept. */
  void rewrite(Set<String> kept, BodyEdits edits) {
    List<TaggedElement> shown = new ArrayList<>(queries);
    List<Tool> dropped = new ArrayList<>();
    for (Tool tool : tools) {
      if (!kept.contains(tool.definition.name())) {
        dropped.add(tool);
      } else {
        shown.add(tool.name);
        if (!tool.last.equals(tool.name)) {
          shown.add(tool.last);
        }
      }
    }
    if (shown.isEmpty() && dropped.isEmpty()) {
      return;
    }
    if (shown.stream().allMatch(element -> inside(element).isBlank()) && isAllTagged()) {
      edits.replace(string.start + 1, string.end() - 1, NOTHING_LEFT);
      return;
    }
    removeTags(shown, edits);
    removeTools(dropped, edits);
  }

  private List<TaggedElement> extents() {
    List<TaggedElement> extents = new ArrayList<>(queries);
    for (Tool tool : tools) {
      extents.add(new TaggedElement(tool.name.tag(), tool.name.from(), 0, 0, tool.last.to()));
    }
    extents.sort(Comparator.comparingInt(TaggedElement::from));
    return extents;
  }

  /** Returns whether there is nothing outside the tags but blanks and bullets. */
  private boolean isAllTagged() {
    int at = string.start + 1;
    for (TaggedElement extent : extents()) {
      if (skip(BULLETS + "\r\n", at) < extent.from()) {
        return false;
      }
      at = extent.to();
    }
    return skip(BULLETS + "\r\n", at) == string.end() - 1;
  }

  /** Where one tag touches the next, a space keeps their words apart. */
  private void removeTags(List<TaggedElement> shown, BodyEdits edits) {
    Set<Integer> ends = new HashSet<>();
    queries.forEach(query -> ends.add(query.to()));
    tools.forEach(tool -> ends.addAll(List.of(tool.name.to(), tool.last.to())));
    int first = shown.stream().mapToInt(TaggedElement::from).min().orElse(0);
    for (TaggedElement element : shown) {
      boolean touches = element.from() > first && ends.contains(element.from());
      edits.replace(element.from(), element.start(), touches ? " " : "");
      edits.replace(element.end(), element.to(), "");
    }
  }

  /** A tool that has its lines to itself goes with them. */
  private void removeTools(List<Tool> dropped, BodyEdits edits) {
    int at = string.start + 1;
    int line = at;
    for (Tool tool : dropped) {
      for (; at < tool.name.from(); at = strings.next(at)) {
        if (strings.charAt(at) == '\n') {
          line = strings.next(at);
        } else if (BULLETS.indexOf(strings.charAt(at)) < 0) {
          line = -1;
        }
      }
      int end = skip(" \t\r", tool.last.to());
      if (line >= 0 && end == string.end() - 1) {
        edits.replace(line, end, "");
      } else if (line >= 0 && strings.charAt(end) == '\n') {
        edits.replace(line, strings.next(end), "");
      } else {
        edits.replace(tool.name.from(), tool.last.to(), "");
      }
    }
  }

  private int skip(String characters, int from) {
    int at = from;
    while (at < string.end() - 1 && characters.indexOf(strings.charAt(at)) >= 0) {
      at = strings.next(at);
    }
    return at;
  }

  private String inside(TaggedElement element) {
    return strings.excerpt(element.start(), element.end());
  }
}
