package dev.toolselect.onnx;

import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/** Splits a word into characters, and joins neighbours in the order of the model's merges. */
final class BytePairEncoding implements PipelineTokenizer.Stage {
  /** Two ids and a rank share a long. The largest vocabularies use a quarter of this range. */
  private static final int BITS = 21;

  private static final int MAX = (1 << BITS) - 1;
  private static final int GONE = -1;

  private final Vocabulary vocabulary;
  private final String continuationPrefix;
  private final String endSuffix;
  private final int unknownId;
  private final boolean fuseUnknown;
  private final boolean byteFallback;
  private final boolean wholeWordsFirst;

  /** Each merge's left id, right id and rank, sorted. */
  private final long[] merges;

  private final int[] mergedIdByRank;

  BytePairEncoding(JsonObject model, Vocabulary vocabulary) {
    this.vocabulary = vocabulary;
    continuationPrefix = model.string("continuing_subword_prefix", "");
    endSuffix = model.string("end_of_word_suffix", "");
    // Byte-level files may name an unknown token that they neither hold nor need.
    unknownId = model.has("unk_token") ? vocabulary.find(model.string("unk_token")) : -1;
    fuseUnknown = model.flag("fuse_unk", false);
    byteFallback = model.flag("byte_fallback", false);
    wholeWordsFirst = model.flag("ignore_merges", false);
    List<Object> entries = model.list("merges", Object.class);
    if (entries.size() >= MAX || vocabulary.highestId() >= MAX) {
      throw new IllegalArgumentException("its ids and its merges must each stay below " + MAX);
    }
    merges = new long[entries.size()];
    mergedIdByRank = new int[entries.size()];
    for (int rank = 0; rank < merges.length; rank++) {
      readMerge(entries.get(rank), rank);
    }
    Arrays.sort(merges);
  }

  private void readMerge(Object entry, int rank) {
    // Older files write a pair as one string.
    Object parts = entry instanceof String both ? List.of(both.split(" ", -1)) : entry;
    if (!(parts instanceof List<?> pair
        && pair.size() == 2
        && pair.get(0) instanceof String left
        && pair.get(1) instanceof String right
        && right.startsWith(continuationPrefix))) {
      throw new IllegalArgumentException("entry " + rank + " of its merges is no pair of pieces");
    }
    merges[rank] = key(vocabulary.require("piece", left), vocabulary.require("piece", right), rank);
    mergedIdByRank[rank] =
        vocabulary.require("piece", left + right.substring(continuationPrefix.length()));
  }

  @Override
  public void add(String word, TokenIds ids) {
    int whole = wholeWordsFirst ? vocabulary.find(word) : -1;
    if (whole >= 0) {
      ids.add(whole);
      return;
    }
    int[] symbols = characters(word);
    merge(symbols);
    for (int symbol : symbols) {
      if (symbol != GONE) {
        ids.add(symbol);
      }
    }
  }

  private int[] characters(String word) {
    TokenIds symbols = new TokenIds();
    boolean afterUnknown = false;
    int at = 0;
    while (at < word.length()) {
      int next = at + Character.charCount(word.codePointAt(at));
      String piece =
          (at == 0 ? "" : continuationPrefix)
              + word.substring(at, next)
              + (next == word.length() ? endSuffix : "");
      int id = vocabulary.find(piece);
      boolean unknown = id < 0 && !(byteFallback && vocabulary.addBytes(piece, symbols));
      if (id >= 0) {
        symbols.add(id);
      } else if (unknown && unknownId >= 0 && !(fuseUnknown && afterUnknown)) {
        symbols.add(unknownId);
      }
      afterUnknown = unknown;
      at = next;
    }
    return symbols.toArray();
  }

  /** Takes the lowest rank first, then the leftmost. A queue, since a word may be a whole text. */
  private void merge(int[] symbols) {
    int[] next = new int[symbols.length];
    int[] previous = new int[symbols.length];
    Queue<Long> candidates = new PriorityQueue<>();
    for (int at = 0; at < symbols.length; at++) {
      previous[at] = at - 1;
      next[at] = at + 1;
      offer(candidates, symbols, at, at + 1);
    }
    while (!candidates.isEmpty()) {
      long candidate = candidates.remove();
      int rank = (int) (candidate >>> Integer.SIZE);
      int left = (int) candidate;
      int right = next[left];
      if (rank(symbols, left, right) == rank) {
        symbols[left] = mergedIdByRank[rank];
        symbols[right] = GONE;
        next[left] = next[right];
        if (next[left] < symbols.length) {
          previous[next[left]] = left;
        }
        offer(candidates, symbols, previous[left], left);
        offer(candidates, symbols, left, next[left]);
      }
    }
  }

  private void offer(Queue<Long> candidates, int[] symbols, int left, int right) {
    long rank = rank(symbols, left, right);
    if (rank >= 0) {
      candidates.add((rank << Integer.SIZE) | left);
    }
  }

  /** Returns the rank of the merge of the symbols at two positions, or -1. */
  private int rank(int[] symbols, int left, int right) {
    if (left < 0 || right == symbols.length || symbols[left] == GONE) {
      return -1;
    }
    // No merge has the rank MAX, so the search ends just behind the pair's entry.
    long bound = key(symbols[left], symbols[right], MAX);
    int at = -Arrays.binarySearch(merges, bound) - 2;
    return at >= 0 && (merges[at] | MAX) == bound ? (int) (merges[at] & MAX) : -1;
  }

  private static long key(long left, long right, int rank) {
    return (left << (2 * BITS)) | (right << BITS) | rank;
  }
}
