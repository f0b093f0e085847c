package dev.toolselect.core.eval;

import java.util.List;

/**
 * A provider's answer to one request.
 *
 * @param error why it was rejected, or "" if it was not
 * @param signature that of the answer's thinking block
 * @param inView the tools that the model could call
 * @param thinkingDropped whether the request got through only by giving up earlier thinking
 */
record BilledReply(
    String error, String signature, Usage usage, List<String> inView, boolean thinkingDropped) {

  /** Input tokens, by the price that they are billed at. */
  record Usage(long uncached, long read, long written) {
    static final Usage NONE = new Usage(0, 0, 0);

    Usage plus(Usage other) {
      return new Usage(uncached + other.uncached, read + other.read, written + other.written);
    }

    /** Returns the cost in uncached tokens. */
    double cost(double readFactor, double writeFactor) {
      return uncached + read * readFactor + written * writeFactor;
    }
  }

  static BilledReply rejection(String error) {
    return new BilledReply(error, "", Usage.NONE, List.of(), false);
  }
}
