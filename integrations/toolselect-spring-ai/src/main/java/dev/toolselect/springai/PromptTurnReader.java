package dev.toolselect.springai;

import static java.util.Objects.requireNonNullElse;

import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.request.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.messages.ToolResponseMessage.ToolResponse;
import org.springframework.ai.chat.messages.UserMessage;

/**
 * Keeps a run's messages, and reads what they say about the tools that it needs. It has its own
 * list, since a step's prompt holds only the latest results when the memory is inside the loop.
 */
final class PromptTurnReader {
  /**
   * How many of the latest results are read, which is more than the ranker uses. Older ones are
   * left blank, so that their size does not slow a step.
   */
  private static final int RESULTS_READ = 5;

  /** Spring AI writes an image, and MCP's other media, as Base64 beside a {@code mimeType}. */
  private static final Pattern MEDIA =
      Pattern.compile("\"(?:data|blob)\"\\s*+:\\s*+\"[A-Za-z0-9+/=\\\\]*+\"");

  /** An escaped backslash is matched too, so that the letter after it is left alone. */
  private static final Pattern ESCAPE = Pattern.compile("\\\\[nrt\\\\]");

  private final List<Message> messages;
  private final ToolNames names;
  private final List<String> forced;
  private final List<String> alwaysSent;
  private final boolean callRequired;
  private final String model;
  private final String conversation;
  private final Map<String, ? extends @Nullable Object> attributes;

  PromptTurnReader(
      List<Message> messages,
      List<OfferedTool> tools,
      ToolChoice choice,
      String model,
      String conversation,
      Map<String, ? extends @Nullable Object> attributes) {
    this.attributes = attributes;
    this.model = model;
    this.conversation = conversation;
    List<String> own = tools.stream().map(tool -> tool.definition().name()).toList();
    this.messages = new ArrayList<>(messages);
    names = ToolNames.of(own);
    forced =
        own.stream()
            .filter(name -> choice.names(name) || choice.names(ToolNames.legal(name)))
            .toList();
    alwaysSent =
        tools.stream()
            .filter(OfferedTool::alwaysSent)
            .map(tool -> tool.definition().name())
            .toList();
    callRequired = choice.isExplicit();
  }

  void add(Message message) {
    messages.add(message);
  }

  /** Returns what the request shows, with some more tools that a steady list must have. */
  Delivery.Context context(List<OfferedTool> pinned) {
    return new Delivery.Context(
        model,
        conversation,
        attributes,
        "",
        messages.stream()
            .filter(AssistantMessage.class::isInstance)
            .map(Message::getMetadata)
            .toList(),
        forced,
        Stream.concat(alwaysSent.stream(), pinned.stream().map(tool -> tool.definition().name()))
            .toList());
  }

  Turn.Builder read() {
    Turn.Builder turn = Turn.builder().callRequired(callRequired);
    int resultsLeft = messages.stream().mapToInt(message -> results(message).size()).sum();
    for (Message message : messages) {
      if (message instanceof SystemMessage) {
        turn.system(requireNonNullElse(message.getText(), ""));
      } else if (message instanceof UserMessage) {
        turn.user(requireNonNullElse(message.getText(), ""));
      } else if (message instanceof AssistantMessage assistant) {
        turn.assistant(requireNonNullElse(message.getText(), ""));
        // A memory may hold calls that the model made up, and a tool that is sent can run.
        assistant.getToolCalls().forEach(call -> turn.pinned(ownName(call.name())));
      }
      for (ToolResponse result : results(message)) {
        String data = requireNonNullElse(result.responseData(), "");
        // The result's tool stays too, since a memory's window may have lost the call.
        turn.result(resultsLeft-- <= RESULTS_READ ? text(data) : "").kept(ownName(result.name()));
        MetaTools.addedBy(result.name(), data).forEach(name -> turn.kept(ownName(name)));
      }
    }
    alwaysSent.forEach(turn::kept);
    forced.forEach(turn::forced);
    return turn;
  }

  private String ownName(String sentName) {
    return names.original(sentName).orElse(sentName);
  }

  private static List<ToolResponse> results(Message message) {
    return message instanceof ToolResponseMessage results ? results.getResponses() : List.of();
  }

  /** Most results are JSON, where an escaped line break would join the word that follows it. */
  private static String text(String result) {
    if (result.isEmpty() || "\"[{".indexOf(result.charAt(0)) < 0) {
      return result;
    }
    String text =
        result.contains("\"mimeType\"")
            ? MEDIA.matcher(result).replaceAll("\"data\":null")
            : result;
    return ESCAPE
        .matcher(text)
        .replaceAll(
            escape ->
                switch (escape.group().charAt(1)) {
                  case 'n' -> "\n";
                  case '\\' -> "$0";
                  default -> " ";
                });
  }
}
