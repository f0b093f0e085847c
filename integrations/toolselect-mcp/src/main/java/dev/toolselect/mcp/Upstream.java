package dev.toolselect.mcp;

import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Optional;

/** One source of tools, under its own names for them. Safe from any thread. */
interface Upstream extends AutoCloseable {
  /** The state, with what went wrong in words that hold no secret. */
  record Health(ServerStatus.State state, Optional<String> problem) {}

  /** Begins, without blocking. {@code changed} is to run after each change of the tools. */
  default void start(Runnable changed) {}

  /** Returns whether the first attempt to get the tools is still under way. */
  default boolean isPending() {
    return false;
  }

  /** Returns the known tools without blocking, as the same list until they change. */
  List<Tool> tools();

  /** Returns the tools as one client of a gateway has them, in the same way. */
  default List<Tool> tools(Caller client) {
    return tools();
  }

  /** Calls a tool at most once. A failure is an error result, and an interrupt cancels. */
  CallToolResult call(ToolCall call);

  Health health();

  /** Returns its side for a gateway, once it is known which tools it has. */
  default Optional<RelayPeer> peer() {
    return Optional.empty();
  }

  /** Returns whether a request of any kind is under way. */
  default boolean isBusy() {
    return false;
  }

  /** Connects again and lists the tools, and returns when that has worked or failed. */
  default void reload(Caller client) {}

  @Override
  default void close() {}
}
