package dev.toolselect.core.text;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The weighted terms of one tool, at 8 bytes a term: a 48-bit hash above a 16-bit count of tenths.
 * Two of a million distinct terms collide with a chance of 1 in 500, and then cost one false match.
 */
public final class TermBag {
  /** The length of the Bloom filter, which spares nearly all searches for an absent term. */
  public static final int FILTER_WORDS = 4;

  private static final long WEIGHT_BITS = 0xFFFF;
  private static final float TENTH = 0.1f;

  private static final TermBag EMPTY = new TermBag(new long[0], 0);

  private final long[] entries;
  private final int tenths;
  private final long[] filter = new long[FILTER_WORDS];

  private TermBag(long[] entries, int tenths) {
    this.entries = entries;
    this.tenths = tenths;
    for (long entry : entries) {
      filter[filterWord(entry)] |= filterBits(entry);
    }
  }

  /** Returns the id under which a term is held. */
  public static long id(String term) {
    long hash = 0xcbf29ce484222325L; // FNV-1a, then one round of mixing for the high bits.
    for (int i = 0; i < term.length(); i++) {
      hash = (hash ^ term.charAt(i)) * 0x100000001b3L;
    }
    return ((hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L) & ~WEIGHT_BITS;
  }

  /** Returns the ids of these terms, each once, in ascending order. */
  public static long[] distinctIds(List<String> terms) {
    long[] ids = new long[terms.size()];
    for (int i = 0; i < ids.length; i++) {
      ids[i] = id(terms.get(i));
    }
    Arrays.sort(ids);
    int distinct = 0;
    for (long id : ids) {
      if (distinct == 0 || id != ids[distinct - 1]) {
        ids[distinct++] = id;
      }
    }
    return Arrays.copyOf(ids, distinct);
  }

  /** Returns the word of the filter in which a term sets bits. */
  public static int filterWord(long id) {
    return (int) (id >>> 62);
  }

  /** Returns the bits that a term sets. */
  public static long filterBits(long id) {
    return (1L << (id >>> 56)) | (1L << (id >>> 50)) | (1L << (id >>> 44));
  }

  public long filter(int word) {
    return filter[word];
  }

  /** Returns the number of distinct terms. */
  public int size() {
    return entries.length;
  }

  public long idAt(int index) {
    return entries[index] & ~WEIGHT_BITS;
  }

  public float weightAt(int index) {
    return (entries[index] & WEIGHT_BITS) * TENTH;
  }

  /** Returns a term's weight, or 0 if it is absent. */
  public float weightOf(long id) {
    // An entry is its id plus a weight above 0, so the entry is at the id's insertion point.
    int index = -Arrays.binarySearch(entries, id) - 1;
    return index < entries.length && idAt(index) == id ? weightAt(index) : 0;
  }

  /** Returns the sum of all weights in tenths: a whole number, so that sums of it are exact. */
  public int length() {
    return tenths;
  }

  /** Collects the terms of a tool's fields. */
  public static final class Builder {
    private final Map<Long, Integer> tenthsById = new HashMap<>();

    /** Adds each occurrence of a term with a weight of 0.1 or more. */
    public Builder add(List<String> terms, float weight) {
      for (String term : terms) {
        tenthsById.merge(id(term), Math.round(weight / TENTH), Integer::sum);
      }
      return this;
    }

    public TermBag build() {
      if (tenthsById.isEmpty()) {
        return EMPTY;
      }
      long[] entries = new long[tenthsById.size()];
      int count = 0;
      int tenths = 0;
      for (Map.Entry<Long, Integer> entry : tenthsById.entrySet()) {
        entries[count++] = entry.getKey() | Math.min(entry.getValue(), WEIGHT_BITS);
        tenths += entry.getValue();
      }
      Arrays.sort(entries);
      return new TermBag(entries, tenths);
    }
  }
}
