package dev.toolselect.langchain4j;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.langchain4j.agent.tool.CompensateFor;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.internal.CurrentInvocation;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.langchain4j.service.tool.ToolService;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.UnsentTools;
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
 */
public final class SelectingToolProvider implements ToolProvider {
  private static final int OPENAI_LIMIT = 128;

  private final ToolSelector selector;
  private final List<ToolProvider> sources;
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

  /** Starts a provider that selects with this selector. */
  public static Builder builder(ToolSelector selector) {
    return new Builder(Objects.requireNonNull(selector, "selector must not be null"));
  }

  @Override
  public ToolProviderResult provideTools(ToolProviderRequest request) {
    Objects.requireNonNull(request, "request must not be null");
    UUID invocation = request.invocationContext().invocationId();
    ToolLoop loop =
        invocation == null ? newLoop(request) : loops.get(invocation, id -> newLoop(request));
    return new ToolProviderResult(loop.next(request));
  }

  /** Returns true, so that LangChain4j asks before each model request. */
  @Override
  public boolean isDynamic() {
    return true;
  }

  /**
   * Answers a call of a tool that was not sent. Pass it to the AI service's {@code
   * hallucinatedToolNameStrategy}; without that, LangChain4j throws on such a call.
   *
   * <p>An admitted tool runs, and is sent from the next step on. An excluded one does not run, and
   * the model is told so. An unknown name gets the nearest admitted names. The selector's listeners
   * and learning get the miss once.
   */
  public ToolExecutionResultMessage answerMiss(ToolExecutionRequest call) {
    Objects.requireNonNull(call, "call must not be null");
    // Marked internal, but LangChain4j tells the strategy in no other way whose call this is.
    UUID invocation = CurrentInvocation.invocationId();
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
    private final List<ToolProvider> sources = new ArrayList<>();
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
      sources.add(Objects.requireNonNull(provider, "provider must not be null"));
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
      List<AiServiceTool> tools = new ArrayList<>();
      for (Object object :
          Objects.requireNonNull(objectsWithTools, "objectsWithTools must not be null")) {
        Objects.requireNonNull(object, "objectsWithTools must not hold null");
        refuseCompensation(object.getClass());
        // Marked internal, but the only way to get the very tools that AiServices.tools would.
        tools.addAll(ToolService.findTools(object));
      }
      ToolProviderResult result = new ToolProviderResult(tools);
      return toolProvider(request -> result);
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
     * @param offer false by default; if true, no other tool may have that name
     */
    public Builder searchTools(boolean offer) {
      searchTools = offer;
      return this;
    }

    /**
     * Sets whether a conversation keeps one tool list, and so its prompt cache and the model's
     * thinking: the selection for its first user message, {@code search_tools}, which returns other
     * tools' schemas, and {@code call_tool}, which checks a call of one and runs it.
     *
     * @param fix false by default; if true, no other tool may have either name, and the two take
     *     places of the {@link #toolLimit}
     */
    public Builder fixedList(boolean fix) {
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
