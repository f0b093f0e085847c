package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import java.util.function.Function;

/** Adds what the rest of the conversation says to the scores of the user's latest message. */
interface ConversationSignal {
  /**
   * Changes the message's scores in place, on the scale of a {@link TextSignal}.
   *
   * @param matcher matches any other text as the message was
   */
  void addTo(TextMatch latest, Function<String, TextMatch> matcher, RankingContext context);
}
