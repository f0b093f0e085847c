package dev.toolselect.core.index;

import dev.toolselect.core.text.TermBag;
import java.util.Arrays;

/** The postings of every term of a table, in four flat arrays. */
final class InvertedIndex {

  private final long[] terms;
  private final int[] starts;
  private final int[] tools;
  private final float[] frequencies;

  InvertedIndex(TermBag[] bags) {
    long[] all = new long[Arrays.stream(bags).mapToInt(TermBag::size).sum()];
    int filled = 0;
    for (TermBag bag : bags) {
      for (int t = 0; t < bag.size(); t++) {
        all[filled++] = bag.idAt(t);
      }
    }
    Arrays.sort(all);
    int[] firsts = new int[all.length + 1];
    int distinct = 0;
    for (int i = 0; i < all.length; i++) {
      if (distinct == 0 || all[i] != all[distinct - 1]) {
        all[distinct] = all[i];
        firsts[distinct++] = i;
      }
    }
    firsts[distinct] = all.length;

    terms = Arrays.copyOf(all, distinct);
    starts = Arrays.copyOf(firsts, distinct + 1);
    tools = new int[all.length];
    frequencies = new float[all.length];
    for (int tool = 0; tool < bags.length; tool++) {
      for (int t = 0; t < bags[tool].size(); t++) {
        int slot = firsts[Arrays.binarySearch(terms, bags[tool].idAt(t))]++;
        tools[slot] = tool;
        frequencies[slot] = bags[tool].weightAt(t);
      }
    }
  }

  Postings postings(long term) {
    int at = Arrays.binarySearch(terms, term);
    int from = at < 0 ? 0 : starts[at];
    int to = at < 0 ? 0 : starts[at + 1];
    return new Postings(tools, frequencies, from, to);
  }
}
