package dev.toolselect.mcp.config;

import dev.toolselect.mcp.Composite;
import dev.toolselect.mcp.shared.Json;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Reads one entry of {@code composites}. */
final class CompositeEntry {
  private CompositeEntry() {}

  /** Reads an entry, given a test of whether a server's tool could have a name. */
  static Composite read(
      String name, ConfigSection entry, Variables variables, Predicate<String> isTool) {
    ConfigKeys.checkOnly(entry, List.of("description", "parameters", "calls"));
    String description =
        entry
            .text("description")
            .orElseThrow(() -> entry.error("\"description\" is missing; the tool is found by it"));
    Composite.Builder composite = entry.checked("", () -> Composite.builder(name, description));
    VariableExpander expander = new VariableExpander(entry, variables);
    entry
        .entries("parameters", "parameter")
        .forEach(
            (key, schema) -> {
              Map<String, Object> own = Json.members(Json.unquoted(schema.node().toString()));
              entry.checked("", () -> composite.parameter(key, own));
            });
    entry
        .entries("calls", "call")
        .forEach(
            (key, call) -> {
              ConfigKeys.checkOnly(call, List.of("tool", "arguments"));
              String tool = call.text("tool").orElseThrow(() -> call.error("\"tool\" is missing"));
              if (!isTool.test(tool)) {
                throw call.error(
                    ConfigSection.quote(tool)
                        + " is no tool of this file's servers; write server__tool");
              }
              Map<String, Object> arguments =
                  Json.members(ShapingEntry.plain(call.section("arguments").node(), expander));
              entry.checked("", () -> composite.call(key, tool, arguments));
            });
    if (expander.isUnusable()) {
      throw entry.error(expander.reasons());
    }
    return entry.checked("", composite::build);
  }
}
