package dev.toolselect.mcp.connection;

import java.util.List;
import java.util.function.Function;

/** Lets the gateway's packages reach a catalog's servers, without a method in the public API. */
public final class Peers {
  private static volatile Function<Object, List<RelayPeer>> finder = catalog -> List.of();

  private Peers() {}

  /** Is called once, when the catalog's class is loaded. */
  public static void findWith(Function<Object, List<RelayPeer>> catalogs) {
    finder = catalogs;
  }

  /** Returns the servers that an {@code McpCatalog} now lets offer more than tools. */
  public static List<RelayPeer> of(Object catalog) {
    return finder.apply(catalog);
  }
}
