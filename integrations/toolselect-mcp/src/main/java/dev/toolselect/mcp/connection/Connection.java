package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Caller;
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

/** A live connection to one server. Safe from any thread. */
public interface Connection extends AutoCloseable {
  /** A request under the server's own names. The schema is a called tool's input schema. */
  record Call(
      String method,
      Map<String, Object> params,
      Map<String, Object> schema,
      Map<String, Object> meta,
      Consumer<ProgressNotification> progress,
      Caller caller) {
    public Call from(Caller other) {
      return new Call(method, params, schema, meta, progress, other);
    }

    String name() {
      return String.valueOf(params.getOrDefault("name", params.get("uri")));
    }

    Map<String, Object> arguments() {
      return Json.members(params.get("arguments"));
    }

    void report(Object step) {
      Json.as(ProgressNotification.class, step).ifPresent(progress);
    }
  }

  /** What a connection reports, on its own threads. No method may block. */
  interface Events {
    /** The tools may have changed. */
    void toolsChanged();

    /** The connection is over. */
    void ended();

    /** A resource was updated, or the list of prompts or resources has changed. */
    void notified(String method, Map<String, Object> params);

    /** Returns the client's capabilities that the server is offered. */
    Map<String, Object> capabilities();

    /** Returns the way to the one client that the connection is for, or {@link Caller#NOBODY}. */
    Caller client();
  }

  /** Makes connections to one server. */
  @FunctionalInterface
  interface Opener {
    /** Connects. If that fails or is interrupted, nothing is left running. */
    Connection open(Events events) throws Failure;
  }

  ListedTools list() throws Failure;

  /** Sends a call once, and waits for its result. */
  Map<String, Object> call(Call call) throws Failure;

  default Offer offer() {
    return Offer.NOTHING;
  }

  /** Subscribes to a resource, or unsubscribes. */
  default void watch(String uri, boolean on) throws Failure {}

  /** Tells the server that its owner's roots have changed. */
  default void rootsChanged() {}

  /** Returns whether this connection, so far without a client, can use its new client's roots. */
  default boolean servesNewClient() {
    return true;
  }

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
  static CallToolResult readResult(Map<String, Object> result, Caller caller) {
    List<Content> content = new ArrayList<>();
    for (Object item : Json.items(result.get("content"))) {
      Optional<Content> block = Json.as(Content.class, item);
      block.ifPresent(known -> caller.readFrom(known, Json.members(item)));
      content.add(block.orElseGet(() -> TextContent.builder(Json.text(item)).build()));
    }
    CallToolResult read =
        new CallToolResult(
            content,
            result.get("isError") instanceof Boolean flag ? flag : null,
            result.get("structuredContent"),
            result.get("_meta") instanceof Map<?, ?> meta ? Json.members(meta) : null);
    caller.readFrom(read, result);
    return read;
  }
}
