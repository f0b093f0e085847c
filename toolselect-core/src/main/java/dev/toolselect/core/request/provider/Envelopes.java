package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;

/**
 * Finds the requests inside a batch, and inside a body that asks for a count of tokens.
 *
 * <p>An Anthropic batch has them at {@code requests[].params}, a Gemini inline batch at {@code
 * batch.input_config.requests.requests[].request}, and a batch's line with a {@code custom_id} at
 * {@code body} or {@code params}. Gemini's {@code countTokens} has one at {@code
 * generateContentRequest} or is one, and Bedrock's {@code CountTokens} at {@code input.converse}.
 * Anthropic's {@code count_tokens} and OpenAI's {@code input_tokens} are requests themselves.
 */
public final class Envelopes {
  private Envelopes() {}

  /** Returns the requests of a body: at least one, and for most bodies the body itself. */
  public static List<JsonSpan> requestsIn(JsonSpan root) {
    JsonSpan gemini = root.get("batch").get("inputConfig", "input_config").get("requests");
    JsonSpan batch = (gemini.isPresent() ? gemini : root).get("requests");
    if (batch.isList() && !RequestFormats.of(root).isKnown()) {
      List<JsonSpan> requests =
          batch.items().stream()
              .map(item -> item.get(gemini.isPresent() ? "request" : "params"))
              .filter(JsonSpan::isObject)
              .toList();
      return requests.isEmpty() ? List.of(root) : requests;
    }
    List<JsonSpan> wrapped =
        List.of(
            root.get("generateContentRequest", "generate_content_request"),
            root.get("input").get("converse"),
            root.get("custom_id").isPresent() ? root.get("body", "params") : JsonSpan.ABSENT);
    return List.of(wrapped.stream().filter(JsonSpan::isObject).findFirst().orElse(root));
  }
}
