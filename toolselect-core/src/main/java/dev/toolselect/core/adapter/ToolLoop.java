package dev.toolselect.core.adapter;

import dev.toolselect.api.Message;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.delivery.CallersSelector;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.delivery.SteadyList;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.request.Turn;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Nearest;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tools of one call of a framework's client, from its first request to the model to its last.
 * Tools go by the names that the model knows. Thread-safe.
 */
public final class ToolLoop {

  /** The answer for a call that cannot be judged. */
  public static final String NOT_RUN = "That tool was not run. Use one of the tools that you have.";

  private static final int NEAREST = 3;

  /** What the framework lets an adapter do. */
  public enum Control {
    /** It only sets the list, and somebody else runs the tools. */
    LIST,
    /** It also answers calls of its own tools, but sees no further request. */
    CALLS,
    /** It is asked before each request too, and can add to the list. */
    ADDITIONS,
    /** It sets the list of each request. */
    STEPS
  }

  private final Delivery delivery;
  private final ToolSelector selector;
  private SelectionRequest caller = SelectionRequest.of("");

  /** In shadow mode, a second loop that selects as if its choices were sent to the model. */
  private final @Nullable ToolLoop twin;

  /** The own names of the tools that a search has added. */
  private final Set<String> found = new HashSet<>();

  private List<Message> observed = List.of();

  private final Control control;

  /** The own names of the tools that the model was told of, which later steps keep. */
  private final Set<String> promised = new LinkedHashSet<>();

  private final Set<String> unlocked = new LinkedHashSet<>();
  private final Set<String> sent = new LinkedHashSet<>();
  private final Map<String, Optional<String>> refusals = new HashMap<>();
  private Map<String, ToolDefinition> tools = Map.of();
  private Turn turn = Turn.builder().build();
  private Delivery.@Nullable Plan plan;
  private @Nullable Selection<ToolDefinition> selection;

  /** Whether the model has bound its thinking to a step's selection, which then has to stay. */
  private boolean held;

  public ToolLoop(Delivery delivery, Control control) {
    this(delivery, control, delivery.shadow == null ? null : new ToolLoop(delivery, control, null));
  }

  private ToolLoop(Delivery delivery, Control control, @Nullable ToolLoop twin) {
    this.delivery = delivery;
    this.twin = twin;
    this.selector = new CallersSelector(delivery.selector, () -> caller);
    this.control = control;
  }

  /** Decides the tools of the next request, and returns the selection that they come from. */
  public synchronized Selection<ToolDefinition> next(
      Delivery.Context request, Turn.Builder run, Map<String, ToolDefinition> offered) {
    caller = CallersSelector.caller(request.conversation(), request.attributes());
    tools = offered;
    refusals.clear();
    ToolLoop shadow = twin;
    if (shadow != null) {
      Objects.requireNonNull(delivery.shadow).add(() -> shadow.next(request, run, offered));
      Set<String> kept = new HashSet<>(request.forced());
      admitted().forEach(tool -> kept.add(tool.name()));
      List<ToolDefinition> all =
          tools.values().stream().filter(tool -> kept.contains(tool.name())).toList();
      plan =
          new Delivery.Plan(
              new SteadyList(List.of(), SelectedTool.Reason.PASSED_THROUGH.name()), null, false);
      sent.clear();
      sent.addAll(sentNames(all.stream().map(ToolDefinition::name)));
      return Selection.builder(
              all.stream()
                  .map(tool -> SelectedTool.of(tool, 0, SelectedTool.Reason.PASSED_THROUGH))
                  .toList())
          .offered(tools.size())
          .build();
    }
    Selection<ToolDefinition> chosen = choose(request, run);
    observe(turn.messages());
    return chosen;
  }

  /** Reports a call that no later request of this loop will show. */
  public synchronized void ran(String name, String result) {
    ToolLoop shadow = twin;
    ToolDefinition tool = tools.get(name);
    if (shadow != null) {
      Objects.requireNonNull(delivery.shadow).add(() -> shadow.ran(name, result));
    } else if (tool != null) {
      observe(
          Stream.concat(
                  observed.stream(),
                  Stream.of(
                      Message.of(Message.Kind.CALL, tool.name()),
                      Message.of(Message.Kind.RESULT, result)))
              .toList());
    }
  }

  private void observe(List<Message> run) {
    if (selector.observes()) {
      observed = run;
      List<String> own =
          sent.stream()
              .map(tools::get)
              .filter(Objects::nonNull)
              .map(ToolDefinition::name)
              .filter(name -> !found.contains(name))
              .toList();
      selector.observe(SelectionRequest.forRun(run).build(), tools.values(), own);
    }
  }

  /** Returns the tools that this loop's caller may use. */
  public synchronized List<ToolDefinition> admitted() {
    return selector.admitted(tools.values());
  }

  private Selection<ToolDefinition> choose(Delivery.Context request, Turn.Builder run) {
    Selection<ToolDefinition> before = selection;
    promised.addAll(unlocked);
    promised.forEach(run::kept);
    turn = run.toolLimit(limit()).build();
    if (before == null) {
      plan = delivery.plan(selector, request, turn.messages(), tools, control != Control.LIST);
    }
    held = plan == null && delivery.binds(request);
    if (held && before != null) {
      return before;
    }
    if (control != Control.ADDITIONS) {
      sent.clear();
    }
    Delivery.Plan steady = plan;
    if (steady == null) {
      selection = turn.select(selector, tools.values(), tool -> tool);
      // If the list only grows, there may be no room for all of them.
      Set<String> best =
          selection.details().stream()
              .sorted(
                  Comparator.<SelectedTool<?>, Boolean>comparing(this::isAskedFor)
                      .thenComparingDouble(SelectedTool::score)
                      .reversed())
              .filter(tool -> !sent.contains(sentName(tool.name())))
              .limit(limit() - sent.size())
              .map(SelectedTool::name)
              .collect(Collectors.toSet());
      sent.addAll(
          sentNames(selection.tools().stream().map(ToolDefinition::name).filter(best::contains)));
      return selection;
    }
    Selection<ToolDefinition> chosen = before == null ? steady.chosen() : null;
    selection =
        chosen != null
            ? chosen
            : steady.list().select(selector, List.copyOf(tools.values()), Tokens::count);
    Set<String> listed =
        selection.details().stream().map(SelectedTool::name).collect(Collectors.toSet());
    Stream<String> names =
        (steady.list().isWhole()
                ? tools.values().stream().map(ToolDefinition::name)
                : steady.list().names().stream())
            .filter(listed::contains);
    List<String> forced = sentNames(request.forced().stream());
    long room = (long) delivery.toolLimit - ownTools().size() - forced.size();
    for (String name : sentNames(names)) {
      if (forced.contains(name) || room-- > 0) {
        sent.add(name);
      }
    }
    sent.addAll(forced);
    if (!unlocked.isEmpty() && !delivery.binds(request)) {
      sent.addAll(
          sentNames(admitted().stream().map(ToolDefinition::name).filter(unlocked::contains)));
    }
    return selection;
  }

  private boolean isAskedFor(SelectedTool<?> tool) {
    return tool.reason() == SelectedTool.Reason.PINNED
        || tool.reason() == SelectedTool.Reason.MISSED
        || promised.contains(tool.name());
  }

  /**
   * Has the next request also send some tools that have just appeared, if there is room and the
   * model allows it.
   */
  public synchronized void unlock(List<String> names, Map<String, ToolDefinition> offered) {
    if (sent.size() + ownTools().size() + names.size() <= delivery.toolLimit) {
      names.forEach(name -> unlocked.add(Objects.requireNonNull(offered.get(name)).name()));
    }
  }

  /** Returns the tools that go before the application's, and that the adapter answers. */
  public synchronized List<ToolDefinition> ownTools() {
    if (plan != null) {
      return plan.list().isWhole() ? List.of() : MetaTools.STEADY;
    }
    return searches() ? List.of(MetaTools.ADDING_SEARCH) : List.of();
  }

  private boolean searches() {
    return delivery.searchTools
        && delivery.toolLimit > 1
        && control.compareTo(Control.ADDITIONS) >= 0
        && !tools.containsKey(MetaTools.SEARCH);
  }

  private int limit() {
    return delivery.toolLimit - (searches() ? 1 : 0);
  }

  /** Returns the application's tools to send, in their order. */
  public synchronized List<String> sent() {
    return List.copyOf(sent);
  }

  /** Returns how many more tools the model can be sent. */
  public synchronized int room() {
    return plan != null || held ? 0 : limit() - (control == Control.ADDITIONS ? sent.size() : 0);
  }

  /** Returns the entries with which a message carries the steady list to later turns. */
  public synchronized Map<String, Object> mark() {
    return plan != null && plan.lasts() ? Map.of(Delivery.LIST, plan.list().toString()) : Map.of();
  }

  /** Answers a call of {@code search_tools}. */
  public synchronized String search(String arguments) {
    Search search = Search.of(selector, MetaTools.query(arguments).build(), tools, sent);
    if (plan != null) {
      return MetaTools.withSchemas(search, tools);
    }
    List<String> added = search.names().stream().limit(room()).toList();
    added.forEach(this::promise);
    added.forEach(name -> found.add(Objects.requireNonNull(tools.get(name)).name()));
    return MetaTools.withNames(search, added);
  }

  /** Reads a call of {@code call_tool}. A tool that may run is then no miss in this step. */
  public synchronized MetaTools.Call call(String arguments) {
    MetaTools.Call call = MetaTools.call(selector, arguments, tools);
    if (call.mayRun()) {
      refusals.put(call.name(), Optional.empty());
    }
    return call;
  }

  /** Returns whether {@code call_tool} is ours in this loop. */
  public synchronized boolean hasCallTool() {
    return plan != null && !plan.list().isWhole();
  }

  /** Returns whether a tool was sent, or a call of it has been judged in this step. */
  public synchronized boolean knows(String name) {
    return sent.contains(name) || refusals.containsKey(name);
  }

  /** Returns what to tell the model in place of a result, or nothing if the tool may run. */
  public synchronized Optional<String> refusal(String called) {
    return sent.contains(called)
        ? Optional.empty()
        : refusals.computeIfAbsent(called, this::judgeMiss);
  }

  /**
   * Returns the refusal, if any, for a call of a tool that was not sent. It also selects once, so
   * that listeners and learning hear of the miss even if no step follows.
   */
  private Optional<String> judgeMiss(String called) {
    ToolDefinition tool = tools.get(called);
    String own = tool == null ? called : tool.name();
    if (twin == null) {
      selector.select(
          SelectionRequest.forRun(turn.messages()).missed(List.of(own)).build(), tools.values());
    }
    List<String> admitted = admitted().stream().map(ToolDefinition::name).toList();
    if (tool == null) {
      List<String> nearest = sentNames(Nearest.sorted(called, admitted).stream().limit(NEAREST));
      nearest.forEach(this::promise);
      String unknown = "There is no tool named " + Excerpt.quoted(called) + ".";
      return Optional.of(
          nearest.isEmpty()
              ? unknown
              : unknown + " The nearest names: " + String.join(", ", nearest) + ".");
    }
    if (!admitted.contains(own)) {
      return Optional.of(
          "The tool %s is not allowed here, and was not run. Do not call it again."
              .formatted(called));
    }
    promise(called);
    return Optional.empty();
  }

  private void promise(String name) {
    promised.add(Objects.requireNonNull(tools.get(name)).name());
  }

  private List<String> sentNames(Stream<String> ownNames) {
    return ownNames.map(this::sentName).filter(tools::containsKey).toList();
  }

  /** A tool is sent under its own name, or else under the legal form of that. */
  private String sentName(String own) {
    return tools.containsKey(own) ? own : ToolNames.legal(own);
  }
}
