package dev.toolselect.core;

import static dev.toolselect.api.Fallback.Reason.UNREADABLE_QUERY;

import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The tools of one chat. The list keeps its order and grows only at its end, so that the model
 * provider's prompt cache stays valid from turn to turn.
 *
 * <p>When the list would pass its cap, the tools that have been idle longest are dropped, down to
 * half the cap, so that this is rare. This cap never drops the tools that the present selection
 * asks for, nor does it hold for a fallback to all tools, which lasts until the next selection.
 * Safe from any thread.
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
  private RecentRun run = RecentRun.EMPTY;

  /** The tools that the model has called since the last selection, although it lacked them. */
  private final Set<String> missed = new LinkedHashSet<>();

  /** The kept tools in the order in which they are sent, each with when it was last wanted. */
  private final Map<String, Long> lastWanted = new LinkedHashMap<>();

  private List<T> offered = List.of();
  private List<T> current = List.of();
  private @Nullable SelectionRequest latest;
  private long clock;

  private Conversation(ToolSelector selector, int maxTools) {
    this.selector = Checks.present(selector, "selector");
    this.maxTools = Checks.atLeast(1, maxTools, "maxTools");
  }

  /** Starts a conversation with a cap of 48 tools. */
  public static <T extends ToolDefinition> Conversation<T> of(ToolSelector selector) {
    return of(selector, DEFAULT_MAX_TOOLS);
  }

  /** Starts a conversation. A cap of several times the selector's {@code topK} works best. */
  public static <T extends ToolDefinition> Conversation<T> of(ToolSelector selector, int maxTools) {
    return new Conversation<>(selector, maxTools);
  }

  /**
   * Takes the user's next message, and returns the tools to send from now on: those of earlier
   * turns in their order, then the new ones. A tool that is no longer offered or admitted leaves
   * the list.
   */
  public synchronized Selection<T> select(String message, Collection<? extends T> tools) {
    List<T> all = new ArrayList<>(Checks.present(tools, "tools"));
    return select(run.with(Kind.USER, Checks.present(message, "message")), all, List.of());
  }

  /**
   * Selects again within a turn, for the model's next step, with what has been noted since. The
   * list changes as it does for a message. A tool that the model called without having it is
   * {@linkplain SelectionRequest#missed() reported as missed}, and joins the list if admitted.
   *
   * @throws IllegalStateException if {@link #select} has not been called
   */
  public synchronized Selection<T> nextStep() {
    latest();
    return select(run, offered, List.copyOf(missed));
  }

  private Selection<T> select(RecentRun soFar, List<T> all, List<String> misses) {
    SelectionRequest request = SelectionRequest.forRun(soFar.messages()).build();
    Selection<T> selection = ask(request.toBuilder().missed(misses), all);
    latest = request;
    offered = all;
    Set<String> wanted = wanted(selection);
    Set<String> lasting = lasting(selection);
    if (lasting.size() > maxTools || anyPushedOut(lasting)) {
      int room = Math.min(maxTools, lasting.size());
      List<String> idle = idleFirst().stream().filter(name -> !wanted.contains(name)).toList();
      int dropped = Math.min(idle.size(), idle.size() + wanted.size() - room / 2);
      if (dropped > 0) {
        idle.subList(0, dropped).forEach(lastWanted::remove);
        // The selector has heard of the misses, and must not count them twice.
        selection = ask(request.toBuilder().pinned(misses), offered);
      }
    }
    Selection<T> ordered = remember(selection, misses);
    run = soFar;
    missed.clear();
    current = ordered.tools();
    return ordered;
  }

  /** Returns the tools of the latest selection, with what a search has added. */
  public synchronized List<T> tools() {
    return current;
  }

  /**
   * Notes the system prompt, in place of any earlier one. It counts from the next selection on.
   *
   * @param prompt its text
   * @throws NullPointerException if it is null
   */
  public synchronized void system(String prompt) {
    run = run.with(Kind.SYSTEM, Checks.present(prompt, "prompt"));
  }

  /**
   * Notes what the model wrote, to the user or before a call. A reply such as "yes" then gets the
   * tools for what it last offered, and the next step those for what it plans.
   */
  public synchronized void assistant(String message) {
    if (!Excerpt.isBlank(Checks.present(message, "message"))) {
      run = run.with(Kind.ASSISTANT, message);
    }
  }

  /** Notes that the model called a tool, which is then kept, and among the last to be dropped. */
  public synchronized void called(String toolName) {
    run = run.with(Kind.CALL, Checks.present(toolName, "toolName"));
    // A model may invent any number of names; the next turn forgets those that are not offered.
    if (lastWanted.containsKey(toolName) || lastWanted.size() < 2L * maxTools) {
      lastWanted.put(toolName, ++clock);
    }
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
    run = run.with(Kind.RESULT, Checks.present(text, "text"));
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

  /** Appends, in mid-turn, the best of the tools that are not in the list, and names them. */
  synchronized List<String> addBest(String query, int count) {
    SelectionRequest turn = latest();
    Set<String> sent = new HashSet<>();
    current.forEach(tool -> sent.add(tool.name()));
    List<T> others = offered.stream().filter(tool -> !sent.contains(tool.name())).toList();
    SelectionRequest search = SelectionRequest.builder(query).topK(count).maxTools(count).build();
    List<String> found = finds(selector.select(search, others));
    if (found.isEmpty()) {
      return found;
    }
    // Through the selector, which adds prerequisites and minds its caps. Under those the turn's
    // best match stays, and the finds and the other tools share the rest of the room.
    List<String> claims = alternating(idleFirst(), found);
    SelectionRequest withFinds = turn.toBuilder().topK(1).called(claims).build();
    current = remember(selector.select(withFinds, offered), List.of()).tools();
    claims.forEach(name -> lastWanted.computeIfPresent(name, (same, then) -> ++clock));
    return found.stream().filter(this::isSent).toList();
  }

  /** Returns the tools that answer a search, and not those that any query would have got. */
  private static List<String> finds(Selection<?> search) {
    if (search.fallback().filter(why -> why.reason() == UNREADABLE_QUERY).isPresent()) {
      return List.of();
    }
    return search.details().stream()
        .filter(tool -> tool.reason() != Reason.NO_MATCH && tool.reason() != Reason.GENERAL_PURPOSE)
        .map(SelectedTool::name)
        .toList();
  }

  /** Mixes the finds, best first, into the end of a list whose strongest claim is its last. */
  private static List<String> alternating(List<String> kept, List<String> found) {
    List<String> claims = new ArrayList<>(kept);
    for (int i = 0; i < found.size(); i++) {
      claims.add(Math.max(0, kept.size() - i), found.get(i));
    }
    return claims;
  }

  /**
   * Kept tools go through the selector as called ones, so its exclusions and caps hold for them.
   */
  private Selection<T> ask(SelectionRequest.Builder request, List<T> tools) {
    return selector.select(request.called(idleFirst()).build(), tools);
  }

  private List<String> idleFirst() {
    List<String> names = new ArrayList<>(lastWanted.keySet());
    names.sort(Comparator.comparing(lastWanted::get));
    return names;
  }

  /** The selector's own caps would push a tool out on every turn, unless room is made here. */
  private boolean anyPushedOut(Set<String> lasting) {
    Set<String> missing = new HashSet<>();
    current.forEach(tool -> missing.add(tool.name()));
    missing.retainAll(lastWanted.keySet());
    missing.removeAll(lasting);
    return !missing.isEmpty() && offered.stream().anyMatch(tool -> missing.contains(tool.name()));
  }

  /** Returns the tools that would stay after this turn. */
  private Set<String> lasting(Selection<T> selection) {
    Set<String> lasting = new HashSet<>();
    for (SelectedTool<T> tool : selection.details()) {
      if (!isTemporary(tool) || lastWanted.containsKey(tool.name())) {
        lasting.add(tool.name());
      }
    }
    return lasting;
  }

  private Selection<T> remember(Selection<T> selection, List<String> misses) {
    Map<String, SelectedTool<T>> selected = new LinkedHashMap<>();
    selection.details().forEach(tool -> selected.put(tool.name(), tool));
    Set<String> wanted = wanted(selection);
    lastWanted.keySet().retainAll(selected.keySet());
    for (SelectedTool<T> tool : selected.values()) {
      if (!isTemporary(tool)) {
        lastWanted.putIfAbsent(tool.name(), clock);
      }
    }
    // The best of this turn become the most recently wanted.
    long rank = 0;
    clock += wanted.size();
    for (SelectedTool<T> tool : selected.values()) {
      if (wanted.contains(tool.name())) {
        lastWanted.put(tool.name(), clock - rank++);
      }
    }
    List<SelectedTool<T>> ordered = new ArrayList<>();
    for (String name : lastWanted.keySet()) {
      SelectedTool<T> tool = selected.remove(name);
      if (tool != null) {
        ordered.add(withOwnReason(tool, misses));
      }
    }
    ordered.addAll(selected.values());
    Selection.Builder<T> builder =
        Selection.builder(ordered)
            .offered(selection.offered())
            .dropped(selection.dropped())
            .missed(misses)
            .tokens(selection::tokensBefore, selection::tokensAfter)
            .elapsed(selection.elapsed());
    selection.fallback().ifPresent(builder::fallback);
    return builder.build();
  }

  /** The selector sees kept tools as called ones, and misses that it has heard of as pins. */
  private SelectedTool<T> withOwnReason(SelectedTool<T> tool, List<String> misses) {
    if (tool.reason() == Reason.CALLED) {
      return SelectedTool.of(tool.tool(), tool.score(), Reason.KEPT);
    }
    boolean isMiss = tool.reason() == Reason.PINNED && misses.contains(tool.name());
    return isMiss ? SelectedTool.of(tool.tool(), tool.score(), Reason.MISSED) : tool;
  }

  /** Returns the tools that this turn asks for, as opposed to those carried over. */
  private static Set<String> wanted(Selection<?> selection) {
    Set<String> wanted = new HashSet<>();
    for (SelectedTool<?> tool : selection.details()) {
      if (tool.reason() != Reason.CALLED
          && !isTemporary(tool)
          && tool.addedBy().map(wanted::contains).orElse(true)) {
        wanted.add(tool.name());
      }
    }
    return wanted;
  }

  private static boolean isTemporary(SelectedTool<?> tool) {
    return tool.reason() == Reason.FALLBACK
        || tool.reason() == Reason.NO_MATCH
        || tool.reason() == Reason.NOT_INDEXED;
  }
}
