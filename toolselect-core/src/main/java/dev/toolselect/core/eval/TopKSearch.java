package dev.toolselect.core.eval;

import java.util.OptionalInt;
import java.util.function.IntPredicate;

/** Finds the smallest size that is enough, by doubling and then halving. */
final class TopKSearch {
  private TopKSearch() {}

  static OptionalInt smallest(int most, IntPredicate isEnough) {
    int tooFew = 0;
    int enough = 1;
    while (!isEnough.test(enough)) {
      if (enough == most) {
        return OptionalInt.empty();
      }
      tooFew = enough;
      enough = (int) Math.min(most, 2L * enough);
    }
    while (enough - tooFew > 1) {
      int middle = (tooFew + enough) >>> 1;
      if (isEnough.test(middle)) {
        enough = middle;
      } else {
        tooFew = middle;
      }
    }
    return OptionalInt.of(enough);
  }
}
