package dev.toolselect.core.request;

import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import java.util.ArrayList;
import java.util.List;

/**
 * Joins the parts of one message, within a bounded length.
 *
 * <p>A line break stands between two parts, or a blank line if either has several lines.
 */
final class JoinedText {
  private static final int END = JsonStrings.MAX_DECODED / 2;

  private final StringBuilder text = new StringBuilder();
  private boolean lastHasLines;

  /** Returns the parts that reach into the first or the last so many bytes of a message. */
  static List<JsonSpan> outerParts(List<JsonSpan> parts, int bytes) {
    int head = 0;
    for (long taken = 0; head < parts.size() && taken < bytes; head++) {
      taken += parts.get(head).length();
    }
    int tail = parts.size();
    for (long taken = 0; tail > head && taken < bytes; tail--) {
      taken += parts.get(tail - 1).length();
    }
    List<JsonSpan> outer = new ArrayList<>(parts.subList(0, head));
    outer.addAll(parts.subList(tail, parts.size()));
    return outer;
  }

  /** Beside a part of several lines, only a blank line shows a ranker where the part ends. */
  void add(String part) {
    if (part.isBlank()) {
      return;
    }
    boolean hasLines = part.indexOf('\n') >= 0 || part.indexOf('\r') >= 0;
    if (!text.isEmpty()) {
      text.append(hasLines || lastHasLines ? "\n\n" : "\n");
    }
    text.append(part);
    lastHasLines = hasLines;
    if (text.length() > 4 * END) {
      text.replace(END, text.length() - END, "\n");
    }
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
