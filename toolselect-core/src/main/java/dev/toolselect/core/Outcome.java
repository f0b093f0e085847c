package dev.toolselect.core;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.rank.Explainer;
import dev.toolselect.core.rank.Scores;
import org.jspecify.annotations.Nullable;

/** What a selection came to, by position. There are no scores if nothing was ranked. */
record Outcome(
    Fitted tools,
    @Nullable Scores scores,
    @Nullable Explainer explainer,
    @Nullable Fallback fallback) {

  static Outcome all(AnalyzedList list, SelectedTool.Reason reason, @Nullable Fallback fallback) {
    return new Outcome(Fitted.all(list, reason), null, null, fallback);
  }
}
