package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.index.AnalyzedList;
import java.util.List;

/**
 * The tools that may be selected. Later steps see only these, so no other can come back.
 *
 * @param instances the caller's own, in the order of the list
 * @param offered all that the caller passed, for counting
 */
record Admitted(AnalyzedList list, List<ToolDefinition> instances, AnalyzedList offered) {}
