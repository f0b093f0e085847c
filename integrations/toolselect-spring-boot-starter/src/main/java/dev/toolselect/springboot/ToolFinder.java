package dev.toolselect.springboot;

import dev.toolselect.api.ToolDefinition;
import java.util.List;

/** Finds the application's tools, as the selector will be given them. It may block. */
interface ToolFinder {
  List<ToolDefinition> find();
}
