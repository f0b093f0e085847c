package dev.toolselect.core.run;

import dev.toolselect.api.Message;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/**
 * What a run shows, cut to bounded texts. A text is cut the same way on every step, so that its
 * vector is found in the cache.
 */
public final class Run {
  private static final int MAX_TURNS = 8;
  private static final int MAX_UNANSWERED = 3;
  private static final int MAX_RESULTS = 3;
  private static final int MAX_CALLS = 6;
  private static final int MAX_RESULT = 8_000;
  private static final int MAX_INSTRUCTIONS = 64_000;

  /** The model's offer, question or plan closes its message, in about three sentences. */
  private static final int CLOSING = 300;

  /** A user's message, and the close of the last that the model said after it, or "". */
  public record Exchange(Optional<UserMessage> message, String answer) {}

  private final List<Exchange> turns = new ArrayList<>();
  private final List<String> results = new ArrayList<>();
  private final List<String> calls = new ArrayList<>();
  private final List<String> instructions = new ArrayList<>();

  private boolean underWay;

  public Run(List<Message> messages) {
    List<List<List<Blocks.Block>>> said = new ArrayList<>();
    List<String> answers = new ArrayList<>();
    String answer = "";
    boolean answered = true;
    for (int i = messages.size() - 1; i >= 0; i--) {
      String text = messages.get(i).text();
      switch (messages.get(i).kind()) {
        case SYSTEM -> keep(text, instructions, MAX_TURNS);
        case CALL -> {
          keep(calls.contains(text) ? "" : text, calls, MAX_CALLS);
          underWay |= said.isEmpty();
        }
        case RESULT -> keep(said.size() > 1 ? "" : text, results, MAX_RESULTS);
        case ASSISTANT -> {
          answer =
              answer.isEmpty() && said.size() < MAX_TURNS
                  ? Excerpt.end(Excerpt.strip(text), CLOSING)
                  : answer;
          answered = true;
        }
        case USER -> {
          List<Blocks.Block> blocks = said.size() < MAX_TURNS ? Blocks.of(text) : List.of();
          if (!blocks.isEmpty() && answered) {
            said.add(new ArrayList<>(List.of(blocks)));
            answers.add(answer);
            answer = "";
            answered = false;
          } else if (!blocks.isEmpty() && said.get(said.size() - 1).size() < MAX_UNANSWERED) {
            said.get(said.size() - 1).add(0, blocks);
          }
        }
      }
    }
    if (said.size() < MAX_TURNS && (!answer.isEmpty() || said.isEmpty())) {
      turns.add(new Exchange(Optional.empty(), answer));
    }
    Set<String> seen = new HashSet<>();
    for (int turn = said.size() - 1; turn >= 0; turn--) {
      turns.add(
          0, new Exchange(Optional.of(UserMessage.of(said.get(turn), seen)), answers.get(turn)));
    }
    results.replaceAll(text -> Excerpt.ends(text, MAX_RESULT));
  }

  private static void keep(String text, List<String> latest, int most) {
    if (latest.size() < most && !Excerpt.isBlank(text)) {
      latest.add(text);
    }
  }

  /** Returns the user's latest message. */
  public UserMessage message() {
    return turns.get(0).message().orElseGet(() -> new UserMessage("", List.of(), 1));
  }

  /** Returns the close of what the model has said since then, or "". */
  public String plan() {
    return turns.get(0).answer();
  }

  /** Returns whether the model has called a tool or said anything since then. */
  public boolean isUnderWay() {
    return underWay || !plan().isEmpty();
  }

  /** Returns the turns before that, latest first. */
  public List<Exchange> earlier() {
    return turns.subList(1, turns.size());
  }

  /** Returns both ends of the last results of this turn and the one before, latest first. */
  public List<String> results() {
    return results;
  }

  /** Returns the last tools that were called, latest first. */
  public List<String> calls() {
    return calls;
  }

  /** Returns the last system prompts, oldest first; "" if there are none. */
  public String instructions() {
    StringJoiner all = new StringJoiner("\n");
    for (int i = instructions.size() - 1; i >= 0; i--) {
      all.add(Excerpt.ends(Excerpt.strip(instructions.get(i)), MAX_INSTRUCTIONS));
    }
    return all.toString();
  }
}
