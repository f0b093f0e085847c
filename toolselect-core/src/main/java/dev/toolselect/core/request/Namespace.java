package dev.toolselect.core.request;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.text.Excerpt;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * An OpenAI namespace: its name, and the text that its tools are ranked with.
 *
 * <p>The name is its tools' category. It and the first 400 characters of the namespace's
 * description are ranked with each tool's own description.
 */
record Namespace(String name, String text) {
  static final Namespace NONE = new Namespace("", "");
  static final Comparator<Namespace> ORDER =
      Comparator.comparing(Namespace::name).thenComparing(Namespace::text);

  /** Each of its tools repeats the text, and more of it would make them all look alike. */
  private static final int MAX_LENGTH = 400;

  /** Returns the namespace that a list of tools belongs to. */
  static Namespace around(@Nullable JsonSpan list) {
    JsonSpan group = list == null ? null : list.parent;
    if (group == null || !group.get("type").text().equals("namespace")) {
      return NONE;
    }
    String name = Excerpt.start(group.get("name").text().strip(), MAX_LENGTH);
    String description = Excerpt.start(group.get("description").text().strip(), MAX_LENGTH);
    return new Namespace(name, description.isEmpty() ? name : name + ": " + description);
  }

  ToolDefinition addTo(ToolDefinition tool) {
    if (text.isEmpty()) {
      return tool;
    }
    return ToolDefinition.builder(tool.name())
        .from(tool)
        .category(name)
        .description(tool.description().isBlank() ? text : tool.description() + '\n' + text)
        .build();
  }
}
