package dev.toolselect.langchain4j;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.langchain4j.agent.tool.CompensateFor;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.internal.CurrentInvocation;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.UnsentTools;
import dev.toolselect.langchain4j.ToolSources.Source;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.UUID;

/**
 * Gives an AI service only the tools that its next step needs. Thread-safe.
 *
 * <pre>{@code
 * var tools = SelectingToolProvider.builder(selector).toolProvider(mcp).tools(shop).build();
 * AiServices.builder(Assistant.class)
 *     .chatModel(model)
 *     .toolProvider(tools)
 *     .hallucinatedToolNameStrategy(tools::answerMiss)
 *     .build();
 * }</pre>
 *
 * <p>It selects before each model request, with the whole run. Within one call of the service,
 * LangChain4j only adds to the tools that it has sent. Tools that the memory has called stay unless
 * the selector excludes them, and those that are marked always visible stay in any case. Kept tools
 * keep their executor, return behaviour and metadata. A name that model providers reject is sent in
 * a legal form; the selector and the executor see the original.
 *
 * <p>A list that changes loses the provider's prompt cache; a {@linkplain Builder#fixedList fixed}
 * one keeps it. Without that, a model that binds its thinking to the list gets all admitted tools.
 *
 * <h2>What is sent</h2>
 *
 * <ul>
 *   <li>The query is the text of the user's message, from LangChain4j 1.22 on before retrieval,
 *       input guardrails and format instructions change it. An image alone keeps all tools.
 *   <li>Tools keep their order, and those of a later step come after the earlier ones. The next
 *       user message starts a new list. Listeners and the memory see a renamed tool's legal name.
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

  private final ToolSelector selector;
  private final List<Source> sources;
  private final int toolLimit;
  private final boolean searchTools;
  private final Delivery delivery;

  /** Keyed weakly by the instance of the invocation's id, so an entry ends with its invocation. */
  private final Cache<UUID, ToolLoop> loops =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  private SelectingToolProvider(Builder builder) {
    selector = builder.selector;
    sources = List.copyOf(builder.sources);
    toolLimit = builder.toolLimit;
    searchTools = builder.searchTools;
    delivery = new Delivery(selector, toolLimit, builder.fixedList, builder.model);
  }

  /**
   * Starts a provider that selects with this selector.
   *
   * @throws IllegalStateException before LangChain4j 1.11
   */
  public static Builder builder(ToolSelector selector) {
    Feature.TOOL_PROVIDERS.require("SelectingToolProvider");
    return new Builder(Objects.requireNonNull(selector, "selector must not be null"));
  }

  @Override
  public ToolProviderResult provideTools(ToolProviderRequest request) {
    Objects.requireNonNull(request, "request must not be null");
    UUID invocation = request.invocationContext().invocationId();
    ToolLoop loop =
        invocation == null ? newLoop(request) : loops.get(invocation, id -> newLoop(request));
    return ProvidedTool.result(loop.next(request));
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
   * <p>An admitted tool runs, and is sent from the next step on. An excluded one does not run, and
   * the model is told so. An unknown name gets the nearest admitted names. The selector's listeners
   * and learning get the miss once. With another strategy, a missed tool is reported and sent on
   * the next step, and an unknown name is not reported.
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
    Objects.requireNonNull(call, "call must not be null");
    // Marked internal, but LangChain4j tells the strategy in no other way whose call this is.
    UUID invocation =
        Feature.CURRENT_INVOCATION.isPresent() ? CurrentInvocation.invocationId() : null;
    ToolLoop loop = invocation == null ? null : loops.getIfPresent(invocation);
    return loop == null
        ? ToolExecutionResultMessage.from(call, UnsentTools.notRun())
        : loop.answerMiss(call);
  }

  private ToolLoop newLoop(ToolProviderRequest request) {
    return new ToolLoop(
        selector,
        toolLimit,
        searchTools,
        delivery,
        new ToolSources(sources, request.invocationContext()));
  }

  /** Collects the tools to select among, which are sent in the order added. Not thread-safe. */
  public static final class Builder {
    private final ToolSelector selector;
    private final List<Source> sources = new ArrayList<>();
    private int toolLimit = OPENAI_LIMIT;
    private boolean searchTools;
    private boolean fixedList;
    private String model = "";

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
      sources.add(Source.of(Objects.requireNonNull(provider, "provider must not be null")));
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
      Objects.requireNonNull(objectsWithTools, "objectsWithTools must not be null");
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
      for (Object object :
          Objects.requireNonNull(objectsWithTools, "objectsWithTools must not be null")) {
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
      if (tools < 1) {
        throw new IllegalArgumentException("toolLimit must be 1 or more, but is " + tools);
      }
      toolLimit = tools;
      return this;
    }

    /**
     * Sets whether the model is also sent {@code search_tools}, with which it asks for more tools.
     * What it finds is sent from the next step on. It takes one place of the {@link #toolLimit}.
     *
     * <p>A search finds the best five admitted tools that the model lacks, and what the selector
     * adds to them: ten at most, and none at the limit. They stay for as long as the chat memory
     * holds the search.
     *
     * @param offer false by default; if true, no other tool may have that name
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
     * thinking: the selection for its first user message, {@code search_tools}, which returns other
     * tools' schemas, and {@code call_tool}, which checks a call of one and runs it.
     *
     * <p>A conversation is known by its service and {@code @MemoryId}, or else by its first message
     * and its tools. The first selection, or its fallback, is remembered under up to three of
     * 30,000 keys, and the least recently used are dropped. {@link #searchTools} has no effect
     * beside this.
     *
     * <p>Keep {@link SelectingToolProvider#answerMiss} as the service's strategy, since a model may
     * call a tool that it found by that tool's own name. A tool that runs through {@code call_tool}
     * gets the invocation's context, and its result goes to the model whatever its return
     * behaviour. The service's listeners and its {@code beforeToolExecution} see the call as {@code
     * call_tool}, so a check by tool name belongs in the tool's executor.
     *
     * @param fix false by default; if true, no other tool may have either name, and the two take
     *     places of the {@link #toolLimit}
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
     * Names the model, in place of the name that a request shows. One that binds its thinking to
     * the tool list gets all admitted tools, unless the list is {@linkplain #fixedList fixed}.
     *
     * @param name as its maker's API takes it
     * @throws IllegalArgumentException if it is blank
     */
    public Builder model(String name) {
      if (Objects.requireNonNull(name, "model must not be null").isBlank()) {
        throw new IllegalArgumentException("model must not be blank");
      }
      model = name;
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
