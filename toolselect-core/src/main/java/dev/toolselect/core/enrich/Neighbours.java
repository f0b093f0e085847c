package dev.toolselect.core.enrich;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the other tools that a model is told of, by name. */
final class Neighbours {
  static final int SIMILAR = 8;

  /** Names are cheap, and most servers have fewer tools than this. */
  private static final int POSSIBLE_PREREQUISITES = 40;

  /** MCP's limit. A longer name is room for instructions, not for a name. */
  private static final int MAX_NAME = 128;

  private static final ObjectMapper JSON = new ObjectMapper();

  private final ToolSelector selector;
  private final List<ToolDefinition> tools;
  private final Map<String, List<ToolDefinition>> groups;

  Neighbours(ToolSelector selector, List<ToolDefinition> tools) {
    this.selector = selector;
    this.tools = tools;
    this.groups = tools.stream().collect(Collectors.groupingBy(Neighbours::group));
  }

  /** Returns the tools that it is most easily taken for. */
  List<String> similar(ToolDefinition tool) {
    String text = String.join(" ", Words.ofName(tool.name())) + ". " + tool.description();
    return others(tool, matching(text)).limit(SIMILAR).toList();
  }

  /** Returns those that match what it requires, and then the rest of its server or category. */
  List<String> possiblePrerequisites(ToolDefinition tool, List<String> except) {
    Stream<ToolDefinition> siblings = groups.getOrDefault(group(tool), List.of()).stream();
    return others(tool, Stream.concat(matching(requiredArguments(tool)), siblings))
        .filter(name -> !except.contains(name))
        .limit(POSSIBLE_PREREQUISITES)
        .toList();
  }

  private Stream<ToolDefinition> matching(String text) {
    if (Excerpt.isBlank(text)) {
      return Stream.empty();
    }
    Selection<ToolDefinition> found = selector.select(SelectionRequest.of(text), tools);
    return found.fallback().isPresent() ? Stream.empty() : found.tools().stream();
  }

  private static Stream<String> others(ToolDefinition tool, Stream<ToolDefinition> found) {
    return found
        .map(ToolDefinition::name)
        .filter(name -> !name.equals(tool.name()) && name.length() <= MAX_NAME)
        .distinct();
  }

  private static String group(ToolDefinition tool) {
    int prefixEnd = tool.name().lastIndexOf("__");
    return prefixEnd > 0 ? tool.name().substring(0, prefixEnd) : tool.category();
  }

  private static String requiredArguments(ToolDefinition tool) {
    StringJoiner text = new StringJoiner(" ");
    try {
      JsonNode schema = JSON.readTree(tool.inputSchema());
      for (JsonNode name : schema.path("required")) {
        Words.ofName(name.asText()).forEach(text::add);
        text.add(schema.path("properties").path(name.asText()).path("description").asText(""));
      }
      return text.toString();
    } catch (JsonProcessingException e) {
      return "";
    }
  }
}
