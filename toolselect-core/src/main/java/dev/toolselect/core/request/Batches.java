package dev.toolselect.core.request;

import dev.toolselect.core.request.RequestRewriter.Plan;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.UnfilterableException;
import dev.toolselect.core.request.provider.RequestFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Finds the requests inside a batch, and inside a body that asks for a count of tokens.
 *
 * <p>An Anthropic batch has them at {@code requests[].params}, a Gemini inline batch at {@code
 * batch.input_config.requests.requests[].request}, and a batch's line with a {@code custom_id} at
 * {@code body} or {@code params}. Gemini's {@code countTokens} has one at {@code
 * generateContentRequest} or is one, and Bedrock's {@code CountTokens} at {@code input.converse}.
 * Anthropic's {@code count_tokens} and OpenAI's {@code input_tokens} are requests themselves.
 */
final class Batches {
  private Batches() {}

  /** Returns the requests of a body: at least one, and for most bodies the body itself. */
  static List<JsonSpan> requestsIn(JsonSpan root) {
    JsonSpan gemini = root.get("batch").get("inputConfig", "input_config").get("requests");
    JsonSpan batch = (gemini.isPresent() ? gemini : root).get("requests");
    if (batch.isList() && !RequestFormat.of(root).isKnown()) {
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

  /** Rewrites each request of a batch on its own, so that one which must stay holds up no other. */
  static Plan plan(byte[] body, List<JsonSpan> requests, Function<JsonSpan, Plan> rewrite) {
    BodyEdits edits = new BodyEdits(body);
    Set<String> betas = new LinkedHashSet<>();
    Map<Integer, Unchanged> reasons = new LinkedHashMap<>();
    for (int i = 0; i < requests.size(); i++) {
      int number = i + 1;
      try {
        Plan plan = rewrite.apply(requests.get(i));
        edits.addAll(plan.edits());
        betas.addAll(plan.betas());
        plan.unranked().ifPresent(why -> reasons.put(number, why));
      } catch (UnfilterableException e) {
        reasons.put(number, Unchanged.of(e));
      }
    }
    // Requests without tools are reported only if no request of the batch has any.
    if (reasons.values().stream().filter(Batches::hasNoTools).count() < requests.size()) {
      reasons.values().removeIf(Batches::hasNoTools);
    }
    Optional<Unchanged> first =
        reasons.entrySet().stream()
            .findFirst()
            .map(
                entry ->
                    new Unchanged(
                        entry.getValue().reason(),
                        "%s of the batch's %s requests, first number %s: %s"
                            .formatted(
                                reasons.size(),
                                requests.size(),
                                entry.getKey(),
                                entry.getValue().message())));
    return new Plan(edits, Optional.empty(), first, List.copyOf(betas));
  }

  private static boolean hasNoTools(Unchanged why) {
    return why.reason() == Unchanged.Reason.NO_TOOLS;
  }
}
