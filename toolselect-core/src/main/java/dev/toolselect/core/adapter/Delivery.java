package dev.toolselect.core.adapter;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.delivery.SteadyList;
import dev.toolselect.core.guard.Backlog;
import dev.toolselect.core.text.Digest;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An adapter's settings, and the choice of each conversation's steady list. Thread-safe. */
public final class Delivery {

  /** The key under which a message carries its conversation's {@link SteadyList}. */
  public static final String LIST = "toolselect.list";

  /** The keys under which the frameworks keep signed or redacted thinking, in lower case. */
  private static final Pattern SIGNED = Pattern.compile("signature|redacted|thinkingcontents");

  /** A first message of fewer content words, such as a greeting, says too little to choose by. */
  private static final int REQUEST_WORDS = 3;

  private static final int MAX_REMEMBERED = 30_000;

  final ToolSelector selector;
  final int toolLimit;
  final boolean searchTools;

  /** Runs the selections in shadow mode, where the model gets all tools. Null otherwise. */
  final @Nullable Backlog shadow;

  private final @Nullable Boolean fixedList;
  private final String model;

  /**
   * The lists by digest, for chat memories that drop a message's metadata. The least recently used
   * are evicted.
   */
  private final Map<String, SteadyList> lists = new LinkedHashMap<>(16, 0.75f, true);

  /**
   * What a framework's request shows beside its turn.
   *
   * @param model its name, or "" if it does not show
   * @param conversation its id, or "" if it has none of its own
   * @param attributes the caller's
   * @param storedQuery the latest user message as the memory may hold it, or "" if as in the turn
   * @param metadata that of each message, oldest first
   * @param forced the own names of the tools that must be sent
   * @param pinned the own names of those that a steady list has unless the selector excludes them
   */
  public record Context(
      String model,
      String conversation,
      Map<String, ? extends @Nullable Object> attributes,
      String storedQuery,
      List<? extends Map<String, ?>> metadata,
      List<String> forced,
      List<String> pinned) {}

  /**
   * A tool loop's steady list.
   *
   * @param chosen the selection, if the list was made just now
   * @param lasts whether later turns keep it
   */
  record Plan(SteadyList list, @Nullable Selection<ToolDefinition> chosen, boolean lasts) {}

  /**
   * Takes an adapter's settings.
   *
   * @param fixedList null for a fixed list wherever one is possible
   * @param model overrides the requests' own, unless it is ""
   * @throws IllegalStateException if the limit leaves no room for a fixed list's two tools
   */
  public Delivery(
      ToolSelector selector,
      int toolLimit,
      @Nullable Boolean fixedList,
      boolean searchTools,
      String model,
      boolean shadow) {
    if (Boolean.TRUE.equals(fixedList) && toolLimit < MetaTools.STEADY.size()) {
      throw new IllegalStateException(
          "toolLimit must be 2 or more with fixedList, but is " + toolLimit);
    }
    this.selector = selector;
    this.toolLimit = toolLimit;
    this.fixedList = fixedList;
    this.searchTools = searchTools;
    this.model = model;
    this.shadow = shadow ? Backlog.ofShadow() : null;
  }

  /**
   * Returns the key under which a message keeps the arguments of the {@code call_tool} that a call
   * came as.
   */
  public static String keyOf(@Nullable String id, String name, @Nullable String arguments) {
    return "toolselect.call." + Digest.hex(id + " " + name + " " + arguments).substring(0, 16);
  }

  /** Returns whether the selector wants to hear of the model's calls. */
  public boolean observes() {
    return selector.observes();
  }

  private ModelRules rules(Context request) {
    return ModelRules.of(model.isEmpty() ? request.model() : model);
  }

  /** Returns whether the model binds its thinking, as far as that shows by now. */
  boolean binds(Context request) {
    return rules(request)
        .binds(
            request.metadata().stream()
                .flatMap(metadata -> metadata.entrySet().stream())
                .filter(entry -> SIGNED.matcher(entry.getKey().toLowerCase(Locale.ROOT)).find())
                .<Object>map(Map.Entry::getValue)
                .anyMatch(
                    value ->
                        value instanceof Collection<?> many
                            ? !many.isEmpty()
                            : (value instanceof String text && !text.isEmpty())));
  }

  /**
   * Returns the list for a whole tool loop, or null if each step is to select.
   *
   * @param tools by the names that the model knows
   * @param answersCalls whether the adapter gets to answer calls of tools of its own
   */
  @Nullable Plan plan(
      ToolSelector selector,
      Context request,
      List<Message> run,
      Map<String, ToolDefinition> tools,
      boolean answersCalls) {
    int room = toolLimit - MetaTools.STEADY.size();
    if (Boolean.TRUE.equals(fixedList) && answersCalls) {
      MetaTools.checkNames(tools.keySet());
    }
    boolean possible = answersCalls && room >= 0 && !MetaTools.clashWith(tools.keySet());
    boolean wanted = fixedList == null ? (possible && room > 0) : fixedList;
    boolean binds = binds(request);
    if (!wanted && !binds) {
      return null;
    }
    List<String> admitted =
        selector.admitted(tools.values()).stream().map(ToolDefinition::name).toList();
    // Over the limit, only a fixed list both stays the same and keeps every tool within reach.
    if (!possible || (!wanted && admitted.size() <= toolLimit)) {
      return new Plan(
          SteadyList.all(binds ? Fallback.Reason.BOUND_THINKING : Fallback.Reason.NOT_FILTERABLE),
          null,
          false);
    }

    // The first message that asks for something chooses the list, not a greeting. If the model
    // binds its thinking, the list cannot change later, so the very first message chooses.
    int[] said =
        IntStream.range(0, run.size()).filter(i -> run.get(i).kind() == Kind.USER).toArray();
    OptionalInt task =
        IntStream.of(said)
            .filter(
                i -> binds || Words.countContent(run.get(i).text(), REQUEST_WORDS) >= REQUEST_WORDS)
            .findFirst();
    int first = task.orElse(said.length == 0 ? -1 : said[said.length - 1]);
    String query = first < 0 ? "" : run.get(first).text();
    List<Message> opening = new ArrayList<>(run.subList(0, Math.max(0, first)));
    opening.removeIf(message -> message.kind() != Kind.SYSTEM);
    opening.add(Message.of(Kind.USER, query));

    boolean hasId = !request.conversation().isEmpty();
    boolean opens = run.stream().filter(message -> message.kind() != Kind.SYSTEM).count() <= 1;
    String scope =
        hasId
            ? "id " + request.conversation()
            : "tools "
                + new TreeSet<>(admitted)
                + opening.subList(0, opening.size() - 1).stream().map(Message::text).toList();
    // A new conversation selects afresh, so it does not inherit another one's fallback list.
    SteadyList known = opens ? null : carried(request);
    known = known != null || opens ? known : recall(Digest.hex(scope + query));
    // The id alone finds the list once a memory's window has dropped the first message.
    known = known != null || !hasId || opens ? known : recall(Digest.hex(scope));
    Selection<ToolDefinition> chosen = null;
    if (known == null || (known.isWhole() && admitted.size() > toolLimit)) {
      SelectionRequest.Builder whole =
          SelectionRequest.forRun(opening)
              .purpose(SelectionRequest.Purpose.RUN)
              .maxTools(Math.max(1, room));
      chosen =
          selector.select(
              whole
                  .pinned(
                      Stream.concat(request.forced().stream(), request.pinned().stream()).toList())
                  .build(),
              tools.values());
      known = SteadyList.of(chosen, admitted.size());
      known =
          new SteadyList(
              admitted.stream().filter(Set.copyOf(known.names())::contains).limit(room).toList(),
              known.whole());
    }
    boolean lasts = task.isPresent() || chosen == null || rules(request).isUnknown();
    if (lasts) {
      remember(Digest.hex(scope + query), known);
      remember(
          Digest.hex(
              scope + (opens && !request.storedQuery().isEmpty() ? request.storedQuery() : query)),
          known);
      remember(Digest.hex(hasId ? scope : scope + query), known);
    }
    return new Plan(known, chosen, lasts);
  }

  private static @Nullable SteadyList carried(Context request) {
    SteadyList latest = null;
    for (int i = request.metadata().size() - 1; i >= 0 && latest == null; i--) {
      latest = SteadyList.parse(request.metadata().get(i).get(LIST));
    }
    return latest;
  }

  private synchronized @Nullable SteadyList recall(String key) {
    return lists.get(key);
  }

  private synchronized void remember(String key, SteadyList list) {
    lists.put(key, list);
    if (lists.size() > MAX_REMEMBERED) {
      lists.remove(lists.keySet().iterator().next());
    }
  }
}
