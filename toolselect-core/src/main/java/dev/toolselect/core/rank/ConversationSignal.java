package dev.toolselect.core.rank;

/** Adds what the rest of the run says to the scores of the user's latest words. */
interface ConversationSignal {
  void addTo(RunMatch match);
}
