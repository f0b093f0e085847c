package dev.toolselect.core.request.provider;

import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;

/** Amazon Bedrock Converse. */
final class BedrockConverse extends RequestFormat {
  private final JsonSpan config;

  BedrockConverse(JsonSpan request) {
    super(request);
    config = request.get("toolConfig");
  }

  static boolean matches(JsonSpan request) {
    return request.get("toolConfig").get("tools").isPresent();
  }

  @Override
  public JsonSpan conversation() {
    return request.get("messages");
  }

  @Override
  public List<JsonSpan> toolLists() {
    return List.of(config.get("tools"));
  }

  @Override
  public void read(Transcript transcript) {
    transcript.instructions(request.get("system"));
    for (JsonSpan message : conversation().items()) {
      List<JsonSpan> blocks = message.get("content").items();
      boolean hasResults = false;
      for (JsonSpan block : blocks) {
        if (block.get("toolResult").isPresent()) {
          hasResults = true;
          transcript.result(block.get("toolResult").get("content"));
        }
        transcript.changed(block.get("toolAddition", "toolRemoval").get("tool").get("name"));
      }
      transcript.message(message.get("role").text(), message.get("content"), hasResults);
      blocks.forEach(block -> transcript.called(block.get("toolUse").get("name")));
    }
    JsonSpan choice = config.get("toolChoice");
    transcript.forced(choice.get("tool").get("name"));
    // Bedrock rejects toolUse blocks without a toolConfig, and a toolConfig without a tool.
    transcript.needsFunction = choice.get("any").isPresent() || !transcript.referenced.isEmpty();
  }

  /**
   * Models that bind their thinking think by default, so the first turn fixes their tool list. That
   * turn shows no sign of it, so a request that names no model is assumed to bind.
   */
  @Override
  public boolean bindsTools(ModelRules model) {
    if (!model.isUnknown()) {
      return super.bindsTools(model);
    }
    return model.family() == ModelRules.Family.UNNAMED
        || asksToThink()
        || conversation().items().stream()
            .flatMap(message -> message.get("content").items().stream())
            .anyMatch(BedrockConverse::isSignedReasoning);
  }

  private static boolean isSignedReasoning(JsonSpan block) {
    JsonSpan reasoning = block.get("reasoningContent");
    return reasoning.get("redactedContent").isPresent()
        || !reasoning.get("reasoningText").get("signature").text().isEmpty();
  }

  @Override
  public JsonSpan thinking() {
    return request.get("additionalModelRequestFields").get("thinking");
  }

  @Override
  public void removeDependentFields(BodyEdits edits) {
    if (edits.isGone(config.get("tools"))) {
      edits.remove(config);
    }
  }
}
