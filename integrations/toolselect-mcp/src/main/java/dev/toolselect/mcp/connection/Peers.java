package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Caller;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Lets the gateway's packages reach a catalog's servers, without a method in the public API. */
public final class Peers {
  private static volatile Function<Object, List<RelayPeer>> finder = catalog -> List.of();
  private static volatile BiFunction<Object, Caller, Object> narrower = (catalog, one) -> catalog;

  private Peers() {}

  /** Is called once, when the catalog's class is loaded. */
  public static void findWith(
      Function<Object, List<RelayPeer>> peers, BiFunction<Object, Caller, Object> seenBy) {
    finder = peers;
    narrower = seenBy;
  }

  /** Returns the servers of an {@code McpCatalog} whose prompts and resources may be relayed. */
  public static List<RelayPeer> of(Object catalog) {
    return finder.apply(catalog);
  }

  /** Returns an {@code McpCatalog} with the tools that one client's own sessions list. */
  @SuppressWarnings("unchecked") // A catalog gives a catalog.
  public static <T> T seenBy(T catalog, Caller client) {
    return (T) narrower.apply(catalog, client);
  }
}
