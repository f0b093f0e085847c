package dev.toolselect.core.rank;

import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps copies of one server from filling the list. Of tools that differ only in their prefix,
 * those whose prefix the user names or the run has called keep their scores, or else the best does,
 * and each further copy counts less.
 */
final class ServerCopies implements ConversationSignal {
  private static final float NEXT_COPY = 0.6f;

  /** Copies further down than this crowd nothing out. */
  private static final int DEPTH = 128;

  /** Looking this far for a pair of copies spares most selections the rest. */
  private static final int GLANCE = 8;

  @Override
  public void addTo(RunMatch match) {
    if (families(match, GLANCE).isEmpty()) {
      return;
    }
    Set<String> said = new HashSet<>(Words.ofName(match.latest.text));
    for (List<Integer> family : families(match, DEPTH)) {
      List<List<String>> prefixes =
          family.stream().map(i -> Words.ofName(Identifiers.prefix(name(match, i)))).toList();
      Set<String> shared = new HashSet<>(prefixes.get(0));
      prefixes.forEach(shared::retainAll);
      float top = match.scores[family.get(0)];
      List<Integer> named = new ArrayList<>();
      for (int c = 0; c < family.size(); c++) {
        if (prefixes.get(c).stream()
            .anyMatch(word -> said.contains(word) && !shared.contains(word))) {
          named.add(family.get(c));
        }
      }
      List<Integer> wanted = named.isEmpty() ? inUse(family, match) : named;
      float share = 1;
      for (int i : family) {
        share *= wanted.contains(i) ? 1 : NEXT_COPY;
        match.scores[i] = wanted.contains(i) ? top : share * match.scores[i];
      }
    }
  }

  private static List<Integer> inUse(List<Integer> family, RunMatch match) {
    List<String> prefixes = match.run.calls().stream().map(Identifiers::prefix).toList();
    List<Integer> used =
        family.stream().filter(i -> prefixes.contains(Identifiers.prefix(name(match, i)))).toList();
    return used.isEmpty() ? family.subList(0, 1) : used;
  }

  /** Returns the groups of copies among the best tools, each best first. */
  private static List<List<Integer>> families(RunMatch match, int depth) {
    Map<List<String>, List<Integer>> families = new HashMap<>();
    for (int i : match.best(match.scores, depth)) {
      String bare = Identifiers.bare(name(match, i));
      if (bare.length() < name(match, i).length()) {
        String description = String.valueOf(match.context.tools().get(i).description());
        families.computeIfAbsent(List.of(bare, description), same -> new ArrayList<>()).add(i);
      }
    }
    families.values().removeIf(family -> family.size() == 1);
    return List.copyOf(families.values());
  }

  private static String name(RunMatch match, int position) {
    return match.context.tools().get(position).name();
  }
}
