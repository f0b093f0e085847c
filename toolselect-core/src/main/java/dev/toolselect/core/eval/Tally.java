package dev.toolselect.core.eval;

/** The sums of one replay. A rejected request costs nothing, and has no tool in view. */
final class Tally {
  private BilledReply.Usage usage = BilledReply.Usage.NONE;
  private int requests;
  private int rejected;
  private int thinkingDropped;
  private long inView;
  private int firstCalls;
  private int hits;
  private int searches;
  private int scoredRuns;
  private int wholeRuns;

  Tally() {}

  void request(BilledReply reply) {
    requests++;
    rejected += reply.error().isEmpty() ? 0 : 1;
    thinkingDropped += reply.thinkingDropped() ? 1 : 0;
    usage = usage.plus(reply.usage());
    inView += reply.inView().size();
  }

  /** Counts a turn's first calls, of which some were of tools that the model could not see. */
  void calls(int needed, int unseen) {
    firstCalls += needed;
    hits += needed - unseen;
  }

  void search() {
    searches++;
  }

  int searches() {
    return searches;
  }

  int firstCalls() {
    return firstCalls;
  }

  /** Counts a run that calls a tool. */
  void run(boolean whole) {
    scoredRuns++;
    wholeRuns += whole ? 1 : 0;
  }

  BilledReply.Usage usage() {
    return usage;
  }

  int requests() {
    return requests;
  }

  int rejected() {
    return rejected;
  }

  int thinkingDropped() {
    return thinkingDropped;
  }

  double meanTools() {
    return inView / (double) Math.max(1, requests - rejected);
  }

  double inViewShare() {
    return hits / (double) Math.max(1, firstCalls);
  }

  double wholeShare() {
    return wholeRuns / (double) Math.max(1, scoredRuns);
  }
}
