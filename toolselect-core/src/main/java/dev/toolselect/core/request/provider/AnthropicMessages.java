package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.body.RequestFormat;
import dev.toolselect.core.request.body.Transcript;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.ArrayList;
import java.util.List;

/** Anthropic Messages. */
public final class AnthropicMessages extends RequestFormat {
  AnthropicMessages(JsonSpan request) {
    super(request);
  }

  /** Tells it from OpenAI Chat, which has {@code messages} and {@code tools} too. */
  static boolean matches(JsonSpan request) {
    if (!request.get("messages").isList()) {
      return false;
    }
    for (JsonSpan tool : request.get("tools").items()) {
      if (tool.get("input_schema").isPresent()) {
        return true;
      }
      if (tool.get("function").isPresent()) {
        return false;
      }
    }
    return request.get("system").isPresent() && !request.get("functions").isPresent();
  }

  @Override
  public JsonSpan conversation() {
    return request.get("messages");
  }

  @Override
  public void read(Transcript transcript) {
    transcript.instructions(request.get("system"));
    for (JsonSpan message : conversation().items()) {
      List<JsonSpan> calls = new ArrayList<>();
      boolean hasResults = false;
      for (JsonSpan block : message.get("content").items()) {
        switch (block.get("type").text()) {
          case "tool_use" -> calls.add(block.get("name"));
          case "tool_result" -> {
            hasResults = true;
            transcript.result(block.get("content"));
            references(block.get("content"), transcript);
          }
          case "tool_search_tool_result" ->
              references(block.get("content").get("tool_references"), transcript);
          case "tool_addition", "tool_removal" -> change(block, transcript);
          case "compaction" ->
              block
                  .get("tool_changes")
                  .items()
                  .forEach(each -> transcript.loaded(each.get("tool").get("name")));
          default -> {}
        }
      }
      transcript.message(message.get("role").text(), message.get("content"), hasResults);
      calls.forEach(transcript::called);
    }
    for (JsonSpan tool : request.get("tools").items()) {
      // A web fetch may take its addresses from tools that it names, which must then be declared.
      JsonSpan sources = tool.get("url_sources").get("client_tool_results");
      sources.get("tools").items().forEach(source -> transcript.loaded(source.get("name")));
    }
    JsonSpan choice = request.get("tool_choice");
    transcript.forced(choice.get("name"));
    // Anthropic takes a history of calls without tools, but some services that copy it do not.
    transcript.needsFunction =
        choice.get("type").text().equals("any") || !transcript.referenced.isEmpty();
  }

  /** A change names a tool of the list, or defines one, which the tool choice may then name. */
  private static void change(JsonSpan block, Transcript transcript) {
    JsonSpan tool = block.get("tool");
    transcript.referenced(tool.get("name"));
    transcript.referenced(tool.get("definition").get("name"));
  }

  private static void references(JsonSpan blocks, Transcript transcript) {
    blocks.items().forEach(block -> transcript.loaded(block.get("tool_name")));
  }

  @Override
  public void removeDependentFields(BodyEdits edits) {
    if (edits.isGone(request.get("tools"))) {
      edits.remove(request.get("tool_choice"));
    }
  }
}
