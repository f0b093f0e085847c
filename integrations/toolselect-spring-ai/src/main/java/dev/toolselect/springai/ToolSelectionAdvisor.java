package dev.toolselect.springai;

import static java.util.Objects.requireNonNullElse;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.adapter.Declaration;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.guard.Checks;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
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
import org.springframework.ai.chat.client.advisor.api.BaseAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.ToolCallback;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Gives each conversation of a {@code ChatClient} a steady list of the tools that it is likely to
 * need, and a way to search for the rest. Its place is after the memory advisors and before the
 * tool loop. Thread-safe.
 *
 * <p>Tools that the options' tool choice names are always sent. If the model calls a tool that it
 * was not sent, an admitted tool runs. For an excluded or unknown one, the model gets an answer
 * that says so.
 *
 * <h2>What is sent</h2>
 *
 * <ul>
 *   <li>Tools come from the request, the client or the model's default options, and keep their
 *       order. A provider's built-in tools are not callbacks, and pass untouched.
 *   <li>The selector gets system prompts, user messages, the model's texts, its calls and the text
 *       of the latest results, without images. A stream selects on Reactor's bounded elastic
 *       scheduler.
 *   <li>A fallback sends all admitted tools, up to the {@linkplain Builder#toolLimit limit}. So
 *       does no match under {@code NO_TOOLS}, if the tool choice is other than {@code auto}. With
 *       no tool left, the list, the choice and the parallel-call option are left out.
 *   <li>A name that is not 1 to 64 of {@code a-zA-Z0-9_-} is sent as {@code ToolNames.legal(name)}.
 *       To force such a tool, put that name in the choice; one that the choice names by its own
 *       name is not renamed.
 *   <li>The choice is read as text from the options' {@code getToolChoice()}, or from {@code
 *       tool_choice} in {@code getExtraBody()}. That is tested with the OpenAI, Anthropic and
 *       Google options. If others force a tool in another way, pin it on the selector.
 * </ul>
 *
 * <h2>In the chain</h2>
 *
 * <ul>
 *   <li>An advisor between this one and the tool loop sees every tool, and 32 spare ones named
 *       {@code toolselect_spare_*} that answer unknown names. A tool that it removes is neither
 *       sent nor run. A second selection advisor would take the spare tools for the application's.
 *   <li>Spring AI throws if one message calls more than 32 different unknown names. Its {@code
 *       ToolCallbackResolver} is not asked for the first 32.
 *   <li>If neither a later advisor nor the model runs the tools, the request is only narrowed.
 *       Misses are then left to the caller's loop, and {@code search_tools} is not sent. With
 *       {@code fixedList(true)}, or for a model that binds its thinking, the admitted tools are
 *       then sent in their order, up to the limit.
 * </ul>
 */
public final class ToolSelectionAdvisor implements CallAdvisor, StreamAdvisor {
  private static final Logger LOG = LoggerFactory.getLogger(ToolSelectionAdvisor.class);
  private static final int OPENAI_TOOL_LIMIT = 128;

  /** Halfway from the memory advisors to 2.0's tool loop, which leaves room on both sides. */
  private static final int AFTER_MEMORY =
      (ToolCallingAdvisor.DEFAULT_ORDER - DEFAULT_CHAT_MEMORY_PRECEDENCE_ORDER) / 2;

  private final Delivery delivery;
  private final int order;
  private final @Nullable ChatMemory memory;
  private final BiConsumer<ToolCallback, ToolDefinition.Builder> details;
  private final AtomicBoolean warned = new AtomicBoolean();

  private ToolSelectionAdvisor(Builder builder) {
    delivery =
        new Delivery(
            builder.selector,
            builder.toolLimit,
            builder.fixedList,
            builder.searchTools,
            builder.model,
            builder.shadow);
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
   * Returns the latest step's selection, or nothing if the request had no tools.
   *
   * @param context that of a {@code ChatClientResponse}, or of a later advisor's request
   */
  @SuppressWarnings("unchecked") // Only the tool loop writes the key.
  public static Optional<Selection<ToolCallback>> selection(
      Map<String, ? extends @Nullable Object> context) {
    Checks.present(context, "context");
    return Optional.ofNullable((Selection<ToolCallback>) context.get(AdvisorLoop.SELECTION));
  }

  /** Returns the tools as this advisor describes them to its selector, to index them ahead. */
  public List<ToolDefinition> definitions(Collection<? extends ToolCallback> tools) {
    return Checks.present(tools, "tools").stream()
        .map(tool -> describe(tool, CallbackOrigin.declaration(tool)))
        .toList();
  }

  @Override
  public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
    AdvisorLoop loop = loopFor(request, chain.getCallAdvisors());
    if (loop == null) {
      return chain.nextCall(request);
    }
    BaseAdvisorChain rest =
        SpringAiVersion.IS_2
            ? StepAdvisor.addTo(chain.copy(this), BaseAdvisorChain::getCallAdvisors, loop)
            : null;
    if (rest != null) {
      return rest.nextCall(loop.start(request));
    }
    ChatClientResponse response = chain.nextCall(loop.only(request));
    return new TranslatingAdvisor(loop.loop()).fromModel(response);
  }

  @Override
  public Flux<ChatClientResponse> adviseStream(
      ChatClientRequest request, StreamAdvisorChain chain) {
    // Selecting waits for an embedding, which an event loop's thread must not do.
    return Mono.fromCallable(() -> stream(request, chain))
        .subscribeOn(Schedulers.boundedElastic())
        .flatMapMany(responses -> responses);
  }

  private Flux<ChatClientResponse> stream(ChatClientRequest request, StreamAdvisorChain chain) {
    AdvisorLoop loop = loopFor(request, chain.getStreamAdvisors());
    if (loop == null) {
      return chain.nextStream(request);
    }
    BaseAdvisorChain rest =
        SpringAiVersion.IS_2
            ? StepAdvisor.addTo(chain.copy(this), BaseAdvisorChain::getStreamAdvisors, loop)
            : null;
    return rest == null
        ? chain.nextStream(loop.only(request)).map(new TranslatingAdvisor(loop.loop())::fromModel)
        : rest.nextStream(loop.start(request));
  }

  @Override
  public String getName() {
    return "Tool Selection Advisor";
  }

  @Override
  public int getOrder() {
    return order;
  }

  /** Returns null if the request has no tools. */
  private @Nullable AdvisorLoop loopFor(ChatClientRequest request, List<? extends Advisor> chain) {
    if (!(request.prompt().getOptions() instanceof ToolCallingChatOptions options)) {
      return null;
    }
    List<ToolCallback> callbacks = options.getToolCallbacks();
    if (callbacks == null || callbacks.isEmpty()) {
      return null;
    }
    ToolChoice choice = ToolChoice.of(options);
    List<OfferedTool> tools = callbacks.stream().map(tool -> offer(tool, choice)).toList();
    Object id = request.context().get(ChatMemory.CONVERSATION_ID);
    PromptTurnReader run =
        new PromptTurnReader(
            messages(request, chain),
            tools,
            choice,
            requireNonNullElse(options.getModel(), ""),
            id == null ? "" : id.toString(),
            new HashMap<>(request.context()));
    return new AdvisorLoop(delivery, tools, run);
  }

  /** Returns the conversation that the model will get, as far as it can be known here. */
  private List<Message> messages(ChatClientRequest request, List<? extends Advisor> chain) {
    List<Message> prompt = request.prompt().getInstructions();
    if (chain.stream().skip(chain.indexOf(this) + 1L).noneMatch(SpringAiVersion::isMemory)) {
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

  private OfferedTool offer(ToolCallback tool, ToolChoice choice) {
    Declaration declaration = CallbackOrigin.declaration(tool);
    return OfferedTool.of(tool, describe(tool, declaration), choice, declaration.alwaysSend());
  }

  private ToolDefinition describe(ToolCallback tool, Declaration declaration) {
    var own = tool.getToolDefinition();
    ToolDefinition.Builder definition =
        declaration
            .define(own.name())
            .description(requireNonNullElse(own.description(), ""))
            .inputSchema(requireNonNullElse(own.inputSchema(), ""));
    details.accept(tool, definition);
    return definition.build();
  }

  /** Builds advisors. Not thread-safe. */
  public static final class Builder {
    private final ToolSelector selector;
    private int toolLimit = OPENAI_TOOL_LIMIT;
    private boolean searchTools = true;
    private @Nullable Boolean fixedList;
    private String model = "";
    private boolean shadow;
    private int order = SpringAiVersion.memoryOrder() + AFTER_MEMORY;
    private @Nullable ChatMemory memory;
    private BiConsumer<ToolCallback, ToolDefinition.Builder> details = (tool, definition) -> {};

    private Builder(ToolSelector selector) {
      this.selector = Checks.present(selector, "selector");
    }

    /**
     * Sets the most tools that the model's provider takes, on a fallback too.
     *
     * @param tools 128 by default; subtract any built-in tools that the request has
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder toolLimit(int tools) {
      toolLimit = Checks.atLeast(1, tools, "toolLimit");
      return this;
    }

    /**
     * Sets whether a selection for each step comes with {@code search_tools}, whose finds are sent
     * from the next step on. It takes one place of the {@link #toolLimit}. A fixed list always has
     * a search.
     *
     * @param offer true by default, unless one of your tools has that name
     * @throws IllegalStateException if it is true on Spring AI 1.1
     */
    public Builder searchTools(boolean offer) {
      if (offer && !SpringAiVersion.IS_2) {
        throw new IllegalStateException(
            "searchTools needs Spring AI 2.0 or later; on 1.1, fixedList lets the model search");
      }
      searchTools = offer;
      return this;
    }

    /**
     * Sets whether a conversation keeps one tool list, and so its prompt cache and the model's
     * thinking. With false, each step gets a selection of its own, which suits a model without a
     * cache.
     *
     * <p>The list is chosen by the system prompt and the first request. Before it go {@code
     * search_tools}, which returns other tools' schemas, and {@code call_tool}. The model's
     * messages carry the list in their metadata. For a memory that drops metadata, the advisor also
     * remembers the lists of the last 10,000 conversations or so.
     *
     * @param fix true by default, unless one of your tools has the name of either
     */
    public Builder fixedList(boolean fix) {
      fixedList = fix;
      return this;
    }

    /**
     * Sets whether to select in shadow: the model is sent all admitted tools, and the selector's
     * listeners hear what would have been sent and missed. That work is done on another thread, so
     * it neither delays nor fails a request.
     *
     * @param shadow false by default
     */
    public Builder shadow(boolean shadow) {
      this.shadow = shadow;
      return this;
    }

    /**
     * Names the model, in place of the name that a request shows. One that binds its thinking to
     * the tool list gets all admitted tools if the list is not {@linkplain #fixedList fixed}.
     *
     * @param name as its maker's API takes it
     * @throws IllegalArgumentException if it is blank
     */
    public Builder model(String name) {
      model = Checks.notBlank(name, "model");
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
      this.memory = Checks.present(memory, "memory");
      return this;
    }

    /**
     * Adds what Spring AI's definitions lack, such as a category or prerequisites. It has the last
     * word over {@link dev.toolselect.api.Selectable} and the default category.
     *
     * @param details called for each tool on each turn; it changes only what the selector reads
     * @throws NullPointerException if it is null
     */
    public Builder describe(BiConsumer<ToolCallback, ToolDefinition.Builder> details) {
      this.details = Checks.present(details, "details");
      return this;
    }

    /**
     * Returns the advisor.
     *
     * @throws IllegalStateException if the list is fixed and {@link #toolLimit} is less than 2
     */
    public ToolSelectionAdvisor build() {
      return new ToolSelectionAdvisor(this);
    }
  }
}
