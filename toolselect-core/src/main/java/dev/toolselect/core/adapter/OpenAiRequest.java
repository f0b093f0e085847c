package dev.toolselect.core.adapter;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Message;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.delivery.SteadyList;
import dev.toolselect.core.request.Turn;
import dev.toolselect.core.request.json.BodyLimits;
import dev.toolselect.core.request.json.JsonScanner;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.UnfilterableException;
import dev.toolselect.core.request.provider.CallableTools;
import dev.toolselect.core.request.provider.OpenAiChat;
import dev.toolselect.core.request.provider.OpenAiResponses;
import dev.toolselect.core.request.provider.PromptText;
import dev.toolselect.core.request.provider.PromptTexts;
import dev.toolselect.core.request.provider.RequestFormat;
import dev.toolselect.core.request.provider.ToolEntry;
import dev.toolselect.core.request.provider.Transcript;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Applies the raw filter's rules for OpenAI to a request whose tools the caller holds as objects.
 * Only plain functions are selected among, since an SDK's other tools cannot be taken apart.
 */
public final class OpenAiRequest {
  private static final BodyLimits NO_LIMITS =
      new BodyLimits(Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE);

  /** One of a request's tools: the name that is sent, and a definition unless it always stays. */
  public record SentTool(
      String name,
      @Nullable ToolDefinition definition,
      boolean runsPrograms,
      boolean servesPrograms) {}

  /** Which tools stay, and the selection if one was made. */
  public record Kept(Predicate<SentTool> stays, Optional<Selection<ToolDefinition>> selection) {}

  /** Why a request is left as it is. The message holds none of the request's content. */
  public static final class UnreadableException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnreadableException(@Nullable String reason) {
      super(reason);
    }
  }

  private OpenAiRequest() {}

  /** Reads a JSON list that holds one tool. */
  public static SentTool readTool(byte[] list) {
    try {
      ToolEntry tool = ToolEntry.allIn(scan(list)).get(0);
      JsonSpan function = ToolEntry.unwrap(tool.span());
      boolean serves = OpenAiResponses.servesPrograms(tool);
      if (!tool.type().equals("function") || function.get(ToolEntry.DEFER_LOADING).isTrue()) {
        return new SentTool("", null, OpenAiResponses.runsPrograms(tool), serves);
      }
      checkName(tool.span(), "a function tool");
      ToolDefinition definition =
          ToolDefinition.builder(function.get("name").text())
              .description(function.get("description").text())
              .inputSchema(schema(function.get("parameters")))
              .outputSchema(schema(function.get("output_schema")))
              .build();
      return new SentTool(definition.name(), definition, false, serves);
    } catch (UnfilterableException e) {
      throw new UnreadableException(e.getMessage());
    }
  }

  /**
   * Returns whether a model loses its earlier reasoning when a Responses request's tools change.
   */
  public static boolean bindsTools(String model) {
    return ModelRules.of(model).bindsTools();
  }

  /**
   * Returns the tools of a Responses request that are the same on every turn: all but the excluded.
   *
   * @param body the request without its tools
   * @param earlier a Responses request whose input is what the service holds of the conversation
   */
  public static Kept admitted(
      ToolSelector selector, List<SentTool> tools, byte[] body, byte[] earlier) {
    Transcript transcript = new Transcript();
    try {
      for (byte[] json : List.of(earlier, body)) {
        RequestFormat part = new OpenAiResponses(scan(json));
        checkShape(part);
        part.read(transcript);
      }
    } catch (UnfilterableException e) {
      throw new UnreadableException(e.getMessage());
    }
    Set<String> needed = Set.copyOf(transcript.needed());
    Set<String> admitted =
        SteadyList.all(Fallback.Reason.BOUND_THINKING)
            .select(selector, functions(tools))
            .tools()
            .stream()
            .map(ToolDefinition::name)
            .collect(Collectors.toSet());
    Predicate<SentTool> stays =
        tool ->
            tool.definition == null
                || admitted.contains(tool.definition.name())
                || needed.contains(tool.name.strip());
    if (starvesPrograms(tools, stays)
        || (transcript.needsFunction && tools.stream().noneMatch(stays))) {
      throw new UnreadableException("the request needs a tool, but the selector admits none");
    }
    return new Kept(stays, Optional.empty());
  }

  private static List<ToolDefinition> functions(List<SentTool> tools) {
    return tools.stream().map(SentTool::definition).filter(Objects::nonNull).toList();
  }

  private static boolean starvesPrograms(List<SentTool> tools, Predicate<SentTool> stays) {
    return tools.stream().anyMatch(SentTool::runsPrograms)
        && tools.stream().anyMatch(SentTool::servesPrograms)
        && tools.stream().filter(stays).noneMatch(SentTool::servesPrograms);
  }

  /**
   * Returns which of a request's tools stay.
   *
   * @param body the request without its tools
   * @param earlier a Responses request whose input is what the service holds of the conversation
   */
  public static Kept select(
      ToolSelector selector, List<SentTool> tools, byte[] body, byte[] earlier) {
    try {
      JsonSpan root = scan(body);
      RequestFormat format =
          root.get("messages").isPresent() ? new OpenAiChat(root) : new OpenAiResponses(root);
      RequestFormat history = new OpenAiResponses(scan(earlier));
      Transcript transcript = new Transcript();
      for (RequestFormat part : List.of(history, format)) {
        checkShape(part);
        part.read(transcript);
      }
      transcript.continued &= history.conversation().items().isEmpty();
      return CallableTools.keep(
              ranks -> select(selector, tools, format, transcript, ranks && !transcript.continued),
              kept -> starvesPrograms(tools, kept.stays()))
          .orElseThrow(
              () -> new UnreadableException("the selector admits no tool that a program may call"));
    } catch (UnfilterableException e) {
      throw new UnreadableException(e.getMessage());
    }
  }

  private static Kept select(
      ToolSelector selector,
      List<SentTool> tools,
      RequestFormat format,
      Transcript transcript,
      boolean ranks) {
    List<ToolDefinition> functions = functions(tools);
    if (functions.isEmpty()) {
      return new Kept(tool -> true, Optional.empty());
    }
    int others = tools.size() - functions.size();
    // A choice that names a tool would be lost with the last tool.
    boolean keepsChoice = others == 0 && format.request.get("tool_choice").isObject();
    Turn.Builder turn = Turn.builder().callRequired(transcript.needsFunction || keepsChoice);
    // With more other tools than the limit, dropping functions would not bring it under.
    if (others <= format.toolLimit() && format.toolLimit() != Integer.MAX_VALUE) {
      turn.toolLimit(format.toolLimit() - others);
    }
    Map<String, String> ownNames = new HashMap<>();
    for (SentTool tool : tools) {
      if (tool.definition != null) {
        ownNames.put(tool.name.strip(), tool.definition.name());
      }
    }
    if (ranks) {
      replay(transcript, ownNames, turn);
    }
    transcript.needed().stream().map(ownNames::get).filter(Objects::nonNull).forEach(turn::forced);
    Selection<ToolDefinition> selection = turn.build().select(selector, functions, tool -> tool);
    Set<String> kept =
        selection.tools().stream().map(ToolDefinition::name).collect(Collectors.toSet());
    return new Kept(
        tool -> tool.definition == null || kept.contains(tool.definition.name()),
        Optional.of(selection));
  }

  private static void replay(
      Transcript transcript, Map<String, String> ownNames, Turn.Builder turn) {
    PromptTexts texts =
        new PromptTexts(
            transcript, List.of(), text -> new PromptText(text, false, false, NO_LIMITS));
    for (Message message : texts.run()) {
      switch (message.kind()) {
        case SYSTEM -> turn.system(message.text());
        case USER -> turn.user(message.text());
        case ASSISTANT -> turn.assistant(message.text());
        case CALL -> turn.called(ownNames.getOrDefault(message.text(), message.text()));
        case RESULT -> turn.result(message.text());
      }
    }
  }

  /** An SDK's fields take any raw JSON, and a malformed call may be of a tool that must stay. */
  private static void checkShape(RequestFormat format) {
    JsonSpan items = format.conversation();
    for (JsonSpan item : items.isText() ? List.<JsonSpan>of() : list(items, "the conversation")) {
      if (!item.isObject()) {
        throw notUnderstood("a message is not an object");
      }
      if (List.of("user", "assistant").contains(item.get("role").text())
          && !item.get("content").isText()) {
        list(item.get("content"), "a message's content");
      }
      checkName(item, "a function call");
      list(item.get("tool_calls"), "tool_calls")
          .forEach(call -> checkName(call, "a function call"));
    }
    checkName(format.request.get("tool_choice"), "tool_choice");
  }

  private static void checkName(JsonSpan value, String what) {
    boolean isFunction = List.of("function", "function_call").contains(value.get("type").text());
    if ((isFunction || value.get("function").isPresent()) && ToolEntry.nameOf(value).isEmpty()) {
      throw notUnderstood(what + " has no name");
    }
  }

  private static List<JsonSpan> list(JsonSpan value, String what) {
    if (value.isPresent() && !value.isList()) {
      throw notUnderstood(what + " is not a list");
    }
    return value.items();
  }

  private static String schema(JsonSpan schema) {
    return schema.isObject() ? schema.json() : "";
  }

  private static JsonSpan scan(byte[] json) {
    return new JsonScanner(json, NO_LIMITS).root();
  }
}
