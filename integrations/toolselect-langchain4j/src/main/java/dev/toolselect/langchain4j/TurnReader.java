package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.SearchBehavior;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.request.Turn;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads what a tool provider's request says about the tools that it needs. */
final class TurnReader {
  private TurnReader() {}

  static Turn.Builder read(ToolProviderRequest request, List<AiServiceTool> tools) {
    Turn.Builder turn = Turn.builder();
    ToolNames names = ToolNames.of(tools.stream().map(AiServiceTool::name).toList());
    List<ChatMessage> earlier = new ArrayList<>(request.messages());
    int current = earlier.lastIndexOf(request.userMessage());
    if (current >= 0) {
      earlier.remove(current);
    }
    for (ChatMessage message : earlier) {
      if (message instanceof UserMessage user) {
        turn.user(text(user.contents().stream()));
      } else if (message instanceof AiMessage ai) {
        turn.assistant(Objects.requireNonNullElse(ai.text(), ""));
        // The memory also holds calls that the model made up, and a tool that is sent can run.
        ai.toolExecutionRequests().stream()
            .map(call -> Objects.requireNonNullElse(call.name(), ""))
            .forEach(name -> turn.pinned(names.original(name).orElse(name)));
      }
    }
    for (AiServiceTool tool : tools) {
      Object behavior =
          tool.toolSpecification().metadata().get(ToolSpecification.METADATA_SEARCH_BEHAVIOR);
      if (behavior == SearchBehavior.ALWAYS_VISIBLE) {
        turn.forced(tool.name());
      }
    }
    return turn.user(query(request)).callRequired(needsTools(request.invocationContext()));
  }

  /**
   * The message that goes to the model has retrieved documents and format instructions in it, which
   * would outweigh the user's words. The original lacks the contents that were passed as arguments.
   */
  private static String query(ToolProviderRequest request) {
    InvocationContext invocation = request.invocationContext();
    UserMessage original = invocation.originalUserMessage();
    if (original == null) {
      return text(request.userMessage().contents().stream());
    }
    Stream<Object> passed =
        arguments(invocation)
            .flatMap(one -> one instanceof Collection<?> many ? many.stream() : Stream.of(one));
    return text(Stream.concat(original.contents().stream(), passed));
  }

  private static String text(Stream<?> contents) {
    return contents
        .filter(TextContent.class::isInstance)
        .map(content -> ((TextContent) content).text())
        .distinct()
        .collect(Collectors.joining("\n"));
  }

  /** OpenAI rejects these parameters without tools, and a tool provider cannot remove them. */
  private static boolean needsTools(InvocationContext invocation) {
    return Stream.concat(arguments(invocation), Stream.of(invocation.defaultRequestParameters()))
        .anyMatch(
            value ->
                value instanceof ChatRequestParameters parameters
                    && (parameters.toolChoice() != null || setsParallelCalls(parameters)));
  }

  /** Each of the OpenAI modules has this setting on a class of its own. */
  private static boolean setsParallelCalls(ChatRequestParameters parameters) {
    try {
      return parameters.getClass().getMethod("parallelToolCalls").invoke(parameters) != null;
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  private static Stream<Object> arguments(InvocationContext invocation) {
    return Stream.ofNullable(invocation.methodArguments()).flatMap(List::stream);
  }
}
