package dev.toolselect.onnx;

import java.util.Arrays;
import java.util.List;

/** A growing list of token ids, without boxing. */
final class TokenIds {
  private int[] ids = new int[32];
  private int size;

  void add(int id) {
    if (size == ids.length) {
      ids = Arrays.copyOf(ids, 2 * size);
    }
    ids[size++] = id;
  }

  int size() {
    return size;
  }

  void shrinkTo(int newSize) {
    size = newSize;
  }

  int[] toArray() {
    return Arrays.copyOf(ids, size);
  }

  long[] between(List<Integer> before, List<Integer> after) {
    long[] all = new long[before.size() + size + after.size()];
    int at = 0;
    for (int id : before) {
      all[at++] = id;
    }
    for (int i = 0; i < size; i++) {
      all[at++] = ids[i];
    }
    for (int id : after) {
      all[at++] = id;
    }
    return all;
  }
}
