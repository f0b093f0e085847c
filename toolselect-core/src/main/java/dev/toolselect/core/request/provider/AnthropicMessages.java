package dev.toolselect.core.request.provider;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** Anthropic Messages. */
final class AnthropicMessages extends RequestFormat {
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
          case "compaction" -> compaction(block, transcript);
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

  /** A block without a summary is a compaction that failed, and replaces nothing. */
  private static void compaction(JsonSpan block, Transcript transcript) {
    if (block.get("content").isText()) {
      transcript.compacted = true;
      transcript.message("assistant", block.get("content"), false);
    }
    for (JsonSpan change : block.get("tool_changes").items()) {
      transcript.loaded(change.get("tool").get("name"));
    }
  }

  /** A change names a tool of the list, or defines one, which the tool choice may then name. */
  private static void change(JsonSpan block, Transcript transcript) {
    JsonSpan tool = block.get("tool");
    transcript.changed(tool.get("name"));
    transcript.referenced(tool.get("definition").get("name"));
  }

  private static void references(JsonSpan blocks, Transcript transcript) {
    blocks.items().forEach(block -> transcript.loaded(block.get("tool_name")));
  }

  @Override
  public boolean storesTools() {
    return request.get("thread").isObject();
  }

  @Override
  public boolean warmsCache() {
    JsonSpan most = request.get("max_tokens");
    return most.length() == 1 && most.json().equals("0");
  }

  /** Vertex and Bedrock take {@code anthropic_version} in the body, and the model in the URL. */
  @Override
  public boolean bindsTools(ModelRules model) {
    if (!model.isUnknown()) {
      return super.bindsTools(model);
    }
    return request.get("anthropic_version").isPresent()
        || asksToThink()
        || conversation().items().stream()
            .flatMap(message -> message.get("content").items().stream())
            .anyMatch(AnthropicMessages::isSignedThinking);
  }

  static boolean isSignedThinking(JsonSpan block) {
    String type = block.get("type").text();
    return type.equals("redacted_thinking")
        || (type.equals("thinking") && !block.get("signature").text().isEmpty());
  }

  @Override
  public void removeDependentFields(BodyEdits edits) {
    if (edits.isGone(request.get("tools"))) {
      edits.remove(request.get("tool_choice"));
    }
  }

  @Override
  public Optional<AppendFormat> appending(OfferedTools offer) {
    return Optional.of(new AnthropicAdditions(request, offer));
  }

  @Override
  public void defer(
      OfferedTools offer, Transcript transcript, Predicate<ToolEntry> allowed, BodyEdits edits) {
    new AnthropicDeferral(request, offer, transcript).apply(allowed, edits);
  }

  @Override
  public String answerSearch(
      OfferedTools offer,
      Transcript transcript,
      String call,
      BiFunction<SelectionRequest, Set<String>, Search> search) {
    Set<String> inView = new AnthropicDeferral(request, offer, transcript).inView();
    return AnthropicDeferral.answer(search.apply(MetaTools.query(call).build(), inView));
  }
}
