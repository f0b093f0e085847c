package dev.toolselect.mcp.shared;

import java.util.Map;
import java.util.function.Supplier;

/** A server's headers, with a token that can be fetched anew. */
public interface RenewableHeaders extends Supplier<Map<String, String>> {
  /** Returns a JSON value that differs between accounts, and if possible outlasts a renewal. */
  Object account();

  /**
   * Drops the token in these headers, which a server has refused, unless it is replaced already.
   */
  void refused(Map<String, String> sent);
}
