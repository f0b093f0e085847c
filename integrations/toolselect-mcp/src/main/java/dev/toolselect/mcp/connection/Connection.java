package dev.toolselect.mcp.connection;

import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** A live connection to one server. Safe from any thread. */
public interface Connection extends AutoCloseable {
  /** A call under the server's own name for the tool. The schema is the tool's input schema. */
  record Call(
      String name,
      Map<String, Object> schema,
      Map<String, Object> arguments,
      Map<String, Object> meta,
      Consumer<ProgressNotification> progress) {}

  /** What a connection reports, on its own threads. Neither method may block. */
  interface Events {
    /** The tools may have changed. */
    void toolsChanged();

    /** The connection is over. */
    void ended();
  }

  /** Makes connections to one server. */
  @FunctionalInterface
  interface Opener {
    /** Connects. If that fails or is interrupted, nothing is left running. */
    Connection open(Events events) throws Failure;
  }

  /** Lists all the tools. */
  Listing list() throws Failure;

  /** Sends a call once, and waits for its result. */
  CallToolResult call(Call call) throws Failure;

  /** Returns why the connection is over, if it is. */
  default Optional<String> ending() {
    return Optional.empty();
  }

  /** Returns whether the server still answers, which may take long to find out. */
  default boolean responds() {
    return true;
  }

  @Override
  default void close() {}
}
