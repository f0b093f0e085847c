package dev.toolselect.core;

import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * As much of a run as rankers read, so that its size is bounded however long the run is.
 *
 * @param messages oldest first
 */
record RecentRun(List<Message> messages) {
  static final RecentRun EMPTY = new RecentRun(List.of());

  /** The query, and eight before it. The first stays too, since it often sets the goal. */
  private static final int USER_MESSAGES = 9;

  private static final int MODEL_TEXTS = 8;
  private static final int CALLS = 128;
  private static final int RESULTS = 3;

  // In characters, and far more than is ranked.
  private static final int MAX_TEXT = 64 << 10;
  private static final int MAX_RESULT = 8 << 10;
  private static final int MAX_NAME = 1 << 10;

  /** Returns the run with one more message. A system prompt takes the place of the last one. */
  RecentRun with(Kind kind, String text) {
    int max = kind == Kind.RESULT ? MAX_RESULT : kind == Kind.CALL ? MAX_NAME : MAX_TEXT;
    Message message =
        Message.of(kind, text.length() <= max ? text : Excerpt.ends(Excerpt.strip(text), max));
    List<Message> all = new ArrayList<>(messages);
    if (kind == Kind.SYSTEM) {
      all.removeIf(earlier -> earlier.kind() == Kind.SYSTEM);
      all.add(0, message);
    } else {
      // Each message opens a turn, also where the application does not report the model's answers.
      if (kind == Kind.USER && isUnanswered()) {
        all.add(Message.of(Kind.ASSISTANT, ""));
      }
      all.add(message);
    }
    return new RecentRun(recent(all));
  }

  private boolean isUnanswered() {
    return messages.stream()
        .map(Message::kind)
        .filter(kind -> kind == Kind.USER || kind == Kind.ASSISTANT)
        .reduce((earlier, later) -> later)
        .equals(Optional.of(Kind.USER));
  }

  private static List<Message> recent(List<Message> all) {
    long users = all.stream().filter(message -> message.kind() == Kind.USER).count();
    Map<Kind, Integer> seen = new EnumMap<>(Kind.class);
    List<Message> kept = new ArrayList<>();
    // A reply such as "yes" needs the text that it answers, however long ago that was.
    boolean answered = false;
    for (int i = all.size() - 1; i >= 0; i--) {
      Kind kind = all.get(i).kind();
      int fromEnd = seen.merge(kind, 1, Integer::sum);
      boolean stays =
          switch (kind) {
            case SYSTEM -> true;
            case USER -> fromEnd <= USER_MESSAGES || fromEnd == users;
            case ASSISTANT -> fromEnd <= MODEL_TEXTS || answered;
            case CALL -> fromEnd <= CALLS;
            case RESULT -> fromEnd <= RESULTS;
          };
      if (kind == Kind.USER || kind == Kind.ASSISTANT) {
        answered = kind == Kind.USER && stays;
      }
      if (stays) {
        kept.add(all.get(i));
      }
    }
    Collections.reverse(kept);
    return List.copyOf(kept);
  }
}
