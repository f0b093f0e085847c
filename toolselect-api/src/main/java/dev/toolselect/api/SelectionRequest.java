package dev.toolselect.api;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A query with its conversation and per-call limits. Immutable.
 *
 * <p>Tool names that are not on offer, or are excluded, are ignored: a conversation often outlives
 * a tool.
 */
public final class SelectionRequest {

  /** What the tools are selected for. Later releases may add constants. */
  public enum Purpose {
    /** The model's next step. */
    STEP,
    /**
     * A list that stays for the rest of the run, beside a search for the other tools. If leaving
     * tools out would not lower the bill, all are selected, unless {@code topK} is set or a cap is
     * too low.
     */
    RUN,
    /** The answer to a model's search. Only the request's own caps hold. */
    SEARCH
  }

  private final String query;

  private final List<String> called;
  private final List<String> pinned;
  private final List<String> missed;
  private final List<Message> messages;
  private final Map<String, Object> attributes;
  private final Purpose purpose;
  private final String conversation;
  private final OptionalInt topK;
  private final OptionalInt maxTools;
  private final OptionalInt tokenBudget;

  private SelectionRequest(Builder builder) {
    query = builder.query;

    called = builder.called;
    pinned = builder.pinned;
    missed = builder.missed;
    messages = builder.messages();
    attributes = Map.copyOf(builder.attributes);
    purpose = builder.purpose;
    conversation = builder.conversation;
    topK = builder.topK;
    maxTools = builder.maxTools;
    tokenBudget = builder.tokenBudget;
  }

  /** Returns a request for a query alone. */
  public static SelectionRequest of(String query) {
    return builder(query).build();
  }

  /** Starts a request for the user's latest message. */
  public static Builder builder(String query) {
    return new Builder(query);
  }

  /**
   * Starts a request for the next step of a run. The query, the history and the called tools are
   * read from its messages; with no user message, the query is blank.
   *
   * @param messages the run so far, oldest first
   */
  public static Builder forRun(List<Message> messages) {
    List<Message> run = Arguments.copy(messages, "messages");
    String query = "";
    Set<String> called = new LinkedHashSet<>();
    for (Message message : run) {
      if (message.kind() == Message.Kind.USER) {
        query = message.text();
      } else if (message.kind() == Message.Kind.CALL) {
        called.remove(message.text());
        called.add(message.text());
      }
    }
    Builder builder = new Builder(query).called(called);
    builder.run = run;
    return builder;
  }

  /** Returns a builder that starts with this request's values. */
  public Builder toBuilder() {
    Builder builder = new Builder(query);

    builder.called = called;
    builder.pinned = pinned;
    builder.missed = missed;
    builder.run = messages;
    builder.attributes.putAll(attributes);
    builder.purpose = purpose;
    builder.conversation = conversation;
    builder.topK = topK;
    builder.maxTools = maxTools;
    builder.tokenBudget = tokenBudget;
    return builder;
  }

  /** Returns the user's latest message. */
  public String query() {
    return query;
  }

  /** Returns the user's earlier messages, oldest first. */
  public List<String> history() {
    List<String> said =
        messages.stream()
            .filter(each -> each.kind() == Message.Kind.USER)
            .map(Message::text)
            .toList();
    return said.subList(0, Math.max(0, said.size() - 1));
  }

  /** Returns the tools called so far, oldest first. They stay selected while the caps allow. */
  public List<String> called() {
    return called;
  }

  /**
   * Returns the {@linkplain #forRun run}, oldest first. For a request that was built from a query,
   * it is the earlier messages, each with a blank answer, then the calls and the query.
   */
  public List<Message> messages() {
    return messages;
  }

  /**
   * Returns the tools that the model has just called although they were not sent. Those that are
   * admitted are kept as pinned ones are, and a selector that learns counts them as used.
   */
  public List<String> missed() {
    return missed;
  }

  /** Returns the tools to keep whatever their score and whatever the caps. */
  public List<String> pinned() {
    return pinned;
  }

  /**
   * Returns the caller's own values for its filters and rankers, such as a tenant, a role or a
   * budget.
   */
  public Map<String, Object> attributes() {
    return attributes;
  }

  /** Returns the id of the conversation, or "" if it has none. It has no effect on the tools. */
  public String conversation() {
    return conversation;
  }

  /** Returns what the tools are selected for. */
  public Purpose purpose() {
    return purpose;
  }

  /** Returns how many tools to take by rank, in place of the selector's setting. */
  public OptionalInt topK() {
    return topK;
  }

  /** Returns a cap on the number of tools. The selector's own cap holds too. */
  public OptionalInt maxTools() {
    return maxTools;
  }

  /** Returns a cap on the tools' tokens. The selector's own cap holds too. */
  public OptionalInt tokenBudget() {
    return tokenBudget;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SelectionRequest that
        && query.equals(that.query)
        && called.equals(that.called)
        && pinned.equals(that.pinned)
        && missed.equals(that.missed)
        && messages.equals(that.messages)
        && attributes.equals(that.attributes)
        && purpose == that.purpose
        && conversation.equals(that.conversation)
        && topK.equals(that.topK)
        && maxTools.equals(that.maxTools)
        && tokenBudget.equals(that.tokenBudget);
  }

  @Override
  public int hashCode() {
    return Objects.hash(messages, called, pinned, attributes, topK, maxTools, tokenBudget);
  }

  /** Describes the request without the user's words, so that it is safe to log. */
  @Override
  public String toString() {
    return "SelectionRequest[query of "
        + query.length()
        + " characters, "
        + history().size()
        + " earlier, called="
        + called
        + ", pinned="
        + pinned
        + "]";
  }

  /** Builds requests. Not thread-safe. */
  public static final class Builder {
    private final String query;
    private List<String> history = List.of();

    private List<String> called = List.of();
    private List<String> pinned = List.of();
    private List<String> missed = List.of();
    private List<Message> run = List.of();
    private final Map<String, Object> attributes = new HashMap<>();
    private Purpose purpose = Purpose.STEP;
    private String conversation = "";
    private OptionalInt topK = OptionalInt.empty();
    private OptionalInt maxTools = OptionalInt.empty();
    private OptionalInt tokenBudget = OptionalInt.empty();

    private Builder(String query) {
      this.query = Arguments.present(query, "query");
    }

    /**
     * Sets {@link SelectionRequest#history()}, in place of any run.
     *
     * @param earlierUserMessages oldest first
     * @throws NullPointerException if it is or holds null
     */
    public Builder history(Collection<String> earlierUserMessages) {
      history = Arguments.copy(earlierUserMessages, "history");
      run = List.of();
      return this;
    }

    /**
     * Sets {@link SelectionRequest#called()}. The messages of a run, or of a request that is
     * copied, stay as they are.
     *
     * @param toolNames oldest first
     * @throws NullPointerException if it is or holds null
     */
    public Builder called(Collection<String> toolNames) {
      called = Arguments.copy(toolNames, "called");
      return this;
    }

    /**
     * Sets {@link SelectionRequest#pinned()}.
     *
     * @param toolNames whole names
     * @throws NullPointerException if it is or holds null
     */
    public Builder pinned(Collection<String> toolNames) {
      pinned = Arguments.copy(toolNames, "pinned");
      return this;
    }

    /**
     * Sets {@link SelectionRequest#missed()}. Name a miss in one request only.
     *
     * @param toolNames as the model called them
     * @throws NullPointerException if it is or holds null
     */
    public Builder missed(Collection<String> toolNames) {
      missed = Arguments.copy(toolNames, "missed");
      return this;
    }

    /**
     * Adds one of the {@link SelectionRequest#attributes()}, or replaces that of its name.
     *
     * @param name any name
     * @param value passed on as it is, and never logged
     * @throws NullPointerException if either is null
     */
    public Builder attribute(String name, Object value) {
      attributes.put(Arguments.present(name, "name"), Arguments.present(value, "value"));
      return this;
    }

    /**
     * Sets {@link SelectionRequest#conversation()}.
     *
     * @param id it shows in traces and in the log, so it should be no secret
     * @throws NullPointerException if it is null
     */
    public Builder conversation(String id) {
      conversation = Arguments.present(id, "conversation");
      return this;
    }

    /**
     * Sets {@link SelectionRequest#purpose()}.
     *
     * @param purpose {@link Purpose#STEP} by default
     * @throws NullPointerException if it is null
     */
    public Builder purpose(Purpose purpose) {
      this.purpose = Arguments.present(purpose, "purpose");
      return this;
    }

    /**
     * Sets {@link SelectionRequest#topK()}, 1 or more.
     *
     * @param topK tools to take by rank
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder topK(int topK) {
      this.topK = OptionalInt.of(Arguments.positive(topK, "topK"));
      return this;
    }

    /**
     * Sets {@link SelectionRequest#maxTools()}, 1 or more.
     *
     * @param maxTools the cap
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxTools(int maxTools) {
      this.maxTools = OptionalInt.of(Arguments.positive(maxTools, "maxTools"));
      return this;
    }

    /**
     * Sets {@link SelectionRequest#tokenBudget()}, 1 or more.
     *
     * @param tokens the cap
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder tokenBudget(int tokens) {
      this.tokenBudget = OptionalInt.of(Arguments.positive(tokens, "tokenBudget"));
      return this;
    }

    private List<Message> messages() {
      if (!run.isEmpty()) {
        return run;
      }
      List<Message> messages = new ArrayList<>();
      for (String earlier : history) {
        messages.add(Message.of(Message.Kind.USER, earlier));
        messages.add(Message.of(Message.Kind.ASSISTANT, ""));
      }
      called.forEach(name -> messages.add(Message.of(Message.Kind.CALL, name)));
      messages.add(Message.of(Message.Kind.USER, query));
      return List.copyOf(messages);
    }

    /** Returns the request. */
    public SelectionRequest build() {
      return new SelectionRequest(this);
    }
  }
}
