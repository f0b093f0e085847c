package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.stream.Stream;

/** What a selector knows of a tool beside the tool's own values. */
public record Enrichment(
    List<String> examples, List<String> prerequisites, boolean generalPurpose) {

  public static final Enrichment NONE = new Enrichment(List.of(), List.of(), false);

  /** Returns the tool with these examples and prerequisites after its own. */
  ToolDefinition appliedTo(ToolDefinition tool) {
    return examples.isEmpty() && prerequisites.isEmpty()
        ? tool
        : ToolDefinition.builder(tool.name())
            .from(tool)
            .exampleQueries(joined(tool.exampleQueries(), examples))
            .prerequisites(joined(tool.prerequisites(), prerequisites))
            .build();
  }

  private static List<String> joined(List<String> own, List<String> more) {
    return Stream.concat(own.stream(), more.stream().filter(text -> !own.contains(text))).toList();
  }
}
