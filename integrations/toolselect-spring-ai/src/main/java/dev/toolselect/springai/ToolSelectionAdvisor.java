package dev.toolselect.springai;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.request.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.ToolCallingAdvisor;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.MemoryAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.ToolCallback;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Narrows a {@code ChatClient}'s tools to those that the user's message needs. It runs after the
 * memory advisors and before the tool loop, so it selects once a user turn. Thread-safe.
 *
 * <p>Tools that the options' tool choice names always stay, and so do those that the messages have
 * called, unless the selector excludes them.
 */
public final class ToolSelectionAdvisor implements CallAdvisor, StreamAdvisor {
  private static final Logger LOG = LoggerFactory.getLogger(ToolSelectionAdvisor.class);
  private static final String SELECTION = "toolselect.selection";
  private static final int OPENAI_TOOL_LIMIT = 128;

  /** Halfway from the memory advisors to the tool loop, which leaves room on both sides. */
  private static final int DEFAULT_ORDER =
      DEFAULT_CHAT_MEMORY_PRECEDENCE_ORDER
          + (ToolCallingAdvisor.DEFAULT_ORDER - DEFAULT_CHAT_MEMORY_PRECEDENCE_ORDER) / 2;

  private final ToolSelector selector;
  private final int toolLimit;
  private final int order;
  private final @Nullable ChatMemory memory;
  private final BiConsumer<ToolCallback, ToolDefinition.Builder> details;
  private final AtomicBoolean warned = new AtomicBoolean();

  private ToolSelectionAdvisor(Builder builder) {
    selector = builder.selector;
    toolLimit = builder.toolLimit;
    order = builder.order;
    memory = builder.memory;
    details = builder.details;
  }

  /** Returns an advisor with the default settings. */
  public static ToolSelectionAdvisor of(ToolSelector selector) {
    return builder(selector).build();
  }

  /** Starts an advisor. */
  public static Builder builder(ToolSelector selector) {
    return new Builder(selector);
  }

  /**
   * Returns the turn's selection, or nothing if the request had no tools.
   *
   * @param context that of a {@code ChatClientResponse}, or of a later advisor's request
   */
  @SuppressWarnings("unchecked") // Only this class writes the key.
  public static Optional<Selection<ToolCallback>> selection(
      Map<String, ? extends @Nullable Object> context) {
    requireNonNull(context, "context must not be null");
    return Optional.ofNullable((Selection<ToolCallback>) context.get(SELECTION));
  }

  @Override
  public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
    return chain.nextCall(narrow(request, chain.getCallAdvisors()));
  }

  @Override
  public Flux<ChatClientResponse> adviseStream(
      ChatClientRequest request, StreamAdvisorChain chain) {
    // Selecting waits for an embedding, which an event loop's thread must not do.
    return Mono.fromCallable(() -> narrow(request, chain.getStreamAdvisors()))
        .subscribeOn(Schedulers.boundedElastic())
        .flatMapMany(chain::nextStream);
  }

  @Override
  public String getName() {
    return "Tool Selection Advisor";
  }

  @Override
  public int getOrder() {
    return order;
  }

  private ChatClientRequest narrow(ChatClientRequest request, List<? extends Advisor> chain) {
    if (!(request.prompt().getOptions() instanceof ToolCallingChatOptions options)) {
      return request;
    }
    List<ToolCallback> offered = options.getToolCallbacks();
    if (offered == null || offered.isEmpty()) {
      return request;
    }
    List<String> names = offered.stream().map(tool -> tool.getToolDefinition().name()).toList();
    ToolChoice choice = ToolChoice.of(options);
    Selection<ToolCallback> selection =
        turn(messages(request, chain), names, choice).select(selector, offered, this::describe);

    // A tool that the choice names keeps that name, or the choice would point at nothing.
    List<ToolCallback> sent =
        selection.tools().stream()
            .map(
                tool ->
                    choice.names(tool.getToolDefinition().name())
                        ? tool
                        : RenamedToolCallback.of(tool))
            .toList();
    ToolCallingChatOptions.Builder<?> narrowed = options.mutate().toolCallbacks(sent);
    if (sent.isEmpty()) {
      ToolChoice.remove(options, narrowed);
    }
    return ChatClientRequest.builder()
        .prompt(new Prompt(request.prompt().getInstructions(), narrowed.build()))
        .context(request.context())
        .context(SELECTION, selection)
        .build();
  }

  /** Returns the conversation that the model will get, as far as it can be known here. */
  private List<Message> messages(ChatClientRequest request, List<? extends Advisor> chain) {
    List<Message> prompt = request.prompt().getInstructions();
    if (chain.stream().skip(chain.indexOf(this) + 1L).noneMatch(MemoryAdvisor.class::isInstance)) {
      return prompt;
    }
    List<Message> messages = new ArrayList<>();
    Object conversation = request.context().get(ChatMemory.CONVERSATION_ID);
    if (memory != null && conversation != null) {
      messages.addAll(memory.get(conversation.toString()));
    }
    messages.addAll(prompt);
    if (memory == null) {
      if (!warned.getAndSet(true)) {
        LOG.warn(
            "Sending all tools: a memory advisor runs after tool selection, which hides the history"
                + " from it. Give its ChatMemory to ToolSelectionAdvisor.builder(..).memory(..).");
      }
      messages.add(new UserMessage("")); // A blank query keeps all tools.
    }
    return messages;
  }

  private Turn turn(List<Message> messages, List<String> names, ToolChoice choice) {
    ToolNames sentNames = ToolNames.of(names);
    Turn.Builder turn = Turn.builder().toolLimit(toolLimit).callRequired(choice.isExplicit());
    for (Message message : messages) {
      if (message instanceof UserMessage) {
        turn.user(requireNonNullElse(message.getText(), ""));
      } else if (message instanceof AssistantMessage) {
        turn.assistant(requireNonNullElse(message.getText(), ""));
      }
      // A memory may hold calls that the model made up, and a tool that is sent can run.
      calledBy(message).forEach(name -> turn.pinned(sentNames.original(name).orElse(name)));
    }
    names.stream()
        .filter(name -> choice.names(name) || choice.names(ToolNames.legal(name)))
        .forEach(turn::forced);
    return turn.build();
  }

  /** Results count too, since a memory's window may have lost the call. */
  private static List<String> calledBy(Message message) {
    if (message instanceof AssistantMessage assistant) {
      return assistant.getToolCalls().stream().map(AssistantMessage.ToolCall::name).toList();
    }
    if (message instanceof ToolResponseMessage results) {
      return results.getResponses().stream().map(ToolResponseMessage.ToolResponse::name).toList();
    }
    return List.of();
  }

  private ToolDefinition describe(ToolCallback tool) {
    var own = tool.getToolDefinition();
    ToolDefinition.Builder definition =
        ToolDefinition.builder(own.name())
            .description(requireNonNullElse(own.description(), ""))
            .inputSchema(requireNonNullElse(own.inputSchema(), ""));
    details.accept(tool, definition);
    return definition.build();
  }

  /** Builds advisors. Not thread-safe. */
  public static final class Builder {
    private final ToolSelector selector;
    private int toolLimit = OPENAI_TOOL_LIMIT;
    private int order = DEFAULT_ORDER;
    private @Nullable ChatMemory memory;
    private BiConsumer<ToolCallback, ToolDefinition.Builder> details = (tool, definition) -> {};

    private Builder(ToolSelector selector) {
      this.selector = requireNonNull(selector, "selector must not be null");
    }

    /**
     * Sets the most tools that the model's provider takes, on a fallback too.
     *
     * @param tools 128 by default
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder toolLimit(int tools) {
      if (tools < 1) {
        throw new IllegalArgumentException("toolLimit must be 1 or more, but is " + tools);
      }
      toolLimit = tools;
      return this;
    }

    /**
     * Sets the place in the advisor chain, which must be before the tool-calling advisor's.
     *
     * @param order by default between Spring AI's defaults for memory and for tool calling
     */
    public Builder order(int order) {
      this.order = order;
      return this;
    }

    /**
     * Sets where to read the history when a memory advisor runs after this one, as it does inside
     * the tool loop. Without it, such a chain gets all tools and one warning.
     *
     * @param memory the one that the memory advisor has
     * @throws NullPointerException if it is null
     */
    public Builder memory(ChatMemory memory) {
      this.memory = requireNonNull(memory, "memory must not be null");
      return this;
    }

    /**
     * Adds what Spring AI's definitions lack, such as a category or prerequisites.
     *
     * @param details called for each tool on each turn; it changes only what the selector reads
     * @throws NullPointerException if it is null
     */
    public Builder describe(BiConsumer<ToolCallback, ToolDefinition.Builder> details) {
      this.details = requireNonNull(details, "details must not be null");
      return this;
    }

    /** Returns the advisor. */
    public ToolSelectionAdvisor build() {
      return new ToolSelectionAdvisor(this);
    }
  }
}
