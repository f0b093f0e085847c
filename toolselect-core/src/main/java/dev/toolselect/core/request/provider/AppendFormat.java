package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** How one provider takes tools after the history. An instance reads and edits one request. */
public interface AppendFormat {

  /**
   * The place before one of the model's turns, where tools may be added.
   *
   * @param after the last message that the model is to answer
   * @param present the messages there that already add or remove tools, or that can take the change
   */
  record Step(JsonSpan after, List<JsonSpan> present) {}

  /** What is added and removed before one of the model's turns. */
  record Change(List<String> added, List<String> removed) {
    public boolean isEmpty() {
      return added.isEmpty() && removed.isEmpty();
    }
  }

  /** Returns the tools that can be added. */
  List<ToolEntry> candidates();

  /** Returns the places for changes, oldest first. */
  List<Step> steps();

  /** Returns what the history itself changes at a step. */
  Change stored(Step step);

  /** Returns the tools that a search has brought into view at a step. */
  default List<String> found(Step step) {
    return List.of();
  }

  /** Returns whether a tool is in view before any change. */
  boolean startsInView(ToolEntry tool, String anchor);

  /** Hides the candidates that do not start in view, and takes out those that must not be sent. */
  void declare(Predicate<ToolEntry> admitted, String anchor, BodyEdits edits);

  void write(Step step, Change change, BodyEdits edits);

  /** Takes out of the history the changes of these tools, and says whether there were any. */
  boolean erase(Set<String> names, BodyEdits edits);

  /**
   * Keeps the provider from rejecting the thinking before a step, whose history may have changed.
   */
  default void tolerateMismatch(Step until, BodyEdits edits) {}

  /** Makes the last edits, and returns the beta headers that the request needs. */
  List<String> finish(BodyEdits edits);
}
