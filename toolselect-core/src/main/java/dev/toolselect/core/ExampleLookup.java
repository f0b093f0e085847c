package dev.toolselect.core;

import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.index.Enrichment;
import java.util.List;
import java.util.function.Function;

/** Joins what the examples files say of a tool. */
record ExampleLookup(List<ToolExamples> files) implements Function<String, Enrichment> {
  @Override
  public Enrichment apply(String tool) {
    return new Enrichment(
        files.stream().flatMap(file -> file.queries(tool).stream()).toList(),
        files.stream().flatMap(file -> file.prerequisites(tool).stream()).toList(),
        files.stream().anyMatch(file -> file.isGeneralPurpose(tool)));
  }
}
