package dev.toolselect.mcp.gateway;

import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolUsage;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServedView;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a gateway was built with.
 *
 * @param directBelow the cost in tokens under which all tools are listed, even if not alwaysDirect
 * @param metaTools the gateway's own tools that are enabled
 */
record GatewaySettings(
    McpCatalog catalog,
    ToolSelector selector,
    boolean alwaysDirect,
    int directBelow,
    int searchLimit,
    boolean exposeFound,
    Set<MetaTool> metaTools,
    @Nullable ToolUsage usage,
    int maxResultChars) {

  /** Returns the same for a view. */
  GatewaySettings of(ServedView view) {
    return new GatewaySettings(
        view.catalog(),
        selector,
        view.direct().orElse(alwaysDirect),
        view.direct().isPresent() ? 0 : directBelow,
        searchLimit,
        exposeFound,
        metaTools,
        usage,
        maxResultChars);
  }
}
