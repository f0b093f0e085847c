package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tool list that a client is thought to have, and whom to tell when it is out of date. */
final class ListWatcher {
  private final Supplier<List<Tool>> current;
  private @Nullable List<Tool> known;
  private @Nullable Runnable listener;
  private boolean stale;

  /** Takes a supplier that does not block. */
  ListWatcher(Supplier<List<Tool>> current) {
    this.current = current;
  }

  /** Returns the list, which the client is about to get. */
  synchronized List<Tool> list() {
    known = current.get();
    stale = false;
    return known;
  }

  /** Returns whether the list has changed since it was last listed or checked. */
  synchronized boolean changed() {
    if (known == null) {
      return false;
    }
    List<Tool> before = known;
    known = current.get();
    boolean changed = !known.equals(before);
    stale |= changed;
    return changed;
  }

  synchronized void check() {
    if (changed() && listener != null) {
      listener.run();
    }
  }

  /** Replaces the listener, and tells it of a change that the client may have missed. */
  synchronized void listen(Runnable next) {
    listener = next;
    if (stale) {
      next.run();
    }
  }
}
