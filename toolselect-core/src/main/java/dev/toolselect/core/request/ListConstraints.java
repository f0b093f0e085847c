package dev.toolselect.core.request;

import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.request.Unchanged.Reason;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.provider.RequestFormat;
import java.util.Optional;

/** Finds what forbids a request a tool list of its own, and says what to use instead. */
final class ListConstraints {
  private ListConstraints() {}

  /** Returns why the request must keep all admitted tools, if it must. */
  static Optional<Unchanged> of(ParsedRequest request, ModelRules model) {
    RequestFormat format = request.format;
    if (format.storesTools()) {
      return because(
          Reason.LIST_STORED,
          "the provider stores this tool list for later requests; use Mode.DEFER_LOADING for an"
              + " Anthropic thread, or else store the fixed list of a Conversation");
    }
    if (format.warmsCache()) {
      return because(
          Reason.CACHE_WARMING,
          "the request only fills the prompt cache, so its tools must be those of later requests;"
              + " use Mode.APPEND for it and for them");
    }
    if (format.bindsTools(model) && !dropsThinking(format)) {
      return because(Reason.THINKING_BOUND, bound(request, model));
    }
    if (request.transcript.continued || request.transcript.compacted) {
      return because(
          Reason.HISTORY_HIDDEN,
          request.transcript.continued
              ? "the request does not show its history, so any tool may be in use; send the whole"
                  + " history, with Mode.APPEND where the provider has it"
              : "a summary replaces the earlier calls, so any tool may be in use; use Mode.APPEND");
    }
    return Optional.empty();
  }

  private static String bound(ParsedRequest request, ModelRules model) {
    if (!model.bindsTools()) {
      return "the model is not known, and may bind its thinking to the tool list; name it with"
          + " model(), or use Mode.APPEND";
    }
    return "the model binds its thinking to the tool list; use a Conversation's fixed list, or Mode.APPEND"
        + (request.format.appending(request.offer).isEmpty()
            ? " with Anthropic's Messages API"
            : "");
  }

  /** Returns whether the request has Anthropic drop, not reject, thinking that no longer fits. */
  private static boolean dropsThinking(RequestFormat format) {
    JsonSpan binding = format.thinking().get("block_binding");
    return binding.get("prefix_mismatch_behavior").text().equals("drop_block");
  }

  private static Optional<Unchanged> because(Reason reason, String message) {
    return Optional.of(new Unchanged(reason, message));
  }
}
