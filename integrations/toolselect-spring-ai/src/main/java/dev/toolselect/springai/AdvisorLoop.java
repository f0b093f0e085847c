package dev.toolselect.springai;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.SteadyList;
import dev.toolselect.core.adapter.UnsentTools;
import dev.toolselect.core.request.Turn;
import dev.toolselect.springai.AnsweringToolCallback.Definition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.ToolCallback;

/**
 * The tools of one call of a {@code ChatClient}.
 *
 * <p>Spring AI's loop runs calls with the list that it had at its start, and throws at a name that
 * is not in it. So the loop gets every tool, each behind a guard, and spare tools that take the
 * names which the model makes up. The model gets only each step's selection from that list.
 */
final class AdvisorLoop {
  static final String SELECTION = "toolselect.selection";

  /** The most unknown names that one message of the model's may call. */
  private static final int SPARES = 32;

  private static final List<String> SPARE_NAMES =
      IntStream.range(0, SPARES).mapToObj(i -> "toolselect_spare_" + i).toList();
  private static final Definition SEARCH = Definition.of(ToolSearch.definition());
  private static final Definition FIXED_SEARCH = Definition.of(SteadyList.SEARCH);

  private final ToolSelector selector;
  private final int toolLimit;
  private final boolean searchTools;
  private final Delivery delivery;
  private final List<OfferedTool> offered;
  private final PromptTurnReader run;
  private final UnsentTools unsent;
  private @Nullable Step step;
  private boolean started;

  /** The list of every step, unless each selects its own. */
  private @Nullable SteadyList steady;

  /** The tools that {@code call_tool} has judged in this step, which their guards let pass. */
  private final Set<String> cleared = new HashSet<>();

  /** The loop's list by name, which other advisors may have changed. */
  private final Map<String, ToolCallback> listed = new HashMap<>();

  /** The names that the model's latest message calls. */
  private Set<String> called = Set.of();

  /** The names that the spare tools have taken, in their order. */
  private List<String> unknown = List.of();

  /** One model call. Names are those that the model knows. */
  private record Step(
      Turn turn,
      Map<String, ToolDefinition> tools,
      Selection<OfferedTool> selection,
      Set<String> sent,
      Map<String, Optional<String>> refusals) {}

  AdvisorLoop(
      ToolSelector selector,
      int toolLimit,
      boolean searchTools,
      Delivery delivery,
      List<OfferedTool> offered,
      PromptTurnReader run) {
    this.selector = selector;
    this.toolLimit = toolLimit;
    this.searchTools = searchTools;
    this.delivery = delivery;
    this.offered = offered;
    this.run = run;
    unsent = new UnsentTools(selector);
  }

  /** Narrows a request whose steps, if it has any, are out of an advisor's sight. */
  synchronized ChatClientRequest only(ChatClientRequest request) {
    boolean runsTools = SpringAiVersion.modelRunsTools(options(request));
    steady = delivery.plan(run.context(), run.read(false).build(), byName(offered), runsTools);
    step = select(offered, toolLimit);
    List<ToolCallback> tools = new ArrayList<>();
    if (steady != null && steady.isFixed()) {
      tools.addAll(fixedListTools());
      offered.forEach(tool -> listed.putIfAbsent(tool.sentName(), tool.sent()));
    }
    step.selection().tools().forEach(tool -> tools.add(tool.sent()));
    return with(request, tools);
  }

  /** Selects for the first step, and returns the request for the tool loop. */
  synchronized ChatClientRequest start(ChatClientRequest request) {
    List<ToolCallback> all = new ArrayList<>();
    steady = delivery.plan(run.context(), run.read(false).build(), byName(offered), true);
    if (steady != null && steady.isFixed()) {
      all.addAll(fixedListTools());
    } else if (steady == null && searchTools) {
      UnsentTools.checkSearchName(byName(offered).keySet());
      all.add(new AnsweringToolCallback(() -> SEARCH, this::search));
    }
    for (OfferedTool tool : offered) {
      all.add(new GuardedToolCallback(tool.sent(), () -> refusal(tool.sentName())));
    }
    IntStream.range(0, SPARES).mapToObj(this::spare).forEach(all::add);
    step = select(offered, room());
    return with(request, all);
  }

  /** Returns a step's request as the model is to get it. */
  synchronized ChatClientRequest before(ChatClientRequest request) {
    called = Set.of();
    unknown = List.of();
    List<ToolCallback> tools =
        new ArrayList<>(requireNonNullElse(options(request).getToolCallbacks(), List.of()));
    tools.removeIf(tool -> SPARE_NAMES.contains(name(tool)));
    cleared.clear();
    listed.clear();
    tools.forEach(tool -> listed.putIfAbsent(name(tool), tool));
    List<OfferedTool> left =
        offered.stream().filter(tool -> listed.containsKey(tool.sentName())).toList();
    if (started) {
      List<Message> prompt = request.prompt().getInstructions();
      if (!prompt.isEmpty()
          && prompt.get(prompt.size() - 1) instanceof ToolResponseMessage results) {
        run.add(results);
      }
    }
    if (started && isHeld()) {
      Step last = step();
      step = new Step(last.turn(), last.tools(), last.selection(), last.sent(), new HashMap<>());
    } else if (started || left.size() < offered.size()) {
      step = select(left, room());
    }
    started = true;
    Step now = step();
    tools.removeIf(tool -> now.tools().containsKey(name(tool)) && !now.sent().contains(name(tool)));
    return with(request, tools);
  }

  /** Notes the model's answer, before the loop runs its calls. */
  synchronized void after(ChatClientResponse response) {
    ChatResponse answer = response.chatResponse();
    Set<String> names = new LinkedHashSet<>();
    for (Generation result : answer == null ? List.<Generation>of() : answer.getResults()) {
      AssistantMessage message = result.getOutput();
      run.add(message);
      message.getToolCalls().forEach(call -> names.add(call.name()));
      if (message.hasToolCalls()) {
        break; // The loop runs the calls of one generation only.
      }
    }
    called = names;
    unknown = names.stream().filter(name -> !listed.containsKey(name)).toList();
  }

  private List<ToolCallback> fixedListTools() {
    return List.of(
        new AnsweringToolCallback(() -> FIXED_SEARCH, this::search), new CallingToolCallback(this));
  }

  private Step select(List<OfferedTool> tools, int limit) {
    Turn.Builder next = run.read(searchTools).toolLimit(limit);
    unsent.promised().forEach(next::kept);
    Turn turn = next.build();
    Selection<OfferedTool> selection =
        steady == null
            ? turn.select(selector, tools, OfferedTool::definition)
            : steady.select(tools, OfferedTool::definition, run.context().forced());
    return new Step(
        turn, byName(tools), selection, byName(selection.tools()).keySet(), new HashMap<>());
  }

  /** Judges when the loop comes to the call, so on a thread that may block. */
  private synchronized Optional<String> refusal(String name) {
    Step now = step();
    if (now.sent().contains(name) || cleared.contains(name)) {
      return Optional.empty();
    }
    if (!called.contains(name)) {
      return Optional.of(UnsentTools.notRun()); // No miss: it is not the model that asks.
    }
    return now.refusals()
        .computeIfAbsent(name, missed -> unsent.refusal(missed, now.turn(), now.tools()));
  }

  private synchronized String search(String arguments) {
    return steady == null
        ? unsent.search(arguments, step().tools(), step().sent(), isHeld() ? 0 : room())
        : steady.search(arguments, step().tools(), step().sent());
  }

  /** Answers {@code call_tool}. The tool runs outside the lock, as other advisors have left it. */
  String call(String arguments, BiFunction<ToolCallback, String, String> runner) {
    SteadyList list;
    Step now;
    synchronized (this) {
      list = requireNonNull(steady);
      now = step();
    }
    return list.call(
        arguments,
        now.tools(),
        (name, checked) -> runner.apply(clear(name), checked),
        refusal -> refusal);
  }

  private synchronized ToolCallback clear(String name) {
    cleared.add(name);
    return requireNonNull(listed.get(name));
  }

  /** Returns whether the model has bound its thinking to a selection, which then has to stay. */
  private boolean isHeld() {
    return steady == null && delivery.binds(run.context());
  }

  private ToolCallback spare(int index) {
    return new AnsweringToolCallback(
        () -> new Definition(spareName(index), "Answers a call of an unknown tool.", "{}"),
        arguments -> refusal(spareName(index)).orElse(UnsentTools.notRun()));
  }

  private synchronized String spareName(int index) {
    return (index < unknown.size() ? unknown : SPARE_NAMES).get(index);
  }

  private ChatClientRequest with(ChatClientRequest request, List<ToolCallback> tools) {
    ChatOptions changed = SpringAiVersion.withTools(options(request), tools);
    return ChatClientRequest.builder()
        .prompt(new Prompt(request.prompt().getInstructions(), changed))
        .context(request.context())
        .context(SELECTION, step().selection().map(OfferedTool::own))
        .build();
  }

  private Step step() {
    return requireNonNull(step);
  }

  private int room() {
    return searchTools ? toolLimit - 1 : toolLimit;
  }

  private static ToolCallingChatOptions options(ChatClientRequest request) {
    return (ToolCallingChatOptions) requireNonNull(request.prompt().getOptions());
  }

  private static Map<String, ToolDefinition> byName(List<OfferedTool> tools) {
    Map<String, ToolDefinition> byName = new LinkedHashMap<>();
    tools.forEach(tool -> byName.putIfAbsent(tool.sentName(), tool.definition()));
    return byName;
  }

  private static String name(ToolCallback tool) {
    return tool.getToolDefinition().name();
  }
}
