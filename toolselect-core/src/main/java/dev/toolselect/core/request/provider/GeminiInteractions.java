package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;

/** Gemini's Interactions, whose {@code input} is a text, one or more parts, or a list of steps. */
final class GeminiInteractions extends RequestFormat {
  private static final String PREVIOUS = "previous_interaction_id";
  private static final List<String> OWN_KEYS =
      List.of("generation_config", "system_instruction", "agent");
  private static final List<String> STEPS =
      List.of("user_input", "model_output", "thought", "function_result");
  private static final List<String> PARTS = List.of("text", "image", "audio", "video", "document");
  private static final List<String> OPENAI_KEYS =
      List.of("tool_choice", "parallel_tool_calls", "instructions", "max_output_tokens");

  GeminiInteractions(JsonSpan request) {
    super(request);
  }

  /** Tells it from OpenAI Responses, which has {@code input} and the same function tools. */
  static boolean matches(JsonSpan request) {
    JsonSpan input = request.get("input");
    if (request.get(PREVIOUS).isPresent()) {
      return true;
    }
    if (!input.isPresent()) {
      return false;
    }
    for (JsonSpan item : input.items()) {
      String type = item.get("type").text();
      if (STEPS.contains(type) || PARTS.contains(type) || item.get("role").text().equals("model")) {
        return true;
      }
    }
    // Gateways serve Gemini's models through Responses too, so the name alone does not decide.
    String model = request.get("model").text();
    return hasAny(request, OWN_KEYS)
        || (input.isText()
            && (model.startsWith("gemini-") || model.startsWith("models/"))
            && !hasAny(request, OPENAI_KEYS)
            && !OpenAiResponses.continues(request));
  }

  private static boolean hasAny(JsonSpan request, List<String> keys) {
    return keys.stream().anyMatch(key -> request.get(key).isPresent());
  }

  @Override
  public JsonSpan conversation() {
    return request.get("input");
  }

  @Override
  public int toolLimit() {
    return GeminiContent.MAX_DECLARATIONS;
  }

  @Override
  public void read(Transcript transcript) {
    transcript.instructions(request.get("system_instruction"));
    transcript.continued = request.get(PREVIOUS).isPresent();
    List<JsonSpan> items = conversation().items();
    if (items.stream().anyMatch(item -> item.isText() || PARTS.contains(item.get("type").text()))) {
      message("user", conversation(), transcript);
    } else {
      items.forEach(step -> step(step, transcript));
    }
    JsonSpan allowed = choice().get("allowed_tools");
    allowed.get("tools").items().forEach(transcript::forced);
    transcript.needsFunction =
        (choice().isText() ? choice() : allowed.get("mode")).text().equalsIgnoreCase("any");
  }

  /** A turn with a role holds its calls and results as parts, and a step is one by itself. */
  private static void step(JsonSpan step, Transcript transcript) {
    String type = step.get("type").text();
    String role = step.get("role").text();
    if (type.equals("user_input") || role.equals("user")) {
      message("user", step.get("content"), transcript);
    } else if (type.equals("model_output") || role.equals("model")) {
      message("assistant", step.get("content"), transcript);
    } else {
      result(step, transcript);
      call(step, transcript);
    }
  }

  private static void message(String role, JsonSpan content, Transcript transcript) {
    boolean hasResults = false;
    for (JsonSpan part : content.items()) {
      hasResults |= result(part, transcript);
    }
    transcript.message(role, content, hasResults);
    content.items().forEach(part -> call(part, transcript));
  }

  private static boolean result(JsonSpan item, Transcript transcript) {
    if (!item.get("type").text().equals("function_result")) {
      return false;
    }
    transcript.referenced(item.get("name"));
    transcript.result(item.get("result"));
    return true;
  }

  private static void call(JsonSpan item, Transcript transcript) {
    if (item.get("type").text().equals("function_call")) {
      transcript.called(item.get("name"));
    }
  }

  @Override
  public void removeDependentFields(BodyEdits edits) {
    if (edits.isGone(request.get("tools"))) {
      edits.removeWithEmptyParent(choice());
    }
  }

  private JsonSpan choice() {
    return request.get("generation_config").get("tool_choice");
  }
}
