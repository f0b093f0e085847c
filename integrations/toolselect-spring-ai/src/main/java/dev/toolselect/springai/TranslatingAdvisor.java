package dev.toolselect.springai;

import static java.util.Objects.requireNonNullElse;
import static org.springframework.core.Ordered.LOWEST_PRECEDENCE;

import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.ToolLoop;
import dev.toolselect.core.delivery.MetaTools;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.AssistantMessage.ToolCall;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.messages.ToolResponseMessage.ToolResponse;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.Prompt;
import reactor.core.publisher.Flux;

/**
 * Runs directly before the model. Earlier advisors see a call through {@code call_tool} as a call
 * of the real tool. The model gets its calls back as it wrote them, since its prompt cache and its
 * thinking depend on that. The conversation's tool list is added to each answer's metadata.
 */
record TranslatingAdvisor(ToolLoop loop) implements CallAdvisor, StreamAdvisor {

  @Override
  public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
    return fromModel(chain.nextCall(toModel(request)));
  }

  @Override
  public Flux<ChatClientResponse> adviseStream(
      ChatClientRequest request, StreamAdvisorChain chain) {
    return chain.nextStream(toModel(request)).map(this::fromModel);
  }

  private static ChatClientRequest toModel(ChatClientRequest request) {
    List<Message> messages = new ArrayList<>();
    List<ToolCall> calls = List.of();
    for (Message message : request.prompt().getInstructions()) {
      if (message instanceof AssistantMessage said) {
        calls = said.getToolCalls().stream().map(call -> asWritten(call, said)).toList();
        messages.add(with(said, calls));
      } else if (message instanceof ToolResponseMessage results
          && results.getResponses().size() == calls.size()) {
        Iterator<ToolCall> answered = calls.iterator();
        List<ToolResponse> renamed =
            results.getResponses().stream()
                .map(result -> renamed(result, answered.next()))
                .toList();
        messages.add(
            renamed.equals(results.getResponses())
                ? results
                : ToolResponseMessage.builder()
                    .responses(renamed)
                    .metadata(results.getMetadata())
                    .build());
      } else {
        messages.add(message);
      }
    }
    return request.mutate().prompt(new Prompt(messages, request.prompt().getOptions())).build();
  }

  private static ToolCall asWritten(ToolCall call, AssistantMessage message) {
    return message.getMetadata().get(Delivery.keyOf(call.id(), call.name(), call.arguments()))
            instanceof String arguments
        ? new ToolCall(call.id(), call.type(), MetaTools.CALL, arguments)
        : call;
  }

  private static ToolResponse renamed(ToolResponse result, ToolCall call) {
    return call.name().equals(MetaTools.CALL)
        ? new ToolResponse(result.id(), call.name(), result.responseData())
        : result;
  }

  /** Translates the answer's calls and adds the list. Spring AI 1.1 has run the calls already. */
  ChatClientResponse fromModel(ChatClientResponse response) {
    ChatResponse answer = response.chatResponse();
    if (answer == null) {
      return response;
    }
    List<Generation> results = new ArrayList<>();
    for (Generation result : answer.getResults()) {
      Map<String, Object> marks = new HashMap<>(loop.mark());
      AssistantMessage said = result.getOutput();
      said = with(said, said.getToolCalls().stream().map(call -> real(call, marks)).toList());
      said.getMetadata().putAll(marks);
      results.add(new Generation(said, result.getMetadata()));
    }
    return response.mutate().chatResponse(new ChatResponse(results, answer.getMetadata())).build();
  }

  /**
   * Turns a {@code call_tool} call into a call of the real tool. A call that must not run is left
   * as it is, so that {@code call_tool} tells the model why.
   */
  private ToolCall real(ToolCall call, Map<String, Object> marks) {
    if (!SpringAiVersion.IS_2 || !MetaTools.CALL.equals(call.name()) || !loop.hasCallTool()) {
      return call;
    }
    MetaTools.Call meant = loop.call(requireNonNullElse(call.arguments(), ""));
    if (!meant.mayRun()) {
      return call;
    }
    marks.put(Delivery.keyOf(call.id(), meant.name(), meant.arguments()), call.arguments());
    return new ToolCall(call.id(), call.type(), meant.name(), meant.arguments());
  }

  private static AssistantMessage with(AssistantMessage message, List<ToolCall> calls) {
    if (calls.equals(message.getToolCalls())) {
      return message;
    }
    // A provider's own kind of message keeps its thinking through mutate(), but not its metadata.
    AssistantMessage copy = message.mutate().toolCalls(calls).build();
    copy.getMetadata().putAll(message.getMetadata());
    return copy;
  }

  @Override
  public String getName() {
    return "Tool Selection Translating Advisor";
  }

  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE - 1;
  }
}
