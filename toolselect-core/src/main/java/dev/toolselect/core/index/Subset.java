package dev.toolselect.core.index;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Some rows of a table, in any order. A position is a place in that order. */
final class Subset {
  private final int size;
  private final int @Nullable [] rows;

  /** Maps a row of the table to its position here plus one, so that 0 means absent. */
  private final int @Nullable [] positions;

  private Subset(int size, int @Nullable [] rows, int @Nullable [] positions) {
    this.size = size;
    this.rows = rows;
    this.positions = positions;
  }

  /** Returns all rows of a table, in order. */
  static Subset all(int size) {
    return new Subset(size, null, null);
  }

  /** Returns these rows. The array must not be changed afterwards. */
  static Subset of(int[] rows, int tableSize) {
    int[] positions = new int[tableSize];
    for (int i = 0; i < rows.length; i++) {
      positions[rows[i]] = i + 1;
    }
    return new Subset(rows.length, rows, positions);
  }

  int size() {
    return size;
  }

  boolean isAll() {
    return rows == null;
  }

  int row(int position) {
    return rows == null ? position : rows[position];
  }

  /** Returns the positions of those of some rows that are in this subset. */
  BitSet positions(BitSet some) {
    long[] words = new long[(size + 63) >> 6];
    for (int i = 0; i < size; i++) {
      words[i >> 6] |= some.get(row(i)) ? 1L << i : 0;
    }
    return BitSet.valueOf(words);
  }

  /** Returns a row's position, or -1. */
  int position(int row) {
    return positions == null ? row : positions[row] - 1;
  }
}
