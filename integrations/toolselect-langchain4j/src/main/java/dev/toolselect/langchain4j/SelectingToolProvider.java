package dev.toolselect.langchain4j;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.langchain4j.agent.tool.CompensateFor;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.internal.CurrentInvocation;
import dev.langchain4j.model.chat.ChatModel;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.ToolLoop;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.langchain4j.ToolSources.Source;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives each conversation of an AI service a steady list of the tools that it is likely to need,
 * and a way to search for the rest. Thread-safe.
 *
 * <pre>{@code
 * var tools = SelectingToolProvider.builder(selector).toolProvider(mcp).tools(shop).build();
 * tools.addTo(AiServices.builder(Assistant.class), model).build();
 * }</pre>
 *
 * <p>Tools that are marked always visible are sent in any case. Tools keep their return behaviour
 * and metadata. A name that model providers reject is sent in a legal form; the selector and the
 * executor see the original.
 *
 * <h2>What is sent</h2>
 *
 * <ul>
 *   <li>The query is the text of the user's message, from LangChain4j 1.22 on before retrieval,
 *       input guardrails and format instructions change it. An image alone keeps all tools.
 *   <li>With {@code fixedList(false)}, the tools of a later step come after the earlier ones, and
 *       the next user message starts a new list. Listeners and the memory see a renamed tool's
 *       legal name.
 *   <li>If no tool is selected, the request has none. If it sets a tool choice or {@code
 *       parallelToolCalls}, which OpenAI rejects without tools, all are kept. The model's own
 *       settings show only from LangChain4j 1.16 on.
 *   <li>A provider that is not dynamic is asked once for each call of the service. If a dynamic one
 *       offers more tools during the loop, the admitted ones are added, or selected among if they
 *       would pass the limit.
 *   <li>Later steps of a stream select on the model client's threads, so a selector's {@code
 *       filter} must not depend on the thread.
 * </ul>
 *
 * <h2>Metadata</h2>
 *
 * <p>These keys of a specification's metadata override {@link dev.toolselect.api.Selectable}:
 * {@code category}, a text, and {@code exampleQueries} and {@code prerequisites}, each a text or a
 * list. Set them with {@code @Tool(metadata = ...)}. Also read are those that the MCP provider
 * sets: {@code outputSchema}, and for {@code maxRisk} the booleans {@code readOnlyHint}, {@code
 * destructiveHint}, {@code idempotentHint} and {@code openWorldHint}.
 *
 * <p>A schema is converted once for each instance, in a cache that holds 32 million characters at
 * most and keeps no schema alive. A provider that builds its schemas anew pays for the conversion
 * on each call, but nothing is embedded again.
 */
public final class SelectingToolProvider implements ToolProvider {
  private static final int OPENAI_LIMIT = 128;

  private final List<Source> sources;
  private final Delivery delivery;

  /** Keyed weakly by the instance of the invocation's id, so an entry ends with its invocation. */
  private final Cache<UUID, ProviderLoop> loops =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  /** Finds a model request's loop by one of the request's tool specifications. Keys are weak. */
  private final Cache<ToolSpecification, ProviderLoop> byTool =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  private final ToolProvider translated =
      new ToolProvider() {
        @Override
        public ToolProviderResult provideTools(ToolProviderRequest request) {
          return SelectingToolProvider.this.provideTools(request, true);
        }

        @Override
        public boolean isDynamic() {
          return Feature.STEPS.isPresent();
        }
      };

  private SelectingToolProvider(Builder builder) {

    sources = List.copyOf(builder.sources);
    delivery =
        new Delivery(
            builder.selector,
            builder.toolLimit,
            builder.fixedList,
            builder.searchTools,
            builder.model,
            builder.shadow);
  }

  /**
   * Starts a provider that selects with this selector.
   *
   * @throws IllegalStateException before LangChain4j 1.11
   */
  public static Builder builder(ToolSelector selector) {
    Feature.TOOL_PROVIDERS.require("SelectingToolProvider");
    return new Builder(Checks.present(selector, "selector"));
  }

  /**
   * Sets a service's model, its tool provider and its {@linkplain #answerMiss strategy for misses}.
   * A call through {@code call_tool} is then a call of the real tool to the service: in its
   * listeners, error handlers and memory.
   *
   * @return the service's builder
   */
  public <T> AiServices<T> addTo(AiServices<T> service, ChatModel model) {
    return provide(service)
        .chatModel(
            TranslatingModel.around(
                ChatModel.class, Checks.present(model, "model"), byTool::getIfPresent));
  }

  /** As {@link #addTo(AiServices, ChatModel)}, for a streaming model. */
  public <T> AiServices<T> addTo(AiServices<T> service, StreamingChatModel model) {
    return provide(service)
        .streamingChatModel(
            TranslatingModel.around(
                StreamingChatModel.class, Checks.present(model, "model"), byTool::getIfPresent));
  }

  private <T> AiServices<T> provide(AiServices<T> service) {
    return Checks.present(service, "service")
        .toolProvider(translated)
        .hallucinatedToolNameStrategy(this::answerMiss);
  }

  /**
   * Gives the tools to a service that has this as its {@code toolProvider}. That service's
   * listeners see a call through {@code call_tool} under that name, and tools that return
   * immediately are always in the list.
   */
  @Override
  public ToolProviderResult provideTools(ToolProviderRequest request) {
    return provideTools(Checks.present(request, "request"), false);
  }

  private ToolProviderResult provideTools(ToolProviderRequest request, boolean translates) {
    UUID invocation = request.invocationContext().invocationId();
    Supplier<ProviderLoop> start =
        () ->
            new ProviderLoop(
                delivery, new ToolSources(sources, request.invocationContext()), translates);
    ProviderLoop loop = invocation == null ? start.get() : loops.get(invocation, id -> start.get());
    List<ProvidedTool> tools = new ArrayList<>(loop.next(request));
    if (translates && !tools.isEmpty()) {
      ProvidedTool first = tools.get(0);
      tools.set(
          0,
          ProvidedTool.of(
              first.specification().toBuilder().build(), first.executor(), first.returnBehavior()));
      byTool.put(tools.get(0).specification(), loop);
    }
    return ProvidedTool.result(tools);
  }

  /** Returns true from LangChain4j 1.14 on, so that it asks before each model request. */
  @Override
  public boolean isDynamic() {
    return Feature.STEPS.isPresent();
  }

  /**
   * Answers a call of a tool that was not sent. Pass it to the AI service's {@code
   * hallucinatedToolNameStrategy}; without that, LangChain4j throws on such a call.
   *
   * <p>An admitted tool runs, and unless the list is fixed, is sent from the next step on. An
   * excluded one does not run, and the model is told so. An unknown name gets the nearest admitted
   * names. The selector's listeners and learning get the miss once. With another strategy, a missed
   * tool is reported and sent on the next step, and an unknown name is not reported.
   *
   * <p>A tool with an immediate return behaviour is sent, and the model is told to call it again.
   * At the tool limit it runs, and the model gets its result.
   *
   * <p>LangChain4j takes only text from a strategy, so the result loses its images and attributes.
   * The service's error handlers do not see the call. If the tool throws, the model is told that it
   * failed, without the exception's message.
   *
   * <p>Before LangChain4j 1.24, a strategy cannot tell whose call it has, so the model is told that
   * the tool was not run. From 1.14 on, an admitted one is sent with the next step.
   */
  public ToolExecutionResultMessage answerMiss(ToolExecutionRequest call) {
    Checks.present(call, "call");
    // Marked internal, but LangChain4j tells the strategy in no other way whose call this is.
    UUID invocation =
        Feature.CURRENT_INVOCATION.isPresent() ? CurrentInvocation.invocationId() : null;
    ProviderLoop loop = invocation == null ? null : loops.getIfPresent(invocation);
    return loop == null
        ? ToolExecutionResultMessage.from(call, ToolLoop.NOT_RUN)
        : loop.answerMiss(call);
  }

  /** Collects the tools to select among, which are sent in the order added. Not thread-safe. */
  public static final class Builder {
    private final ToolSelector selector;
    private final List<Source> sources = new ArrayList<>();
    private int toolLimit = OPENAI_LIMIT;
    private boolean searchTools = true;
    private @Nullable Boolean fixedList;
    private String model = "";
    private boolean shadow;

    private Builder(ToolSelector selector) {
      this.selector = selector;
    }

    /**
     * Adds the tools of another provider.
     *
     * @param provider such as an {@code McpToolProvider}
     * @throws NullPointerException if it is null
     */
    public Builder toolProvider(ToolProvider provider) {
      sources.add(Source.of(Checks.present(provider, "provider")));
      return this;
    }

    /**
     * As {@link #tools(Collection)}.
     *
     * @param objectsWithTools objects with {@code @Tool} methods
     * @throws IllegalArgumentException if one has a {@code @CompensateFor} method
     * @throws NullPointerException if it is or holds null
     */
    public Builder tools(Object... objectsWithTools) {
      Checks.present(objectsWithTools, "objectsWithTools");
      return tools(Arrays.asList(objectsWithTools));
    }

    /**
     * Adds the {@code @Tool} methods of these objects.
     *
     * @param objectsWithTools not to be passed to the AI service as well
     * @throws IllegalArgumentException if one has a {@code @CompensateFor} method, which
     *     LangChain4j never runs for a provider's tools
     * @throws NullPointerException if it is or holds null
     */
    public Builder tools(Collection<?> objectsWithTools) {
      List<ProvidedTool> tools = new ArrayList<>();
      for (Object object : Checks.present(objectsWithTools, "objectsWithTools")) {
        Objects.requireNonNull(object, "objectsWithTools must not hold null");
        if (Feature.COMPENSATION.isPresent()) {
          refuseCompensation(object.getClass());
        }
        tools.addAll(ProvidedTool.methodsOf(object));
      }
      sources.add(Source.of(tools));
      return this;
    }

    /**
     * Sets the most tools to send, on a fallback too. Subtract those that the AI service gets in
     * other ways.
     *
     * @param tools by default OpenAI's limit, 128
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
     * @throws IllegalStateException if it is true before LangChain4j 1.14
     */
    public Builder searchTools(boolean offer) {
      if (offer) {
        Feature.STEPS.require("searchTools");
      }
      searchTools = offer;
      return this;
    }

    /**
     * Sets whether a conversation keeps one tool list, and so its prompt cache and the model's
     * thinking. With false, each step adds its own selection, which suits a model without a cache.
     *
     * <p>The list is chosen by the system prompt and the first request. Before it go {@code
     * search_tools}, which returns other tools' schemas, and {@code call_tool}. The messages carry
     * the list in their attributes. For a memory that drops those, the provider also remembers the
     * lists of the last 10,000 conversations or so.
     *
     * @param fix true by default, unless one of your tools has the name of either
     * @throws IllegalStateException if it is true before LangChain4j 1.14
     */
    public Builder fixedList(boolean fix) {
      if (fix) {
        Feature.STEPS.require("fixedList");
      }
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
     * Returns the provider.
     *
     * @throws IllegalStateException if neither tools nor a provider were added, or if the list is
     *     fixed and {@link #toolLimit} is less than 2
     */
    public SelectingToolProvider build() {
      if (sources.isEmpty()) {
        throw new IllegalStateException(
            "there is nothing to select among; call tools or toolProvider first");
      }
      return new SelectingToolProvider(this);
    }

    private static void refuseCompensation(Class<?> type) {
      for (Method method : type.getDeclaredMethods()) {
        if (method.isAnnotationPresent(CompensateFor.class)) {
          throw new IllegalArgumentException(
              ("%s.%s is marked @CompensateFor, which LangChain4j does not run for a provider's"
                      + " tools; pass that object to AiServices.tools instead")
                  .formatted(type.getName(), method.getName()));
        }
      }
      Arrays.stream(type.getInterfaces()).forEach(Builder::refuseCompensation);
      if (type.getSuperclass() != null) {
        refuseCompensation(type.getSuperclass());
      }
    }
  }
}
