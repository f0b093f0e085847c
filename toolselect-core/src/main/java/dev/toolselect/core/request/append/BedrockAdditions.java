package dev.toolselect.core.request.append;

import dev.toolselect.core.request.body.OfferedTools;
import dev.toolselect.core.request.body.ToolEntry;
import dev.toolselect.core.request.body.ToolRemoval;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import java.util.function.Predicate;

/** Bedrock's {@code toolAddition}. It cannot defer a tool, so the first step removes the others. */
final class BedrockAdditions extends MessageAdditions {
  BedrockAdditions(JsonSpan request, OfferedTools offer) {
    super(request, offer);
  }

  @Override
  public boolean startsInView(ToolEntry tool, String anchor) {
    return true;
  }

  @Override
  public void declare(Predicate<ToolEntry> admitted, String anchor, BodyEdits edits) {
    Predicate<ToolEntry> stays =
        tool -> tool.kind() != ToolEntry.Kind.FUNCTION || admitted.test(tool);
    offer.lists().forEach((list, entries) -> ToolRemoval.prune(list, entries, stays, edits));
  }

  @Override
  String changed(JsonSpan block, boolean added) {
    JsonSpan tool = block.get(added ? "toolAddition" : "toolRemoval").get("tool");
    return tool.get("serverName").isPresent() ? "" : tool.get("name").text();
  }

  @Override
  String block(String tool, boolean added) {
    return "{\"tool"
        + (added ? "Addition" : "Removal")
        + "\":{\"tool\":{\"name\":"
        + JsonStrings.of(tool)
        + "}}}";
  }

  @Override
  String textBlockStart() {
    return "{\"text\":";
  }

  @Override
  boolean isThinking(JsonSpan block) {
    return block.get("reasoningContent").isPresent();
  }

  @Override
  JsonSpan settings() {
    return request.get("additionalModelRequestFields");
  }
}
