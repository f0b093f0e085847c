package dev.toolselect.core.rank;

import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a conversation shows at one step, read once and cut to a bounded size. This class alone
 * decides how much of a conversation counts. A text is cut the same way at every step, so that its
 * vector is found in the cache.
 */
public final class Run {
  /** The latest user messages that count. The first one always does, since it sets the goal. */
  private static final int USER_MESSAGES = 9;

  private static final int SYSTEM_MESSAGES = 8;
  private static final int CALLS = 128;
  private static final int RESULTS = 3;
  private static final int OFFERS = 3;

  /** A message of this many words or fewer is taken for a reply. */
  static final int SHORT_REPLY = 4;

  // In characters.
  private static final int MAX_TEXT = 64 << 10;
  private static final int MAX_RESULT = 8 << 10;
  private static final int MAX_NAME = 1 << 10;

  /** The model's offer, question or plan closes its message, in about three sentences. */
  private static final int CLOSING = 300;

  /** Messages that the model has not answered are read together, up to this many. */
  private static final int MAX_UNANSWERED = 3;

  /** What a tool returned, and the calls of the step that it answers. */
  record Result(String text, List<String> calls) {}

  private final List<Message> messages;
  private final List<UserMessage> turns = new ArrayList<>();
  private final List<String> questions = new ArrayList<>();
  private final List<String> calls = new ArrayList<>();
  private final List<Result> results = new ArrayList<>();
  private final StringJoiner instructions = new StringJoiner("\n");
  private final List<Passage> passages;
  private String answer = "";
  private @Nullable String newest;
  private int callsInTurn;
  private boolean spokeInTurn;

  Run(List<Message> conversation) {
    messages = window(conversation);
    Set<String> seen = new HashSet<>();
    List<List<Blocks.Block>> unanswered = new ArrayList<>();
    List<String> step = new ArrayList<>();
    Kind before = Kind.SYSTEM;
    for (Message message : messages) {
      String text = Excerpt.strip(message.text());
      if (message.kind() == Kind.ASSISTANT || message.kind() == Kind.CALL) {
        endTurn(unanswered, seen);
      }
      if (message.kind() == Kind.CALL && before != Kind.CALL) {
        step = new ArrayList<>();
      }
      before = message.kind();
      if (text.isEmpty()) {
        continue;
      }
      switch (message.kind()) {
        case SYSTEM -> instructions.add(text);
        case USER -> {
          unanswered.add(Blocks.of(text));
          callsInTurn = 0;
          spokeInTurn = false;
        }
        case ASSISTANT -> {
          answer = Excerpt.end(text, CLOSING);
          spokeInTurn = true;
        }
        case CALL -> {
          newest = calls.remove(text) ? newest : text;
          calls.add(0, text);
          step.add(text);
          callsInTurn++;
        }
        case RESULT -> results.add(0, new Result(text, List.copyOf(step)));
      }
    }
    endTurn(unanswered, seen);
    passages = Passage.of(this);
  }

  private void endTurn(List<List<Blocks.Block>> unanswered, Set<String> seen) {
    if (!unanswered.isEmpty()) {
      int from = Math.max(0, unanswered.size() - MAX_UNANSWERED);
      turns.add(0, UserMessage.of(unanswered.subList(from, unanswered.size()), seen));
      questions.add(0, answer);
      unanswered.clear();
    }
  }

  /**
   * Returns the messages that count, oldest first: the system prompts, the user's first and latest
   * messages, the texts of the model's that they answer and its last one, and the latest calls and
   * results. Of a long text, both ends stay. A window of a window is the same.
   */
  public static List<Message> window(List<Message> all) {
    int firstUser = 0;
    while (firstUser < all.size() && all.get(firstUser).kind() != Kind.USER) {
      firstUser++;
    }
    Map<Kind, Integer> seen = new EnumMap<>(Kind.class);
    List<Message> kept = new ArrayList<>();
    boolean isAnswered = true;
    for (int i = all.size() - 1; i >= 0; i--) {
      Kind kind = all.get(i).kind();
      int fromEnd = seen.merge(kind, 1, Integer::sum);
      boolean stays =
          switch (kind) {
            case SYSTEM -> fromEnd <= SYSTEM_MESSAGES;
            case USER -> fromEnd <= USER_MESSAGES || i == firstUser;
            case ASSISTANT -> isAnswered;
            case CALL -> fromEnd <= CALLS;
            case RESULT -> fromEnd <= RESULTS;
          };
      if (kind == Kind.USER || (kind == Kind.ASSISTANT && !all.get(i).text().isBlank())) {
        isAnswered = kind == Kind.USER && stays;
      } else if (kind == Kind.ASSISTANT) {
        // A blank text only parts two turns, and one is enough for that.
        stays &= kept.isEmpty() || kept.get(kept.size() - 1).kind() == Kind.USER;
      }
      if (stays) {
        kept.add(cut(all.get(i)));
      }
    }
    Collections.reverse(kept);
    return Collections.unmodifiableList(kept);
  }

  /** Returns a message of which, if it is long, both ends are left. */
  public static Message cut(Message message) {
    Kind kind = message.kind();
    int max = kind == Kind.RESULT ? MAX_RESULT : kind == Kind.CALL ? MAX_NAME : MAX_TEXT;
    // An excerpt is a little longer than asked for, and must not be cut again.
    return message.text().length() <= max
        ? message
        : Message.of(kind, Excerpt.ends(Excerpt.strip(message.text()), max - 2));
  }

  /** Returns the texts of one kind that are not blank, oldest first. */
  List<String> texts(Kind kind) {
    return messages.stream()
        .filter(message -> message.kind() == kind && !Excerpt.isBlank(message.text()))
        .map(message -> Excerpt.ofQuery(message.text()))
        .toList();
  }

  /** Returns the user's latest message. */
  UserMessage message() {
    return turns.isEmpty() ? new UserMessage("", List.of(), 1) : turns.get(0);
  }

  /** Returns the user's messages before that, latest first. */
  List<UserMessage> earlier() {
    return turns.isEmpty() ? turns : turns.subList(1, turns.size());
  }

  /** Returns the texts to match with the tools. */
  List<Passage> passages() {
    return passages;
  }

  /** Returns the close of what the model said last; "" if nothing. */
  String answer() {
    return answer;
  }

  /**
   * Returns the model's earlier texts that the user met with a few words, latest first. An offer
   * that was accepted with "yes" stays a task after the model has spoken again.
   */
  List<String> offers() {
    return IntStream.range(spokeInTurn ? 0 : 1, Math.min(turns.size(), OFFERS))
        .filter(turn -> Words.count(turns.get(turn).words(), SHORT_REPLY + 1) <= SHORT_REPLY)
        .mapToObj(questions::get)
        .toList();
  }

  /** Returns whether the model has said anything since the user's latest message. */
  boolean spokeInTurn() {
    return spokeInTurn;
  }

  /** Returns how many calls the model has made since the user's latest message. */
  int callsInTurn() {
    return callsInTurn;
  }

  /** Returns the tools that were called, each once, latest first. */
  List<String> calls() {
    return calls;
  }

  /** Returns the tool whose first call came last. */
  Optional<String> newestCall() {
    return Optional.ofNullable(newest);
  }

  /** Returns the last results, latest first. */
  List<Result> results() {
    return results;
  }

  /** Returns the system prompts, oldest first; "" if there are none. */
  public String instructions() {
    return instructions.toString();
  }

  /** Returns whether there is nothing but one request of the user's. */
  boolean isOneRequest() {
    return turns.size() <= 1 && answer.isEmpty() && calls.isEmpty();
  }

  /** Returns whether it shows an agent at work, whose earlier tasks may still be to do. */
  boolean isOfAgent() {
    return !calls.isEmpty() || !results.isEmpty() || instructions.length() > 0;
  }

  /**
   * A message of the model's that calls some tools for the first time in its run.
   *
   * @param before the messages that the model had been sent
   */
  public record FirstCalls(List<Message> before, List<String> tools) {

    /** Returns a run's steps that first call some tool which counts. */
    public static List<FirstCalls> in(List<Message> run, Predicate<String> counts) {
      List<FirstCalls> steps = new ArrayList<>();
      Set<String> seen = new HashSet<>();
      for (int at = 0, end; at < run.size(); at = Math.max(end, at + 1)) {
        List<String> now = new ArrayList<>();
        for (end = at; end < run.size() && run.get(end).kind() == Message.Kind.CALL; end++) {
          if (counts.test(run.get(end).text()) && seen.add(run.get(end).text())) {
            now.add(run.get(end).text());
          }
        }
        if (!now.isEmpty()) {
          // What the model says with its call is not known before the call.
          boolean spoke = at > 0 && run.get(at - 1).kind() == Message.Kind.ASSISTANT;
          steps.add(new FirstCalls(run.subList(0, spoke ? at - 1 : at), now));
        }
      }
      return steps;
    }

    /**
     * Returns all of a run's first calls, as a list that is chosen at its first message has to
     * foresee them.
     */
    public static FirstCalls atOpening(List<FirstCalls> steps) {
      List<Message> run = steps.get(steps.size() - 1).before();
      List<Message> opening =
          new ArrayList<>(
              run.stream()
                  .takeWhile(message -> message.kind() != Message.Kind.USER)
                  .filter(message -> message.kind() == Message.Kind.SYSTEM)
                  .toList());
      run.stream()
          .filter(message -> message.kind() == Message.Kind.USER)
          .findFirst()
          .ifPresent(opening::add);
      return new FirstCalls(
          opening, steps.stream().flatMap(step -> step.tools().stream()).toList());
    }
  }
}
