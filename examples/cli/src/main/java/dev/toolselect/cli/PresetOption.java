package dev.toolselect.cli;

import dev.toolselect.core.ToolSelectors;
import picocli.CommandLine.Option;

/** Which defaults the selector's settings start from. */
final class PresetOption {
  @Option(
      names = "--for-agents",
      description = "Uses the preset for tool loops: without --top-k, the number of tools varies.")
  private boolean forAgents;

  ToolSelectors.Builder builder() {
    return forAgents ? ToolSelectors.forAgents() : ToolSelectors.builder();
  }
}
