package dev.toolselect.core.request.provider;

import static dev.toolselect.core.request.json.UnfilterableException.unsupported;

import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;

/** OpenAI Chat Completions, with the older {@code functions}, and the services that copy it. */
final class OpenAiChat extends OpenAiFormat {
  private static final int MAX_TOOLS = 128;

  OpenAiChat(JsonSpan request) {
    super(request);
  }

  static boolean matches(JsonSpan request) {
    return request.get("messages").isList();
  }

  @Override
  public JsonSpan conversation() {
    return request.get("messages");
  }

  @Override
  public List<JsonSpan> toolLists() {
    return List.of(request.get("tools"), request.get("functions"));
  }

  @Override
  public int toolLimit() {
    return MAX_TOOLS;
  }

  @Override
  public void read(Transcript transcript) {
    for (JsonSpan message : conversation().items()) {
      String role = message.get("role").text();
      transcript.message(role, message.get("content"), false);
      for (JsonSpan call : message.get("tool_calls").items()) {
        transcript.called(ToolEntry.unwrap(call).get("name"));
      }
      transcript.called(message.get("function_call").get("name"));
      if (role.equals("function") || role.equals("tool")) {
        transcript.referenced(message.get("name"));
        transcript.result(message.get("content"));
      }
    }
    readChoice(transcript);
    transcript.forced(request.get("function_call").get("name"));
  }

  /** LiteLLM and OpenRouter carry Claude's signed thinking, also for a model that has an alias. */
  @Override
  public boolean bindsTools(ModelRules model) {
    if (!model.isUnknown()) {
      return super.bindsTools(model);
    }
    return conversation().items().stream()
        .anyMatch(
            message ->
                message.get("thinking_blocks").items().stream()
                        .anyMatch(AnthropicMessages::isSignedThinking)
                    || message.get("reasoning_details").items().stream()
                        .anyMatch(
                            detail -> detail.get("format").text().startsWith("anthropic-claude")));
  }

  @Override
  public void removeDependentFields(BodyEdits edits) {
    super.removeDependentFields(edits);
    if (edits.isGone(request.get("functions")) && request.get("functions").isPresent()) {
      edits.remove(request.get("function_call"));
    }
  }

  @Override
  String reference(ToolEntry tool) {
    JsonSpan function = ToolEntry.unwrap(tool.span());
    if (tool.kind() != ToolEntry.Kind.FUNCTION
        || !List.of("function", "custom").contains(function.key)) {
      throw unsupported("allowed_tools can name only function and custom tools in \"tools\"");
    }
    return "{\"type\":\"%1$s\",\"%1$s\":{\"name\":%2$s}}"
        .formatted(function.key, function.get("name").json());
  }

  @Override
  String allowedTools(String members) {
    return "{\"type\":\"allowed_tools\",\"allowed_tools\":{" + members + "}}";
  }
}
