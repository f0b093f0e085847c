package dev.toolselect.core;

import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.tool.Enrichment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Finds a tool's entries in examples files, also under the prefixes that hosts give servers. */
record ExampleLookup(List<ToolExamples> files) implements Function<String, Enrichment> {

  private static final String SEPARATOR = "__";
  private static final int MAX_PREFIXES = 4;

  @Override
  public Enrichment apply(String tool) {
    List<String> queries = new ArrayList<>();
    List<String> prerequisites = new ArrayList<>();
    boolean general = false;
    for (ToolExamples file : files) {
      int start = startOfEntry(file, tool);
      String name = tool.substring(start);
      queries.addAll(file.queries(name));
      // The tools that it needs are on the same server, and so have the same prefix.
      file.prerequisites(name)
          .forEach(other -> prerequisites.add(tool.substring(0, start) + other));
      general |= file.isGeneralPurpose(name);
    }
    return new Enrichment(queries, prerequisites, general);
  }

  private static int startOfEntry(ToolExamples file, String tool) {
    for (int start = 0, dropped = 0; dropped <= MAX_PREFIXES; dropped++) {
      if (file.names().contains(tool.substring(start))) {
        return start;
      }
      int next = tool.indexOf(SEPARATOR, start);
      if (next < 0) {
        break;
      }
      start = next + SEPARATOR.length();
    }
    return 0;
  }
}
