package dev.toolselect.core.eval.bill;

import java.util.Collection;

/** The sums of one replay. A rejected request costs nothing, and has no tool in view. */
public final class Tally {
  private BilledReply.Usage usage = BilledReply.Usage.NONE;
  private int requests;
  private int rejected;
  private int thinkingDropped;
  private long inView;
  private int firstCalls;
  private int hits;
  private int scoredRuns;
  private int wholeRuns;

  Tally() {}

  /** Counts a request, and returns whether the tools that it first calls were all in view. */
  boolean request(BilledReply reply, Collection<String> needed) {
    requests++;
    rejected += reply.error().isEmpty() ? 0 : 1;
    thinkingDropped += reply.thinkingDropped() ? 1 : 0;
    usage = usage.plus(reply.usage());
    inView += reply.inView().size();
    int found = (int) needed.stream().filter(reply.inView()::contains).count();
    firstCalls += needed.size();
    hits += found;
    return found == needed.size();
  }

  /** Counts a run that calls a tool. */
  void run(boolean whole) {
    scoredRuns++;
    wholeRuns += whole ? 1 : 0;
  }

  public BilledReply.Usage usage() {
    return usage;
  }

  public int requests() {
    return requests;
  }

  public int rejected() {
    return rejected;
  }

  public int thinkingDropped() {
    return thinkingDropped;
  }

  public double meanTools() {
    return inView / (double) Math.max(1, requests - rejected);
  }

  public double inViewShare() {
    return hits / (double) Math.max(1, firstCalls);
  }

  public double wholeShare() {
    return wholeRuns / (double) Math.max(1, scoredRuns);
  }
}
