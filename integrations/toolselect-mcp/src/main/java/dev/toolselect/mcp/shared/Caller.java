package dev.toolselect.mcp.shared;

import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The gateway's client behind a request, as the server's side sees it. No method blocks. */
public interface Caller {
  /** The {@code _meta} key that carries a caller to {@code ToolCall.withMeta}, which removes it. */
  String KEY = "dev.toolselect/caller";

  /** The application itself, which has no user or model to ask. */
  Caller NOBODY = new Caller() {};

  /** What a client's {@link #session} amounts to. */
  enum Kind {
    /** One request of a client that cannot be told from others. */
    REQUEST,
    /** One client among any number. */
    SESSION,
    /** A client that may be the only one. It takes over the catalog's session if that is unused. */
    FIRST
  }

  default Kind kind() {
    return Kind.SESSION;
  }

  /** Returns the client apart from any request. It is the same for all of one client's requests. */
  default Caller session() {
    return this;
  }

  /** Returns those of roots, sampling and elicitation that the client declared. */
  default Map<String, Object> capabilities() {
    return Map.of();
  }

  default @Nullable String logLevel() {
    return null;
  }

  /** Returns whether the client declared all that this request of a server needs. */
  default boolean accepts(String method, Map<String, Object> params) {
    String needed = capabilityFor(method);
    if (!(capabilities().get(needed) instanceof Map<?, ?> declared)) {
      return false;
    } else if (needed.equals("elicitation")) {
      Object mode = Objects.requireNonNullElse(params.get("mode"), "form");
      return declared.containsKey(mode) || (mode.equals("form") && !declared.containsKey("url"));
    }
    return params.get("tools") == null || declared.containsKey("tools");
  }

  /**
   * Asks what the client {@link #accepts}. The answer has a {@code result} or an {@code error}.
   * Cancelling it withdraws the question.
   */
  default CompletableFuture<Map<String, Object>> ask(String method, Map<String, Object> params) {
    return CompletableFuture.completedFuture(refusal("This client does not support that"));
  }

  /** Passes on a server's notification, if the client wants it. */
  default void tell(String method, Map<String, Object> params) {}

  /** Hears that one of the client's own sessions lists other tools. */
  default void toolsChanged() {}

  /** Returns whether the client can read a server's resources, under the gateway's URIs. */
  default boolean readsResources() {
    return false;
  }

  /** Returns the client's inputResponses and requestState, if it handles input_required itself. */
  default Optional<Map<String, Object>> ownRound() {
    return Optional.empty();
  }

  /** Sets the {@code result} or {@code error} that the client gets in place of a tool's result. */
  default void answerWith(Map<String, Object> answer) {}

  /**
   * Notes that the request makes several calls. The client cannot then handle input_required
   * itself, since repeating the request would repeat every call.
   */
  default void makesSeveralCalls() {}

  /** Notes the JSON that one of the SDK's values was read from, which may have more fields. */
  default void readFrom(Object value, Map<String, Object> json) {}

  /** Returns true the first time that it is given a text. */
  default boolean isNews(String text) {
    return true;
  }

  /** Runs an action when the session ends, or at once if it has. */
  default void onEnd(Runnable action) {}

  /** Returns the capability that a server's request needs, or an empty text for any other. */
  static String capabilityFor(String method) {
    return switch (method) {
      case "roots/list" -> "roots";
      case "sampling/createMessage" -> "sampling";
      case "elicitation/create" -> "elicitation";
      default -> "";
    };
  }

  static Map<String, Object> refusal(String why) {
    return Map.of("error", Map.of("code", ErrorCodes.METHOD_NOT_FOUND, "message", why));
  }
}
