package dev.toolselect.testservers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** Why the scripted model refuses a request. */
final class Rejection extends Exception {
  private static final long serialVersionUID = 1L;

  private final @Nullable String param;

  Rejection(@Nullable String param, String message) {
    super(message);
    this.param = param;
  }

  /** Returns the reason in the shape of OpenAI's errors. */
  JsonNode body() {
    ObjectNode body = JsonNodeFactory.instance.objectNode();
    body.putObject("error")
        .put("message", getMessage())
        .put("type", "invalid_request_error")
        .put("param", param)
        .putNull("code");
    return body;
  }
}
