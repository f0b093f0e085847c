package dev.toolselect.core.index;

import dev.toolselect.core.text.TermBag;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tools of a table that have a term. It scans for the first terms that are asked for, so
 * that a list that is used once costs little, and then inverts the table.
 */
final class KeywordIndex {
  /** Inverting costs about as much as scanning for this many terms. */
  private static final int SCANS_UNTIL_INVERTED = 256;

  final int[] lengths;
  private final TermBag[] bags;
  private final long[][] filters;
  private final Map<Long, Postings> scanned = new ConcurrentHashMap<>();
  private final AtomicBoolean inverting = new AtomicBoolean();
  private volatile @Nullable InvertedIndex inverted;

  KeywordIndex(int size, IntFunction<TermBag> terms) {
    this.bags = new TermBag[size];
    this.lengths = new int[size];
    this.filters = new long[TermBag.FILTER_WORDS][size];
    for (int i = 0; i < size; i++) {
      bags[i] = terms.apply(i);
      lengths[i] = bags[i].length();
      for (int word = 0; word < TermBag.FILTER_WORDS; word++) {
        filters[word][i] = bags[i].filter(word);
      }
    }
  }

  Postings postings(long term) {
    InvertedIndex ready = inverted;
    if (ready != null) {
      return ready.postings(term);
    }
    if (scanned.size() < SCANS_UNTIL_INVERTED) {
      return scanned.computeIfAbsent(term, this::scan);
    }
    // One thread inverts; the others go on scanning meanwhile.
    if (inverting.compareAndSet(false, true)) {
      inverted = new InvertedIndex(bags);
      scanned.clear();
    }
    return scan(term);
  }

  private Postings scan(long term) {
    long[] filter = filters[TermBag.filterWord(term)];
    long bits = TermBag.filterBits(term);
    int[] rows = new int[16];
    float[] frequencies = new float[16];
    int count = 0;
    for (int row = 0; row < filter.length; row++) {
      if ((filter[row] & bits) == bits) {
        if (count == rows.length) {
          rows = Arrays.copyOf(rows, 4 * count);
          frequencies = Arrays.copyOf(frequencies, 4 * count);
        }
        rows[count] = row;
        frequencies[count] = bags[row].weightOf(term);
        count += frequencies[count] > 0 ? 1 : 0;
      }
    }
    return new Postings(rows, frequencies, 0, count);
  }
}
