package dev.toolselect.core;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.delivery.CallersSelector;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.delivery.SteadyList;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.rank.Run;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The tools of one chat. By default the first message chooses a list for the whole chat, which
 * keeps a provider's prompt cache and the model's thinking. Send {@link #definitions()}, and pass
 * the model's calls of {@code search_tools} and {@code call_tool} to {@link ToolSearch}. A list
 * that is too small for selecting to pay is sent whole, without those two.
 *
 * <p>Otherwise the list keeps its order and grows at its end. That is so with {@code
 * fixedList(false)}. It is also so if {@link #definitions()} has not been called by the second
 * selection, or if one of your tools has the name of either, since the model then has no way to the
 * other tools.
 *
 * <p>When a growing list would pass its cap, the tools that have been idle longest are dropped,
 * down to half the cap. This cap never drops the tools that the present selection asks for, nor
 * does it hold for a fallback to all tools, which lasts until the next selection. Safe from any
 * thread.
 *
 * <p>The selector's {@code maxTools} and {@code tokenBudget} drop tools in the same way, so set the
 * cap to several times the size of one selection. A tool that is no longer offered or admitted
 * leaves at the next selection. At most 8 misses count in one step.
 *
 * <p>A conversation's memory is bounded. It holds the system prompt, the first and the last 9 user
 * messages with the texts that they answer, the model's last text, 128 calls and 3 results. Of a
 * long text it holds both ends.
 *
 * @param <T> the application's tool type
 */
public final class Conversation<T extends ToolDefinition> {
  /** Several changes of topic fit, at the default of ten tools a turn. */
  private static final int DEFAULT_MAX_TOOLS = 48;

  /** Missed tools pass the caps, so a model must not be able to claim any number. */
  private static final int MAX_MISSED = 8;

  private final ToolSelector selector;
  private final int maxTools;

  /**
   * The default cap limits only a growing list. One that the caller sets limits a fixed one too.
   */
  private final boolean capIsSet;

  private final GrowingList<T> growing;

  /** Null until {@link #fixedList(boolean)} sets it, or the application's use decides it. */
  private @Nullable Boolean fixedList;

  private List<ToolDefinition> metaTools = MetaTools.STEADY;
  private String model = "";
  private List<Message> run = List.of();

  /** The tools that the model has called since the last selection, although it lacked them. */
  private final Set<String> missed = new LinkedHashSet<>();

  private @Nullable SteadyList steady;
  private List<T> offered = List.of();
  private List<T> current = List.of();
  private @Nullable SelectionRequest latest;
  private SelectionRequest caller = SelectionRequest.of("");

  /** Tells this chat from others where the application gives no id. */
  private final String ownId = Long.toHexString(ThreadLocalRandom.current().nextLong());

  /** The tools that a search has added. */
  private final Set<String> found = new HashSet<>();

  private Conversation(
      ToolSelector selector,
      int maxTools,
      boolean capIsSet,
      Map<String, Long> lastWanted,
      long clock) {
    this.capIsSet = capIsSet;
    this.selector = new CallersSelector(Checks.present(selector, "selector"), () -> caller);
    this.maxTools = Checks.atLeast(1, maxTools, "maxTools");
    growing = new GrowingList<>(this.selector, maxTools, lastWanted, clock);
  }

  /**
   * Starts a conversation. A growing list is capped at 48 tools, and the selector sizes a fixed
   * one.
   */
  public static <T extends ToolDefinition> Conversation<T> of(ToolSelector selector) {
    return new Conversation<>(selector, DEFAULT_MAX_TOOLS, false, Map.of(), 0);
  }

  /** Starts a conversation. A cap of several times the selector's {@code topK} works best. */
  public static <T extends ToolDefinition> Conversation<T> of(ToolSelector selector, int maxTools) {
    return new Conversation<>(selector, maxTools, true, Map.of(), 0);
  }

  /**
   * Continues a conversation that was {@linkplain #save saved}, with its settings and its list.
   *
   * @param tools those on offer; one of the list that is missing or excluded leaves it
   * @throws IllegalArgumentException if the text is damaged, or a later release wrote it
   */
  public static <T extends ToolDefinition> Conversation<T> restore(
      ToolSelector selector, String saved, Collection<? extends T> tools) {
    SavedConversation state = SavedConversation.read(Checks.present(saved, "saved"));
    // Version 1 does not store whether the cap was set.
    boolean capIsSet = state.capIsSet() || state.maxTools() != DEFAULT_MAX_TOOLS;
    Conversation<T> chat =
        new Conversation<>(selector, state.maxTools(), capIsSet, state.lastWanted(), state.clock());
    synchronized (chat) {
      chat.fixedList = state.fixedList();
      chat.model = state.model();
      chat.run = state.run();
      chat.missed.addAll(state.missed());
      chat.steady = state.steady();
      chat.metaTools = state.metaTools();
      chat.offered = new ArrayList<>(Checks.present(tools, "tools"));
      chat.current = chat.admitted(state.sent(), chat.offered);
      chat.latest = state.latest();
    }
    return chat;
  }

  /**
   * Returns the state as one line of ASCII, for {@link #restore}. It holds the recent messages in
   * plain form, and neither the tools' definitions nor a request's attributes.
   */
  public synchronized String save() {
    return new SavedConversation(
            maxTools,
            capIsSet,
            fixedList,
            model,
            run,
            List.copyOf(missed),
            names(current),
            steady,
            metaTools,
            growing.lastWanted(),
            growing.clock(),
            latest)
        .write();
  }

  /**
   * Sets whether the first selection is the list for good. A list that grows suits a model without
   * a prompt cache.
   *
   * @param fix if true, no tool may be named {@code search_tools} or {@code call_tool}
   * @throws IllegalStateException if {@link #select} has been called
   */
  public synchronized Conversation<T> fixedList(boolean fix) {
    if (latest != null) {
      throw new IllegalStateException("fixedList must be set before the first select");
    }
    fixedList = fix;
    return this;
  }

  /**
   * Names the model. One that binds its thinking to the tool list gets all admitted tools, with
   * {@link Fallback.Reason#BOUND_THINKING}, unless the list is fixed. Set it before the first
   * selection.
   *
   * @param name as the provider's API takes it
   * @throws IllegalArgumentException if it is blank
   */
  public synchronized Conversation<T> model(String name) {
    model = Checks.notBlank(name, "model");
    return this;
  }

  /**
   * Takes the user's next message, and returns the tools to send from now on. A tool that is no
   * longer offered or admitted leaves the list.
   */
  public synchronized Selection<T> select(String message, Collection<? extends T> tools) {
    return select(SelectionRequest.of(Checks.present(message, "message")), tools);
  }

  /**
   * As {@link #select(String, Collection)}, for the request's query. Its pins, limits and
   * attributes hold for the whole turn. If it has a history or a run, that takes the place of the
   * messages noted so far; the system prompt stays unless it has one.
   */
  public synchronized Selection<T> select(SelectionRequest request, Collection<? extends T> tools) {
    List<T> all = new ArrayList<>(Checks.present(tools, "tools"));
    List<Message> messages = Checks.present(request, "request").messages();
    boolean isWholeRun = messages.stream().filter(each -> each.kind() != Kind.CALL).count() > 1;
    List<Message> soFar =
        isWholeRun ? run.stream().filter(m -> m.kind() == Kind.SYSTEM).toList() : run;
    for (Message message : messages) {
      soFar = with(soFar, message.kind(), message.text());
    }
    request.called().forEach(growing::called);
    return select(soFar, request, all, request.missed());
  }

  /**
   * Selects again within a turn, for the model's next step, with what has been noted since. The
   * list changes as it does for a message, so a fixed one stays. With a growing list, a tool that
   * the model called without having it is {@linkplain SelectionRequest#missed() reported as
   * missed}, and joins the list if admitted.
   *
   * @throws IllegalStateException if {@link #select} has not been called
   */
  public synchronized Selection<T> nextStep() {
    return select(run, latest(), offered, List.copyOf(missed));
  }

  private Selection<T> select(
      List<Message> soFar, SelectionRequest settings, List<T> all, List<String> misses) {
    SelectionRequest.Builder builder = SelectionRequest.forRun(soFar).pinned(settings.pinned());
    caller = settings;
    builder.conversation(settings.conversation());
    settings.attributes().forEach(builder::attribute);
    settings.topK().ifPresent(builder::topK);
    settings.maxTools().ifPresent(builder::maxTools);
    settings.tokenBudget().ifPresent(builder::tokenBudget);
    SelectionRequest request = builder.build();
    if (fixedList == null && (MetaTools.clashWith(names(all)) || (latest != null && !binds()))) {
      fixedList = false;
      steady = null;
    } else if (!Boolean.FALSE.equals(fixedList)) {
      MetaTools.checkNames(names(all));
    }
    if (Boolean.FALSE.equals(fixedList) && binds()) {
      steady = SteadyList.all(Fallback.Reason.BOUND_THINKING);
    }
    Selection<T> selection;
    if (steady != null) {
      selection = steady.select(selector, all, Tokens::count);
    } else if (Boolean.FALSE.equals(fixedList)) {
      selection = growing.select(request, misses, current, all);
    } else {
      selection = choose(request, misses, all);
    }
    latest = request;
    offered = all;
    run = soFar;
    missed.clear();
    current = selection.tools();
    observe();
    return selection;
  }

  /** Shows the selector the run as the model is sent it. */
  private void observe() {
    if (selector.observes()) {
      found.retainAll(names(current));
      selector.observe(
          SelectionRequest.forRun(run).conversation(ownId).build(),
          offered,
          names(current).stream().filter(name -> !found.contains(name)).toList());
    }
  }

  /**
   * Reports the run to the selector if the model is answering a result. With a fixed list there is
   * no selection between two steps, so this answer is the only sign that a request was sent.
   */
  private void beforeAnswer() {
    if (latest != null && !run.isEmpty() && run.get(run.size() - 1).kind() == Kind.RESULT) {
      observe();
    }
  }

  /** Chooses the steady list, and notes it as the start of a growing one. */
  private Selection<T> choose(SelectionRequest request, List<String> misses, List<T> all) {
    SelectionRequest.Builder whole =
        request.toBuilder().purpose(SelectionRequest.Purpose.RUN).missed(misses);
    if (capIsSet) {
      whole.maxTools(Math.min(maxTools, request.maxTools().orElse(maxTools)));
    }
    Selection<T> first = selector.select(whole.build(), all);
    steady = SteadyList.of(first, selector.admitted(all).size());
    growing.remember(first, misses);
    return first;
  }

  private boolean binds() {
    return ModelRules.of(model).bindsTools();
  }

  /** Returns the tools of the latest selection, with what a search has added. */
  public synchronized List<T> tools() {
    return current;
  }

  /**
   * Returns what to send to the model: {@link #tools()}, after {@code search_tools} if some are
   * left out, and after {@code call_tool} too if the list is fixed.
   */
  public synchronized List<ToolDefinition> definitions() {
    List<ToolDefinition> all = new ArrayList<>();
    if (steady != null) {
      fixedList = Objects.requireNonNullElse(fixedList, true);
      all.addAll(steady.isWhole() ? List.of() : metaTools);
    } else if (latest != null && !names(offered).contains(MetaTools.SEARCH)) {
      all.add(MetaTools.ADDING_SEARCH);
    }
    all.addAll(current);
    return List.copyOf(all);
  }

  /**
   * Notes the system prompt, in place of any earlier one. It counts from the next selection on.
   *
   * @param prompt its text
   * @throws NullPointerException if it is null
   */
  public synchronized void system(String prompt) {
    run = with(run, Kind.SYSTEM, Checks.present(prompt, "prompt"));
  }

  /**
   * Notes what the model wrote, to the user or before a call. A reply such as "yes" then gets the
   * tools for what it last offered, and the next step those for what it plans.
   */
  public synchronized void assistant(String message) {
    if (!Excerpt.isBlank(Checks.present(message, "message"))) {
      beforeAnswer();
      run = with(run, Kind.ASSISTANT, message);
    }
  }

  /** Notes that the model called a tool, which is then kept, and among the last to be dropped. */
  public synchronized void called(String toolName) {
    beforeAnswer();
    run = with(run, Kind.CALL, Checks.present(toolName, "toolName"));
    growing.called(toolName);
    if (missed.size() < MAX_MISSED && !toolName.equals(ToolSearch.NAME) && !isSent(toolName)) {
      missed.add(toolName);
    }
  }

  /**
   * Notes what a tool returned. Both ends of the latest few results are kept.
   *
   * @param text its text or JSON, without images or other files
   * @throws NullPointerException if it is null
   */
  public synchronized void result(String text) {
    run = with(run, Kind.RESULT, Checks.present(text, "text"));
  }

  /** Returns a run with one more message. A system prompt takes the place of the last one. */
  private static List<Message> with(List<Message> run, Kind kind, String text) {
    List<Message> all = new ArrayList<>(run);
    if (kind == Kind.SYSTEM) {
      all.removeIf(earlier -> earlier.kind() == Kind.SYSTEM);
    } else if (kind == Kind.USER && !all.isEmpty() && all.get(all.size() - 1).kind() == kind) {
      // Each message opens a turn, also where the application does not report the model's answers.
      all.add(Message.of(Kind.ASSISTANT, ""));
    }
    all.add(kind == Kind.SYSTEM ? 0 : all.size(), Message.of(kind, text));
    return Run.window(all);
  }

  private boolean isSent(String toolName) {
    return current.stream().anyMatch(tool -> tool.name().equals(toolName));
  }

  private SelectionRequest latest() {
    if (latest == null) {
      throw new IllegalStateException("the conversation has no tools yet; call select first");
    }
    return latest;
  }

  /** Answers a call of {@code search_tools}. */
  synchronized String search(String arguments) {
    SelectionRequest turn = latest();
    SelectionRequest.Builder query = MetaTools.query(arguments);

    Search search = Search.of(selector, query.build(), byName(offered), Set.copyOf(names(current)));
    if (steady != null && (fixedList != null || binds())) {
      return MetaTools.withSchemas(search, byName(offered));
    }
    if (!search.names().isEmpty()) {
      fixedList = false;
      steady = null;
      found.addAll(search.names());
      current = growing.with(search.names(), turn, offered);
    }
    return MetaTools.withNames(search, search.names().stream().filter(this::isSent).toList());
  }

  /** Reads a call of {@code call_tool}. */
  synchronized MetaTools.Call call(String arguments) {
    latest();
    return MetaTools.call(selector, arguments, byName(offered));
  }

  /** Returns those of the named tools that are offered and admitted, in the names' order. */
  private List<T> admitted(List<String> names, List<T> all) {
    Map<String, T> admitted = byName(selector.admitted(all));
    return names.stream().filter(admitted::containsKey).map(admitted::get).toList();
  }

  private Map<String, T> byName(List<T> tools) {
    Map<String, T> byName = new LinkedHashMap<>();
    tools.forEach(tool -> byName.put(tool.name(), tool));
    return byName;
  }

  private static List<String> names(List<? extends ToolDefinition> tools) {
    return tools.stream().map(ToolDefinition::name).toList();
  }
}
