package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A live connection to one server. Safe from any thread. */
public interface Connection extends AutoCloseable {
  /** A call under the server's own name for the tool. The schema is the tool's input schema. */
  record Call(
      String name,
      Map<String, Object> schema,
      Map<String, Object> arguments,
      Map<String, Object> meta,
      Consumer<ProgressNotification> progress) {
    void report(Object step) {
      Json.as(ProgressNotification.class, step).ifPresent(progress);
    }
  }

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

  ListedTools list() throws Failure;

  /** Sends a call once, and waits for its result. */
  CallToolResult call(Call call) throws Failure;

  /** Returns why the connection is over, if it is. */
  default Optional<String> endReason() {
    return Optional.empty();
  }

  /** Returns whether the server still answers, which may take long to find out. */
  default boolean responds() {
    return true;
  }

  @Override
  default void close() {}

  /** Content that the SDK has no type for is kept, as text that holds its JSON. */
  static CallToolResult readResult(Map<String, Object> result) {
    Object given = result.get("content");
    List<?> items = given instanceof List<?> list ? list : Stream.ofNullable(given).toList();
    List<Content> content = new ArrayList<>();
    for (Object item : items) {
      content.add(
          Json.as(Content.class, item)
              .orElseGet(() -> TextContent.builder(Json.text(item)).build()));
    }
    return new CallToolResult(
        content,
        result.get("isError") instanceof Boolean flag ? flag : null,
        result.get("structuredContent"),
        result.get("_meta") instanceof Map<?, ?> meta ? Json.members(meta) : null);
  }
}
