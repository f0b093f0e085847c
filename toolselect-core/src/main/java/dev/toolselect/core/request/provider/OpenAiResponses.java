package dev.toolselect.core.request.provider;

import static dev.toolselect.core.request.json.UnfilterableException.unsupported;

import dev.toolselect.api.SelectionRequest;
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

/** OpenAI Responses. */
final class OpenAiResponses extends OpenAiFormat {
  private static final List<String> CALLS = List.of("function_call", "custom_tool_call");
  private static final List<String> RESULTS =
      List.of("function_call_output", "custom_tool_call_output");

  /**
   * Items that stand for others, which the request does not show. A reference need not give its
   * type.
   */
  private static final List<String> OPAQUE_ITEMS = List.of("item_reference", "", "compaction");

  OpenAiResponses(JsonSpan request) {
    super(request);
  }

  static boolean matches(JsonSpan request) {
    JsonSpan input = request.get("input");
    return input.isText() || input.isList() || continues(request);
  }

  static boolean continues(JsonSpan request) {
    return request.get("previous_response_id").isPresent()
        || request.get("conversation").isText()
        || request.get("conversation").get("id").isText();
  }

  @Override
  public JsonSpan conversation() {
    return request.get("input");
  }

  @Override
  public List<JsonSpan> toolLists() {
    List<JsonSpan> lists = new ArrayList<>(super.toolLists());
    additions().forEach(item -> lists.add(item.get("tools")));
    return lists;
  }

  @Override
  public boolean bindsTools(ModelRules model) {
    return model.bindsTools();
  }

  @Override
  public boolean warmsCache() {
    JsonSpan generate = request.get("generate");
    return request.get("prompt_cache_options").get("prewarm").isTrue()
        || (generate.isPresent() && generate.json().equals("false"));
  }

  /** The tool choice governs the tools in the input too, so it goes only with the last of all. */
  @Override
  public void removeDependentFields(BodyEdits edits) {
    additions().stream().filter(item -> edits.isGone(item.get("tools"))).forEach(edits::remove);
    if (toolLists().stream().allMatch(edits::isGone)) {
      super.removeDependentFields(edits);
    }
  }

  @Override
  public void read(Transcript transcript) {
    transcript.instructions(request.get("instructions"));
    transcript.continued = continues(request);
    for (JsonSpan item : conversation().items()) {
      String type = item.get("type").text();
      if (item.isText()) {
        transcript.message("user", item, false);
      } else if (CALLS.contains(type)) {
        transcript.called(item.get("name"));
      } else if (RESULTS.contains(type)) {
        transcript.referenced(item.get("name"));
        transcript.result(item.get("output"));
      } else if (type.equals("tool_search_output")) {
        for (JsonSpan tool : item.get("tools").items()) {
          transcript.referenced(tool.get("name"));
          tool.get("tools").items().forEach(member -> transcript.referenced(member.get("name")));
        }
      } else if (item.get("role").isPresent()) {
        transcript.message(item.get("role").text(), item.get("content"), false);
      } else if (OPAQUE_ITEMS.contains(type)) {
        transcript.continued = true;
      }
    }
    readChoice(transcript);
    // Emptying "tools" would remove tool_choice, which also governs the tools in the input.
    transcript.needsFunction |= request.get("tool_choice").isPresent() && hasToolsInInput();
  }

  private boolean hasToolsInInput() {
    return !additions().isEmpty();
  }

  private List<JsonSpan> additions() {
    return conversation().items().stream()
        .filter(item -> item.get("type").text().equals("additional_tools"))
        .toList();
  }

  /** Programmatic calling needs a tool that a program may call, or a search that may find one. */
  @Override
  public boolean lacksCallableTool(List<ToolEntry> tools) {
    return tools.stream().anyMatch(tool -> tool.type().equals("programmatic_tool_calling"))
        && tools.stream().noneMatch(OpenAiResponses::servesPrograms);
  }

  static boolean servesPrograms(ToolEntry tool) {
    return tool.type().equals("tool_search")
        || tool.members().stream().anyMatch(OpenAiResponses::servesPrograms)
        || tool.span().get("allowed_callers").items().stream()
            .anyMatch(caller -> caller.text().equals("programmatic"));
  }

  @Override
  void checkAllowable() {
    if (hasToolsInInput()) {
      throw unsupported("allowed_tools would shut out the input's additional_tools");
    }
  }

  /** A function goes by its name, an MCP server by its label, and any other by its type alone. */
  @Override
  String reference(ToolEntry tool) {
    if (tool.type().isEmpty() || tool.type().equals("tool_search")) {
      throw unsupported("allowed_tools cannot name a tool search, or a tool with no type");
    }
    if (tool.type().startsWith("web_search")) {
      throw unsupported("some models take a web search only with the tool choice \"auto\"");
    }
    String key = tool.kind() == ToolEntry.Kind.FUNCTION ? "name" : "server_label";
    JsonSpan name = ToolEntry.unwrap(tool.span()).get(key);
    return "{\"type\":"
        + tool.span().get("type").json()
        + (name.isPresent() ? ",\"" + key + "\":" + name.json() : "")
        + '}';
  }

  @Override
  String allowedTools(String members) {
    return "{\"type\":\"allowed_tools\"," + members + '}';
  }

  @Override
  public Optional<AppendFormat> appending(OfferedTools offer) {
    return Optional.of(new ResponsesAdditions(request));
  }

  @Override
  public String answerSearch(
      OfferedTools offer,
      Transcript transcript,
      String call,
      BiFunction<SelectionRequest, Set<String>, Search> search) {
    ResponsesSearch item = new ResponsesSearch(call, request.limits());
    return item.answer(offer, search.apply(SelectionRequest.of(item.query()), Set.of()));
  }
}
