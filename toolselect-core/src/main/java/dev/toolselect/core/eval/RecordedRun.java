package dev.toolselect.core.eval;

import dev.toolselect.core.text.Excerpt;
import java.util.List;

/** One recorded conversation of an agent's, from a {@link RunReader}. Immutable. */
public final class RecordedRun {
  /**
   * A message of the model's that calls some tool for the first time in its run.
   *
   * @param number its position among the model's messages, from 1
   * @param messagesBefore how many messages the model had been sent
   */
  record Step(int number, int messagesBefore, List<String> firstCalls) {}

  private final String id;
  private final boolean anthropic;
  private final List<String> messages;
  private final List<Step> steps;

  RecordedRun(String id, boolean anthropic, List<String> messages, List<Step> steps) {
    this.id = id;
    this.anthropic = anthropic;
    this.messages = List.copyOf(messages);
    this.steps = List.copyOf(steps);
  }

  /** Returns the run's {@code id}, or else its position in the file, from 1. */
  public String id() {
    return id;
  }

  /** Returns the names of the tools that the run calls, each once, in order. */
  public List<String> calls() {
    return steps.stream().flatMap(step -> step.firstCalls().stream()).toList();
  }

  boolean isAnthropic() {
    return anthropic;
  }

  List<Step> steps() {
    return steps;
  }

  /** Returns all messages, as a JSON list. */
  String messages() {
    return '[' + String.join(",", messages) + ']';
  }

  /** Returns the messages before a step, as a JSON list. */
  String messagesBefore(Step step) {
    return '[' + String.join(",", messages.subList(0, step.messagesBefore)) + ']';
  }

  /** Describes the run without its texts, so that it is safe to log. */
  @Override
  public String toString() {
    return "RecordedRun[" + Excerpt.quoted(id) + ", " + messages.size() + " messages]";
  }
}
