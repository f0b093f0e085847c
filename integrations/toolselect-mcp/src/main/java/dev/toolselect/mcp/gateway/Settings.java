package dev.toolselect.mcp.gateway;

import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolUsage;
import dev.toolselect.mcp.McpCatalog;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a gateway was built with. */
record Settings(
    McpCatalog catalog,
    ToolSelector selector,
    McpGateway.Mode mode,
    int autoThreshold,
    int searchLimit,
    boolean exposeFound,
    Set<McpGateway.Extra> extras,
    @Nullable ToolUsage usage) {

  static int inRange(String name, int value, int least, int most) {
    if (value < least || value > most) {
      String rule = most == Integer.MAX_VALUE ? least + " or more" : least + " to " + most;
      throw new IllegalArgumentException(name + " must be " + rule + ", but is " + value);
    }
    return value;
  }
}
