package dev.toolselect.core.request;

import dev.toolselect.api.Message;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * What a model request says about the tools that it needs, whatever its format. An integration
 * reads its request into one, and gets a selection that the provider will accept. Immutable.
 *
 * <p>Tools that the request forces or has called are kept even if the selector excludes them or its
 * caps are full, because a provider may reject the request without them. Tools are selected for the
 * next step, with all that the run shows.
 */
public final class Turn {
  private final List<Message> messages;
  private final List<String> missed;

  /** The forced, called and pinned tools, most needed first. */
  private final List<String> wanted;

  /** The tools that stay whatever the selector says. */
  private final Set<String> needed;

  private final boolean callRequired;
  private final int toolLimit;

  private Turn(Builder builder) {
    messages = List.copyOf(builder.messages);
    missed = List.copyOf(builder.missed);
    Set<String> mostNeededFirst = new LinkedHashSet<>(builder.forced);
    builder.called.descendingIterator().forEachRemaining(mostNeededFirst::add);
    needed = Set.copyOf(mostNeededFirst);
    builder.pinned.descendingIterator().forEachRemaining(mostNeededFirst::add);
    wanted = List.copyOf(mostNeededFirst);
    callRequired = builder.callRequired;
    toolLimit = builder.toolLimit;
  }

  /** Starts a turn. With no user message, it keeps all tools. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the run, oldest first. */
  public List<Message> messages() {
    return messages;
  }

  /**
   * Selects among a request's function tools; built-in ones are not to be passed, and always stay.
   * If the result is empty, leave the tool list out of the request, with the fields that need it.
   *
   * @param describe gives a tool's definition; tools of one name stay or go together
   * @return the kept tools, in the order in which they were passed
   */
  public <T> Selection<T> select(
      ToolSelector selector,
      Collection<T> tools,
      Function<? super T, ? extends ToolDefinition> describe) {
    Checks.present(selector, "selector");
    Checks.present(describe, "describe");
    List<T> offered = List.copyOf(Checks.present(tools, "tools"));
    List<ToolDefinition> definitions = offered.stream().<ToolDefinition>map(describe).toList();
    Map<String, ToolDefinition> byName = new LinkedHashMap<>();
    definitions.forEach(tool -> byName.putIfAbsent(tool.name(), tool));

    Selection<ToolDefinition> chosen = choose(selector, byName);
    Map<String, SelectedTool<ToolDefinition>> kept = withinLimit(chosen, byName);
    List<SelectedTool<ToolDefinition>> details = new ArrayList<>();
    List<T> instances = new ArrayList<>();
    for (int i = 0; i < offered.size(); i++) {
      SelectedTool<ToolDefinition> detail = kept.get(definitions.get(i).name());
      if (detail != null) {
        details.add(detail);
        instances.add(offered.get(i));
      }
    }
    List<String> dropped = new ArrayList<>();
    chosen.details().stream()
        .map(SelectedTool::name)
        .filter(name -> !kept.containsKey(name))
        .forEach(dropped::add);
    chosen.dropped().stream().filter(name -> !kept.containsKey(name)).forEach(dropped::add);
    Selection.Builder<ToolDefinition> result =
        Selection.builder(details)
            .offered(offered.size())
            .dropped(dropped)
            .missed(missed)
            .warnings(chosen.warnings())
            .explainer(chosen::explain)
            .conversation(chosen.conversation())
            .tokens(chosen::tokensBefore, () -> tokensAfter(chosen, details))
            .elapsed(chosen.elapsed());
    chosen.fallback().ifPresent(result::fallback);
    Iterator<T> next = instances.iterator();
    return result.build().map(definition -> next.next());
  }

  private Selection<ToolDefinition> choose(
      ToolSelector selector, Map<String, ToolDefinition> tools) {
    SelectionRequest.Builder request = SelectionRequest.forRun(messages).missed(missed);
    Selection<ToolDefinition> chosen = selector.select(limited(request), tools.values());
    boolean none = chosen.tools().isEmpty() && needed.stream().noneMatch(tools::containsKey);
    // Nothing matched, but the model must call something: a blank query gives all that is admitted.
    return none && callRequired
        ? selector.select(limited(SelectionRequest.builder("")), tools.values())
        : chosen;
  }

  private SelectionRequest limited(SelectionRequest.Builder request) {
    if (toolLimit != Integer.MAX_VALUE) {
      request.maxTools(Math.max(1, toolLimit));
    }
    return request.pinned(wanted).build();
  }

  /** Takes the wanted tools first, since a selector's pins may pass a cap or be excluded. */
  private Map<String, SelectedTool<ToolDefinition>> withinLimit(
      Selection<ToolDefinition> chosen, Map<String, ToolDefinition> tools) {
    Set<String> allowed = new HashSet<>(needed);
    chosen.tools().forEach(tool -> allowed.add(tool.name()));
    Map<String, SelectedTool<ToolDefinition>> kept = new HashMap<>();
    for (String name : wanted) {
      ToolDefinition tool = tools.get(name);
      if (tool != null && allowed.contains(name) && kept.size() < toolLimit) {
        kept.put(name, SelectedTool.of(tool, 0, SelectedTool.Reason.PINNED));
      }
    }
    for (SelectedTool<ToolDefinition> detail : chosen.details()) {
      if (kept.size() < toolLimit || kept.containsKey(detail.name())) {
        kept.put(detail.name(), detail);
      }
    }
    return kept;
  }

  /** The selector's own count holds only for the tools that it chose. */
  private static long tokensAfter(
      Selection<ToolDefinition> chosen, List<SelectedTool<ToolDefinition>> kept) {
    return kept.size() == chosen.details().size() && Set.copyOf(chosen.details()).containsAll(kept)
        ? chosen.tokensAfter()
        : kept.stream().mapToLong(detail -> Tokens.count(detail.tool())).sum();
  }

  /** Takes a request's messages from the first to the last. Not thread-safe. */
  public static final class Builder {
    private final List<Message> messages = new ArrayList<>();
    private final List<String> missed = new ArrayList<>();
    private final Deque<String> called = new ArrayDeque<>();
    private final Deque<String> pinned = new ArrayDeque<>();
    private final List<String> forced = new ArrayList<>();
    private boolean callRequired;
    private int toolLimit = Integer.MAX_VALUE;

    private Builder() {}

    /**
     * Adds a message that the user wrote; not one that only carries tool results.
     *
     * @param text its text parts, joined; if the last message's is blank, all tools are kept
     * @throws NullPointerException if it is null
     */
    public Builder user(String text) {
      return add(Message.Kind.USER, text);
    }

    /**
     * Adds a system prompt, or another instruction of the application's.
     *
     * @param text its text parts, joined
     * @throws NullPointerException if it is null
     */
    public Builder system(String text) {
      return add(Message.Kind.SYSTEM, text);
    }

    /**
     * Adds what a tool returned. Only the latest few are ranked, so older ones may be left blank.
     *
     * @param text its text parts, without images or other files
     * @throws NullPointerException if it is null
     */
    public Builder result(String text) {
      return add(Message.Kind.RESULT, text);
    }

    private Builder add(Message.Kind kind, String text) {
      messages.add(Message.of(kind, text));
      return this;
    }

    /**
     * Reports that the model has just called a tool that it was not sent. The tool is kept unless
     * the selector excludes it. Name a miss in one turn only.
     *
     * @param toolName as the model called it
     * @throws NullPointerException if it is null
     */
    public Builder missed(String toolName) {
      missed.add(Checks.present(toolName, "toolName"));
      return kept(toolName);
    }

    /**
     * Adds the text of a message of the model's.
     *
     * @param text the message's text
     * @throws NullPointerException if it is null
     */
    public Builder assistant(String text) {
      return add(Message.Kind.ASSISTANT, Excerpt.isBlank(Checks.present(text, "text")) ? "" : text);
    }

    /**
     * Notes that a message calls or refers to a tool.
     *
     * @param toolName a name that no offered tool has is ignored
     * @throws NullPointerException if it is null
     */
    public Builder called(String toolName) {
      called.add(Checks.present(toolName, "toolName"));
      return add(Message.Kind.CALL, toolName);
    }

    /**
     * Keeps a tool unless the selector excludes it; at the provider's limit, the latest are kept.
     * Use it in place of {@link #called} where sending a tool also lets it run, so that a model
     * cannot get an excluded tool by making up a call of it.
     *
     * @param toolName a name that no offered tool has is ignored
     * @throws NullPointerException if it is null
     */
    public Builder pinned(String toolName) {
      return kept(toolName).add(Message.Kind.CALL, toolName);
    }

    /**
     * As {@link #pinned}, but adds no call to the run: for a tool that a search found, say.
     *
     * @param toolName a name that no offered tool has is ignored
     * @throws NullPointerException if it is null
     */
    public Builder kept(String toolName) {
      pinned.add(Checks.present(toolName, "toolName"));
      return this;
    }

    /**
     * Notes that the tool choice, or a list of allowed tools, names a tool.
     *
     * @param toolName a name that no offered tool has is ignored
     * @throws NullPointerException if it is null
     */
    public Builder forced(String toolName) {
      forced.add(Checks.present(toolName, "toolName"));
      return this;
    }

    /**
     * Sets whether the model must call some tool, so that one is kept even if none matches.
     *
     * @param required false by default
     */
    public Builder callRequired(boolean required) {
      callRequired = required;
      return this;
    }

    /**
     * Sets the most tools that the provider takes, less the request's built-in ones.
     *
     * @param tools unlimited by default
     * @throws IllegalArgumentException if it is negative
     */
    public Builder toolLimit(int tools) {
      toolLimit = Checks.atLeast(0, tools, "toolLimit");
      return this;
    }

    /** Returns the turn. */
    public Turn build() {
      return new Turn(this);
    }
  }
}
