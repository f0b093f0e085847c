package dev.toolselect.core.request.append;

import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.request.body.CacheMarkers;
import dev.toolselect.core.request.body.OfferedTools;
import dev.toolselect.core.request.body.ToolEntry;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import java.util.function.Predicate;

/** Anthropic's {@code tool_addition}, over deferred tools. */
final class AnthropicAdditions extends MessageAdditions {
  /** Whether the application has itself chosen which tools start hidden. */
  private final boolean arranged;

  AnthropicAdditions(JsonSpan request, OfferedTools offer) {
    super(request, offer);
    arranged = !offer.tools(ToolEntry.Kind.DEFERRED).isEmpty();
  }

  @Override
  public boolean startsInView(ToolEntry tool, String anchor) {
    String name = ToolEntry.nameOf(tool.span());
    return tool.kind() == ToolEntry.Kind.FUNCTION
        && (arranged
            || tool.span().get(ToolEntry.DEFER_LOADING).isPresent()
            || name.equals(anchor)
            || name.equals(ToolSearch.NAME));
  }

  @Override
  public void declare(Predicate<ToolEntry> admitted, String anchor, BodyEdits edits) {
    Predicate<ToolEntry> shown =
        tool ->
            tool.kind() == ToolEntry.Kind.BUILT_IN
                || (admitted.test(tool) && startsInView(tool, anchor));
    new CacheMarkers(offer.tools(), shown, edits).placeLast();
    for (ToolEntry tool : candidates()) {
      if (!admitted.test(tool)) {
        edits.remove(tool.span());
      } else if (!shown.test(tool) && !tool.isDeferred()) {
        edits.remove(tool.span().get(CacheMarkers.KEY));
        edits.put(tool.span(), ToolEntry.DEFER_LOADING, "true");
      }
    }
  }

  @Override
  String changed(JsonSpan block, boolean added) {
    boolean is = block.get("type").text().equals(added ? "tool_addition" : "tool_removal");
    return is && !block.get("tool").get("server_name").isPresent()
        ? block.get("tool").get("name").text()
        : "";
  }

  @Override
  String block(String tool, boolean added) {
    return "{\"type\":\"tool_%s\",\"tool\":{\"type\":\"tool_reference\",\"name\":"
            .formatted(added ? "addition" : "removal")
        + JsonStrings.of(tool)
        + "}}";
  }

  @Override
  String textBlockStart() {
    return "{\"type\":\"text\",\"text\":";
  }

  @Override
  boolean isThinking(JsonSpan block) {
    return block.get("type").text().endsWith("thinking");
  }

  @Override
  JsonSpan settings() {
    return request;
  }
}
