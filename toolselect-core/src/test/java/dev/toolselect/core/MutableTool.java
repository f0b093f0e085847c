package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import java.util.ArrayList;
import java.util.List;

/** An application's own tool class: it has no equals, and leaves unset fields null. */
final class MutableTool implements ToolDefinition {
  String name;
  String description;
  String inputSchema;
  String category;
  List<String> exampleQueries;
  List<String> prerequisites;
  ToolHints hints;

  MutableTool(String name, String description) {
    this.name = name;
    this.description = description;
  }

  static MutableTool copyOf(ToolDefinition tool) {
    MutableTool copy = new MutableTool(tool.name(), tool.description());
    copy.inputSchema = tool.inputSchema();
    copy.category = tool.category();
    copy.exampleQueries = new ArrayList<>(tool.exampleQueries());
    copy.prerequisites = new ArrayList<>(tool.prerequisites());
    copy.hints = tool.hints();
    return copy;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public String inputSchema() {
    return inputSchema;
  }

  @Override
  public String category() {
    return category;
  }

  @Override
  public List<String> exampleQueries() {
    return exampleQueries;
  }

  @Override
  public List<String> prerequisites() {
    return prerequisites;
  }

  @Override
  public ToolHints hints() {
    return hints;
  }
}
