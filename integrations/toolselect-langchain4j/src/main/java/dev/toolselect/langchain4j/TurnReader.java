package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.request.Turn;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads what a tool provider's request says about the tools that it needs. */
final class TurnReader {
  /** The memory id of a service without {@code @MemoryId}, which tells no two chats apart. */
  private static final String NO_MEMORY_ID = "default";

  private TurnReader() {}

  static Turn.Builder read(ToolProviderRequest request, List<ProvidedTool> tools) {
    Turn.Builder turn = Turn.builder();
    ToolNames names = ToolNames.of(tools.stream().map(ProvidedTool::name).toList());
    List<ChatMessage> messages = new ArrayList<>(messages(request));
    int current = placeUserMessage(messages, request.userMessage());
    for (int i = 0; i < messages.size(); i++) {
      ChatMessage message = messages.get(i);
      if (message instanceof SystemMessage system) {
        turn.system(system.text());
      } else if (message instanceof UserMessage user) {
        turn.user(i == current ? query(request) : text(user.contents().stream()));
      } else if (message instanceof AiMessage ai) {
        turn.assistant(Objects.requireNonNullElse(ai.text(), ""));
        // The memory also holds calls that the model made up, and a tool that is sent can run.
        calledBy(ai).forEach(name -> turn.pinned(names.original(name).orElse(name)));
      } else if (message instanceof ToolExecutionResultMessage result) {
        String text = text(result.contents().stream());
        turn.result(text);
        MetaTools.addedBy(Objects.requireNonNullElse(result.toolName(), ""), text)
            .forEach(name -> turn.kept(names.original(name).orElse(name)));
      }
    }
    alwaysSent(tools).forEach(turn::kept);
    alwaysVisible(tools).forEach(turn::forced);
    return turn.callRequired(needsTools(request.invocationContext()));
  }

  /**
   * Describes the request. Unless calls are translated, tools that return immediately are pinned,
   * because such a tool cannot end the loop when it is run through {@code call_tool}.
   */
  static Delivery.Context context(
      ToolProviderRequest request, List<ProvidedTool> tools, boolean translated) {
    InvocationContext invocation = request.invocationContext();
    String model =
        parameters(invocation)
            .map(ChatRequestParameters::modelName)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse("");
    List<String> pinned = new ArrayList<>(alwaysSent(tools));
    tools.stream()
        .filter(tool -> !translated && tool.returnBehavior() != ReturnBehavior.TO_LLM)
        .forEach(tool -> pinned.add(tool.name()));
    String id = Objects.toString(invocation.chatMemoryId(), NO_MEMORY_ID);
    return new Delivery.Context(
        model,
        id.equals(NO_MEMORY_ID) ? "" : invocation.interfaceName() + " " + id,
        attributes(invocation),
        text(request.userMessage().contents().stream()),
        messages(request).stream().map(TurnReader::marks).toList(),
        alwaysVisible(tools),
        pinned);
  }

  static Map<String, Object> attributes(@Nullable InvocationContext invocation) {
    return invocation == null || invocation.invocationParameters() == null
        ? Map.of()
        : new HashMap<>(invocation.invocationParameters().asMap());
  }

  /**
   * Returns all attributes of an AI message, but only the tool list of any other message. There, an
   * attribute named "signature" would be mistaken for the model's signed thinking.
   */
  private static Map<String, Object> marks(ChatMessage message) {
    if (message instanceof AiMessage ai) {
      return ai.attributes();
    }
    Object list =
        message instanceof UserMessage user
            ? user.attributes().get(Delivery.LIST)
            : message instanceof ToolExecutionResultMessage result
                ? result.attributes().get(Delivery.LIST)
                : null;
    return list == null ? Map.of() : Map.of(Delivery.LIST, list);
  }

  static List<ChatMessage> messages(ToolProviderRequest request) {
    return Feature.STEPS.isPresent() ? request.messages() : List.of();
  }

  private static List<String> alwaysSent(List<ProvidedTool> tools) {
    return tools.stream()
        .filter(tool -> tool.declaration().alwaysSend())
        .map(ProvidedTool::name)
        .toList();
  }

  /** Compares the enum constant by name, since LangChain4j 1.11 lacks its class. */
  private static List<String> alwaysVisible(List<ProvidedTool> tools) {
    return tools.stream()
        .filter(
            tool ->
                tool.specification().metadata().get(ToolSpecification.METADATA_SEARCH_BEHAVIOR)
                        instanceof Enum<?> behavior
                    && behavior.name().equals("ALWAYS_VISIBLE"))
        .map(ProvidedTool::name)
        .toList();
  }

  /** Returns the names that the model's latest message calls. */
  static List<String> latestCalls(List<ChatMessage> messages) {
    for (int i = messages.size() - 1; i >= 0; i--) {
      if (messages.get(i) instanceof AiMessage ai) {
        return calledBy(ai);
      }
    }
    return List.of();
  }

  private static List<String> calledBy(AiMessage message) {
    return message.toolExecutionRequests().stream()
        .map(call -> Objects.requireNonNullElse(call.name(), ""))
        .toList();
  }

  /**
   * Returns the place of the message that began this call of the service, and adds it if need be.
   */
  private static int placeUserMessage(List<ChatMessage> messages, UserMessage message) {
    int place = messages.lastIndexOf(message);
    if (place >= 0) {
      return place;
    }
    place = messages.size();
    if (place > 0 && messages.get(place - 1) instanceof ToolExecutionResultMessage) {
      // A long tool loop has pushed it out of the memory's window.
      while (place > 0
          && !(messages.get(place - 1) instanceof UserMessage)
          && !(messages.get(place - 1) instanceof SystemMessage)) {
        place--;
      }
    }
    messages.add(place, message);
    return place;
  }

  /**
   * The message that goes to the model has retrieved documents and format instructions in it, which
   * would outweigh the user's words. The original lacks the contents that were passed as arguments.
   */
  private static String query(ToolProviderRequest request) {
    InvocationContext invocation = request.invocationContext();
    UserMessage original =
        Feature.ORIGINAL_MESSAGE.isPresent() ? invocation.originalUserMessage() : null;
    if (original == null) {
      return text(request.userMessage().contents().stream());
    }
    Stream<Object> passed =
        arguments(invocation)
            .flatMap(one -> one instanceof Collection<?> many ? many.stream() : Stream.of(one));
    return text(Stream.concat(original.contents().stream(), passed).distinct());
  }

  /** Joins the text parts. A blank line sets off a part of several lines, so it is ranked apart. */
  static String text(Stream<?> contents) {
    List<String> parts =
        contents
            .filter(TextContent.class::isInstance)
            .map(content -> ((TextContent) content).text())
            .toList();
    if (parts.size() == 1) {
      return parts.get(0);
    }
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < parts.size(); i++) {
      if (i > 0) {
        boolean apart = parts.get(i - 1).contains("\n") || parts.get(i).contains("\n");
        text.append(apart ? "\n\n" : "\n");
      }
      text.append(parts.get(i));
    }
    return text.toString();
  }

  /** OpenAI rejects these parameters without tools, and a tool provider cannot remove them. */
  private static boolean needsTools(InvocationContext invocation) {
    return parameters(invocation)
        .anyMatch(parameters -> parameters.toolChoice() != null || setsParallelCalls(parameters));
  }

  /** Returns the call's own parameters, then the model's, which they override. */
  private static Stream<ChatRequestParameters> parameters(InvocationContext invocation) {
    ChatRequestParameters defaults =
        Feature.MODEL_PARAMETERS.isPresent() ? invocation.defaultRequestParameters() : null;
    return Stream.concat(arguments(invocation), Stream.ofNullable(defaults))
        .filter(ChatRequestParameters.class::isInstance)
        .map(ChatRequestParameters.class::cast);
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
