package dev.toolselect.core.index;

import dev.toolselect.core.text.Identifiers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Finds the tools of a table that may supply the id of a thing. */
final class SupplierIndex {
  /** A search takes what the user said; a list or a getter only may hold the thing wanted. */
  private static final float SEARCH = 1;

  private static final float LISTING = 0.6f;

  /** The weight of a term that is in a tool's description. */
  private static final float DESCRIBED = 1;

  /** The weight of a term that is in a tool's name, or twice in its description. */
  private static final float PROMINENT = 2;

  /** A tool that may supply a thing, and from 0 to 1 how surely. */
  record Source(int row, float strength) {}

  /** The tools of a category, or else those with a server's prefix, which may be empty. */
  private record Group(String name, boolean isCategory) {}

  private record Need(Group group, long thing) {}

  private final ToolTable table;
  private final Map<Group, int[]> byGroup = new ConcurrentHashMap<>();
  private final Map<Need, List<Source>> byNeed = new ConcurrentHashMap<>();

  SupplierIndex(ToolTable table) {
    this.table = table;
  }

  /** Returns the tools of a category that may supply a thing, surest first. */
  List<Source> inCategory(String category, long thing) {
    return byNeed.computeIfAbsent(new Need(new Group(category, true), thing), this::find);
  }

  /** Returns those whose names have this prefix. */
  List<Source> withPrefix(String prefix, long thing) {
    return byNeed.computeIfAbsent(new Need(new Group(prefix, false), thing), this::find);
  }

  private List<Source> find(Need need) {
    return Arrays.stream(byGroup.computeIfAbsent(need.group(), this::suppliers))
        .mapToObj(row -> new Source(row, strength(table.tools[row], need.thing())))
        .filter(source -> source.strength() > 0)
        .sorted(
            Comparator.comparing(Source::strength)
                .reversed()
                .thenComparing(source -> table.tools[source.row()].name()))
        .toList();
  }

  private int[] suppliers(Group group) {
    return IntStream.range(0, table.tools.length)
        .filter(
            row ->
                group
                    .name()
                    .equals(
                        group.isCategory()
                            ? table.tools[row].tool().category()
                            : Identifiers.prefix(table.tools[row].name())))
        .filter(row -> table.tools[row].ids().supplies())
        .toArray();
  }

  private static float strength(AnalyzedTool supplier, long thing) {
    IdFlow ids = supplier.ids();
    if (ids.needs().contains(thing)) {
      return 0;
    }
    float weight = supplier.ownTerms().weightOf(thing);
    if ((ids.lookup() == IdFlow.Lookup.SEARCHES && weight >= DESCRIBED)
        || (ids.lookup() == IdFlow.Lookup.GETS_CURRENT && ids.returns().contains(thing))) {
      return SEARCH;
    }
    boolean lists = ids.lookup() == IdFlow.Lookup.LISTS && weight >= PROMINENT;
    return lists || ids.returns().contains(thing) ? LISTING : 0;
  }
}
