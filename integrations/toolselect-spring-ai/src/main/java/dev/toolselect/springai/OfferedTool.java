package dev.toolselect.springai;

import dev.toolselect.api.ToolDefinition;
import org.springframework.ai.tool.ToolCallback;

/** One tool as the application passed it, as the selector reads it, and as the model is sent it. */
record OfferedTool(
    ToolCallback own, ToolDefinition definition, ToolCallback sent, boolean alwaysSent) {

  /** A tool that the choice names keeps that name, or the choice would point at nothing. */
  static OfferedTool of(
      ToolCallback own, ToolDefinition definition, ToolChoice choice, boolean alwaysSent) {
    return new OfferedTool(
        own,
        definition,
        choice.names(definition.name()) ? own : RenamedToolCallback.of(own),
        alwaysSent);
  }

  String sentName() {
    return sent.getToolDefinition().name();
  }
}
