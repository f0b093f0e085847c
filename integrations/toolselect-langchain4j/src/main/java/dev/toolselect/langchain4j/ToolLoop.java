package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.SteadyList;
import dev.toolselect.core.adapter.UnsentTools;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.request.Turn;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tools of one call of an AI service. LangChain4j asks before each model request and only ever
 * adds to what it has sent, so each selection adds what is new, as far as the limit allows. Names
 * here are those that the model knows.
 */
final class ToolLoop {
  private static final Logger LOG = LoggerFactory.getLogger(ToolLoop.class);

  private final ToolSelector selector;
  private final int toolLimit;
  private final boolean searchTools;
  private final Delivery delivery;
  private final ToolSources sources;
  private final UnsentTools unsent;
  private final Set<String> seen = new HashSet<>();
  private final Set<String> sent = new HashSet<>();
  private boolean started;
  private boolean planned;

  /** The list of every step, unless each selects its own. */
  private @Nullable SteadyList steady;

  /** Whether the model has bound its thinking to a selection, which then has to stay. */
  private boolean held;

  // Of the latest step.
  private final Map<String, ProvidedTool> tools = new LinkedHashMap<>();
  private final Map<String, ToolDefinition> definitions = new LinkedHashMap<>();
  private final Map<String, Optional<String>> refusals = new HashMap<>();
  private Turn turn = Turn.builder().build();

  ToolLoop(
      ToolSelector selector,
      int toolLimit,
      boolean searchTools,
      Delivery delivery,
      ToolSources sources) {
    this.selector = selector;
    this.toolLimit = searchTools ? toolLimit - 1 : toolLimit;
    this.searchTools = searchTools;
    this.delivery = delivery;
    this.sources = sources;
    unsent = new UnsentTools(selector);
  }

  /** Returns the tools for the next model request. */
  synchronized List<ProvidedTool> next(ToolProviderRequest request) {
    List<ProvidedTool> offered = sources.tools(request);
    Turn.Builder next = TurnReader.read(request, offered, searchTools).toolLimit(toolLimit);
    if (started) {
      addUnreportedMisses(request, next);
    }
    offer(offered);
    if (started) {
      keepUnlocked(next);
    }
    unsent.promised().forEach(next::kept);
    turn = next.build();
    seen.addAll(tools.keySet());
    started = true;
    if (offered.isEmpty()) {
      return List.of();
    }
    Delivery.Context context = TurnReader.context(request, offered);
    if (!planned) {
      // Without the messages, a conversation's first one is not known, so no list can be fixed.
      steady = delivery.plan(context, turn, definitions, Feature.STEPS.isPresent());
      planned = true;
    }
    held = steady == null && delivery.binds(context);
    if (steady != null) {
      steady
          .select(List.copyOf(definitions.values()), tool -> tool, context.forced())
          .tools()
          .forEach(tool -> sent.add(ToolNames.legal(tool.name())));
    } else if (!held) {
      select();
    }

    List<ProvidedTool> kept = new ArrayList<>();
    if (steady != null && steady.isFixed()) {
      kept.add(SearchTool.answeredBy(SearchTool.OF_FIXED_LIST, this::search));
      kept.add(CallTool.of(this));
    } else if (steady == null && searchTools) {
      UnsentTools.checkSearchName(tools.keySet());
      kept.add(SearchTool.answeredBy(SearchTool.SPECIFICATION, this::search));
    }
    tools.entrySet().stream()
        .filter(tool -> sent.contains(tool.getKey()))
        .forEach(tool -> kept.add(RenamedTool.ifIllegal(tool.getValue())));
    return kept;
  }

  /** Answers a call of a tool that was not sent. The tool runs outside the lock. */
  ToolExecutionResultMessage answerMiss(ToolExecutionRequest call) {
    String name = Objects.requireNonNullElse(call.name(), "");
    ProvidedTool tool;
    synchronized (this) {
      Optional<String> refusal =
          refusals.computeIfAbsent(name, missed -> unsent.refusal(missed, turn, definitions));
      if (refusal.isPresent()) {
        return ToolExecutionResultMessage.from(call, refusal.get());
      }
      tool = Objects.requireNonNull(tools.get(name));
      // Only a tool that LangChain4j knows can end the loop with its result.
      if (tool.returnBehavior() != ReturnBehavior.TO_LLM && room() > 0) {
        return ToolExecutionResultMessage.from(call, UnsentTools.callAgain(name));
      }
    }
    return run(tool, call);
  }

  private ToolExecutionResultMessage run(ProvidedTool tool, ToolExecutionRequest call) {
    ToolExecutionResultMessage.Builder answer =
        ToolExecutionResultMessage.builder().id(call.id()).toolName(call.name());
    try {
      ToolExecutionResult result =
          RenamedTool.ifIllegal(tool).executor().executeWithContext(call, sources.context());
      // LangChain4j takes nothing but one text from the strategy.
      answer.text(TurnReader.text(result.resultContents().stream())).isError(result.isError());
    } catch (RuntimeException e) {
      // The service's error handlers are out of reach, and they may keep the message from the
      // model.
      LOG.warn("The tool {}, called unsent, threw {}", call.name(), e.getClass().getName());
      answer.text(UnsentTools.failed(call.name())).isError(true);
    }
    return answer.build();
  }

  private synchronized String search(String arguments) {
    return steady == null
        ? unsent.search(arguments, definitions, sent, room())
        : steady.search(arguments, definitions, sent);
  }

  /** Answers {@code call_tool}. The tool runs outside the lock, and sees its own name. */
  <R> R call(
      ToolExecutionRequest call,
      BiFunction<ToolExecutor, ToolExecutionRequest, R> run,
      Function<String, R> refuse) {
    Supplier<R> answer;
    synchronized (this) {
      answer =
          Objects.requireNonNull(steady)
              .<Supplier<R>>call(
                  Objects.requireNonNullElse(call.arguments(), ""),
                  definitions,
                  (name, arguments) -> {
                    ProvidedTool tool = Objects.requireNonNull(tools.get(name));
                    ToolExecutionRequest checked =
                        call.toBuilder().name(tool.name()).arguments(arguments).build();
                    return () -> run.apply(tool.executor(), checked);
                  },
                  refusal -> () -> refuse.apply(refusal));
    }
    return answer.get();
  }

  /** Where the application's own strategy answered a miss, only the messages tell of it. */
  private void addUnreportedMisses(ToolProviderRequest request, Turn.Builder next) {
    TurnReader.latestCalls(TurnReader.messages(request)).stream()
        .distinct()
        .filter(name -> !sent.contains(name) && !refusals.containsKey(name))
        .map(tools::get)
        .filter(Objects::nonNull)
        .forEach(tool -> next.missed(tool.name()));
  }

  private void offer(List<ProvidedTool> offered) {
    tools.clear();
    definitions.clear();
    refusals.clear();
    for (ProvidedTool tool : offered) {
      String name = ToolNames.legal(tool.name());
      tools.put(name, tool);
      definitions.put(name, SpecificationConverter.of(tool.specification(), tool.declaration()));
    }
  }

  /** A tool that appears later was unlocked by a call, and the run may not describe it. */
  private void keepUnlocked(Turn.Builder next) {
    List<String> unlocked =
        tools.entrySet().stream()
            .filter(tool -> !seen.contains(tool.getKey()))
            .map(tool -> tool.getValue().name())
            .toList();
    if (unlocked.size() <= room()) {
      unlocked.forEach(next::kept);
    }
  }

  private void select() {
    Comparator<SelectedTool<ToolDefinition>> mostNeededFirst =
        Comparator.<SelectedTool<ToolDefinition>, Boolean>comparing(this::isAskedFor)
            .thenComparingDouble(SelectedTool::score)
            .reversed();
    List<String> added =
        turn.select(selector, definitions.values(), tool -> tool).details().stream()
            .sorted(mostNeededFirst)
            .map(tool -> ToolNames.legal(tool.name()))
            .filter(name -> !sent.contains(name))
            .limit(room())
            .toList();
    sent.addAll(added);
  }

  private boolean isAskedFor(SelectedTool<ToolDefinition> tool) {
    return tool.reason() == Reason.PINNED
        || tool.reason() == Reason.MISSED
        || unsent.promised().contains(tool.name());
  }

  private int room() {
    return steady != null || held ? 0 : toolLimit - sent.size();
  }
}
