package dev.toolselect.core.index;

import dev.toolselect.core.text.TermBag;
import java.util.List;

/**
 * BM25 over one list (Robertson and Zaragoza, "The Probabilistic Relevance Framework", 2009). Its
 * statistics are those of that list alone, so that no other list can change a result.
 */
final class Bm25 {
  /** How fast repeats of a term stop counting: the usual value. */
  private static final float K1 = 1.2f;

  /** How much length counts against a tool: under the usual 0.75, as long ones do more. */
  private static final float B = 0.5f;

  private final KeywordIndex index;
  private final Subset tools;
  private final float perLength;

  Bm25(KeywordIndex index, Subset tools) {
    this.index = index;
    this.tools = tools;
    long total = 0;
    for (int i = 0; i < tools.size(); i++) {
      total += index.lengths[tools.row(i)];
    }
    this.perLength = K1 * B / Math.max(1, (float) total / tools.size());
  }

  /** Adds every tool's score. A term counts once, however often it is given. */
  void addTo(float[] scores, List<String> terms) {
    addTo(scores, TermBag.distinctIds(terms));
  }

  /** Adds every tool's score for the terms with these ids. */
  void addTo(float[] scores, long[] terms) {
    for (long term : terms) {
      add(index.postings(term), scores);
    }
  }

  /** Returns whether some tool has a term. */
  boolean has(String term) {
    Postings postings = index.postings(TermBag.id(term));
    for (int slot = postings.from(); slot < postings.to(); slot++) {
      if (tools.position(postings.rows()[slot]) >= 0) {
        return true;
      }
    }
    return false;
  }

  private void add(Postings postings, float[] scores) {
    int[] slots = new int[postings.to() - postings.from()];
    int count = 0;
    for (int slot = postings.from(); slot < postings.to(); slot++) {
      slots[count] = slot;
      count += 1 + (tools.position(postings.rows()[slot]) >> 31); // No branch to mispredict.
    }
    float rarity = (float) Math.log(1 + (scores.length - count + 0.5) / (count + 0.5));
    for (int i = 0; i < count; i++) {
      int row = postings.rows()[slots[i]];
      float frequency = postings.frequencies()[slots[i]];
      float damping = K1 * (1 - B) + perLength * index.lengths[row];
      scores[tools.position(row)] += rarity * frequency * (K1 + 1) / (frequency + damping);
    }
  }
}
