package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.core.index.AnalyzedList;
import java.util.List;
import java.util.stream.IntStream;

/** The result of the fit step: the tools to send, and those for which the caps left no room. */
record Fitted(List<Pick> kept, List<Pick> dropped) {

  /** Returns a whole list in the caller's order, which keeps a prompt cache valid. */
  static Fitted all(AnalyzedList list, SelectedTool.Reason reason) {
    return new Fitted(
        IntStream.range(0, list.size()).mapToObj(i -> new Pick(i, reason)).toList(), List.of());
  }
}
