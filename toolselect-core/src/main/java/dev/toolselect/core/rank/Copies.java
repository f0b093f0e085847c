package dev.toolselect.core.rank;

import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.index.Profile;
import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps copies of one server from filling the list. Of a tool's copies, those whose server the user
 * names or the run has called keep their scores, or else the best does. Each further one counts
 * less.
 */
final class Copies {
  private static final float NEXT_COPY = 0.6f;

  private final Map<Integer, Float> shares = new HashMap<>();

  /**
   * Finds the copies among the best tools.
   *
   * @param depth how many different tools matter; copies further down crowd nothing out
   */
  Copies(AnalyzedList list, float[] sums, Run run, int depth) {
    BitSet copies = list.having(Trait.COPIED);
    if (copies.isEmpty()) {
      return;
    }
    Map<Long, List<Integer>> families = new HashMap<>();
    for (int read = 3 * depth, different = 0; different < depth; read *= 4) {
      families.clear();
      int[] best = Order.best(list, sums, read);
      different = best.length < read ? depth : 0;
      for (int i : best) {
        if (copies.get(i)) {
          families.computeIfAbsent(list.get(i).profile().copy(), same -> new ArrayList<>()).add(i);
        } else {
          different++;
        }
      }
      different += families.size();
    }
    // What the user said last comes first, then the calls, then what the user said before.
    List<long[]> hints = new ArrayList<>();
    hints.add(TermBag.distinctIds(Words.ofName(run.message().words())));
    hints.add(
        TermBag.distinctIds(
            run.calls().stream().flatMap(name -> Profile.serverOf(name).stream()).toList()));
    run.earlier().forEach(message -> hints.add(TermBag.distinctIds(Words.ofName(message.words()))));
    for (List<Integer> family : families.values()) {
      List<Integer> wanted = wanted(family, list, hints);
      float share = 1;
      for (int position : family) {
        if (!wanted.contains(position)) {
          share *= NEXT_COPY;
          shares.put(position, share);
        }
      }
    }
  }

  /** A word that all of the servers have in their names tells nothing. */
  private static List<Integer> wanted(List<Integer> family, AnalyzedList list, List<long[]> hints) {
    List<Integer> named = new ArrayList<>();
    for (int h = 0; h < hints.size() && named.isEmpty() && family.size() > 1; h++) {
      for (int copy : family) {
        for (long word : list.get(copy).profile().server()) {
          if (has(hints.get(h), word)
              && !family.stream().allMatch(i -> has(list.get(i).profile().server(), word))) {
            named.add(copy);
          }
        }
      }
    }
    return named.isEmpty() ? family.subList(0, 1) : named;
  }

  private static boolean has(long[] words, long word) {
    return Arrays.binarySearch(words, word) >= 0;
  }

  /** Returns the scores with the further copies lowered; the same array if there are none. */
  float[] applyTo(float[] scores) {
    float[] lowered = shares.isEmpty() ? scores : scores.clone();
    shares.forEach((i, share) -> lowered[i] = Math.min(scores[i], share * scores[i]));
    return lowered;
  }
}
