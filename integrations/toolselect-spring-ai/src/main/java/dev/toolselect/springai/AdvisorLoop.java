package dev.toolselect.springai;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.ToolLoop;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.springai.AnsweringToolCallback.Definition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.ToolCallback;

/**
 * The tools of one call of a {@code ChatClient}.
 *
 * <p>Spring AI's loop runs calls with the list that it had at its start, and throws at a name that
 * is not in it. So the loop gets every tool, each behind a guard, plus placeholder ("spare") tools
 * that are renamed to match any name the model makes up. The model gets only each step's selection
 * from that list.
 */
final class AdvisorLoop {
  static final String SELECTION = "toolselect.selection";

  /** The most unknown names that one message of the model's may call. */
  private static final int SPARES = 32;

  private static final List<String> SPARE_NAMES =
      IntStream.range(0, SPARES).mapToObj(i -> "toolselect_spare_" + i).toList();
  private final Delivery delivery;
  private ToolLoop loop;
  private final List<OfferedTool> offered;
  private final PromptTurnReader run;

  private Selection<ToolCallback> selection = Selection.<ToolCallback>builder(List.of()).build();
  private boolean started;

  /** The loop's list by name, which other advisors may have changed. */
  private final Map<String, ToolCallback> listed = new HashMap<>();

  /** The names that the model's latest message calls. */
  private Set<String> called = Set.of();

  /** The names that the spare tools have taken, in their order. */
  private List<String> unknown = List.of();

  AdvisorLoop(Delivery delivery, List<OfferedTool> offered, PromptTurnReader run) {
    this.delivery = delivery;
    loop = new ToolLoop(delivery, ToolLoop.Control.STEPS);
    this.offered = offered;
    this.run = run;
  }

  /** Selects once, for a request whose tool loop, if it has one, does not pass through advisors. */
  synchronized ChatClientRequest only(ChatClientRequest request) {
    boolean runsTools = SpringAiVersion.modelRunsTools(options(request));
    loop = new ToolLoop(delivery, runsTools ? ToolLoop.Control.CALLS : ToolLoop.Control.LIST);
    // Here call_tool runs a tool itself, and so cannot end the loop with that tool's result.
    select(
        offered,
        offered.stream().filter(tool -> tool.own().getToolMetadata().returnDirect()).toList());
    offered.forEach(
        tool -> listed.putIfAbsent(tool.sentName(), runsTools ? reporting(tool) : tool.sent()));
    List<ToolCallback> tools = ownTools();
    loop.sent().forEach(name -> tools.add(listed.get(name)));
    return with(request, tools);
  }

  /** Selects for the first step, and returns the request for the tool loop. */
  synchronized ChatClientRequest start(ChatClientRequest request) {
    select(offered, List.of());
    List<ToolCallback> all = ownTools();
    for (OfferedTool tool : offered) {
      all.add(
          new GuardedToolCallback(
              tool.own().getToolMetadata().returnDirect() ? reporting(tool) : tool.sent(),
              () -> refusal(tool.sentName())));
    }
    IntStream.range(0, SPARES).mapToObj(this::spare).forEach(all::add);
    return with(request, all);
  }

  /** Returns a step's request with only the tools that the model is to get. */
  synchronized ChatClientRequest before(ChatClientRequest request) {
    called = Set.of();
    unknown = List.of();
    List<ToolCallback> tools =
        new ArrayList<>(requireNonNullElse(options(request).getToolCallbacks(), List.of()));
    tools.removeIf(tool -> SPARE_NAMES.contains(name(tool)));
    listed.clear();
    tools.forEach(tool -> listed.putIfAbsent(name(tool), tool));
    List<OfferedTool> left =
        offered.stream().filter(tool -> listed.containsKey(tool.sentName())).toList();
    List<Message> prompt = request.prompt().getInstructions();
    if (started
        && !prompt.isEmpty()
        && prompt.get(prompt.size() - 1) instanceof ToolResponseMessage results) {
      run.add(results);
    }
    if (started || left.size() < offered.size()) {
      select(left, List.of());
    }
    started = true;
    Set<String> own = left.stream().map(OfferedTool::sentName).collect(Collectors.toSet());
    tools.removeIf(tool -> own.contains(name(tool)));
    loop.sent().stream().filter(own::contains).map(listed::get).forEach(tools::add);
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

  /** Wraps a tool so that its call is reported at once, as no later step will show it. */
  private ToolCallback reporting(OfferedTool tool) {
    ToolLoop running = loop;
    return delivery.observes()
        ? new ReportingToolCallback(tool.sent(), result -> running.ran(tool.sentName(), result))
        : tool.sent();
  }

  synchronized ToolLoop loop() {
    return loop;
  }

  private List<ToolCallback> ownTools() {
    List<ToolCallback> tools = new ArrayList<>();
    for (ToolDefinition tool : loop.ownTools()) {
      Definition definition = Definition.of(tool);
      ToolLoop answering = loop;
      tools.add(
          new AnsweringToolCallback(
              () -> definition,
              tool.name().equals(MetaTools.SEARCH)
                  ? (arguments, context) -> answering.search(arguments)
                  : this::call));
    }
    return tools;
  }

  private void select(List<OfferedTool> tools, List<OfferedTool> pinned) {
    Map<String, ToolDefinition> definitions = new LinkedHashMap<>();
    Map<String, ToolCallback> own = new HashMap<>();
    for (OfferedTool tool : tools) {
      definitions.putIfAbsent(tool.sentName(), tool.definition());
      own.putIfAbsent(tool.definition().name(), tool.own());
    }
    offered.forEach(tool -> own.putIfAbsent(tool.definition().name(), tool.own()));
    selection =
        loop.next(run.context(pinned), run.read(), definitions)
            .map(tool -> requireNonNull(own.get(tool.name())));
  }

  /** Returns why a tool must not run. It is called as the tool runs, on a thread that may block. */
  private synchronized Optional<String> refusal(String name) {
    // If the model did not call this name, other code is asking, so no miss is reported.
    return called.contains(name) || loop.knows(name)
        ? loop.refusal(name)
        : Optional.of(ToolLoop.NOT_RUN);
  }

  /** Answers a call of {@code call_tool} that was not turned into that of its tool. */
  private String call(String arguments, @Nullable ToolContext context) {
    MetaTools.Call call;
    ToolCallback tool;
    synchronized (this) {
      call = loop.call(arguments);
      tool = listed.get(call.name());
    }
    return call.mayRun() ? requireNonNull(tool).call(call.arguments(), context) : call.refusal();
  }

  private ToolCallback spare(int index) {
    return new AnsweringToolCallback(
        () -> new Definition(spareName(index), "Answers a call of an unknown tool.", "{}"),
        (arguments, context) -> refusal(spareName(index)).orElse(ToolLoop.NOT_RUN));
  }

  private synchronized String spareName(int index) {
    return (index < unknown.size() ? unknown : SPARE_NAMES).get(index);
  }

  private ChatClientRequest with(ChatClientRequest request, List<ToolCallback> tools) {
    ChatOptions changed = SpringAiVersion.withTools(options(request), tools);
    return ChatClientRequest.builder()
        .prompt(new Prompt(request.prompt().getInstructions(), changed))
        .context(request.context())
        .context(SELECTION, selection)
        .build();
  }

  private static ToolCallingChatOptions options(ChatClientRequest request) {
    return (ToolCallingChatOptions) requireNonNull(request.prompt().getOptions());
  }

  private static String name(ToolCallback tool) {
    return tool.getToolDefinition().name();
  }
}
