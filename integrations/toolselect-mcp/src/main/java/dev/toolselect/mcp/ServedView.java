package dev.toolselect.mcp;

import java.util.Optional;

/**
 * A view as a gateway serves it at {@code /mcp/VIEW}.
 *
 * @param catalog its tools; it has none once an update has removed the view
 * @param direct whether it lists all its tools, if that is not left to the gateway
 * @param token its own bearer token, if it has one
 */
public record ServedView(McpCatalog catalog, Optional<Boolean> direct, Optional<String> token) {
  /** Leaves out the token. */
  @Override
  public String toString() {
    return "ServedView[direct=" + direct + "]";
  }
}
