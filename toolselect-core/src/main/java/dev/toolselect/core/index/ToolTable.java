package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.TermBag;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Some tools with the indexes over them, which all lists of these tools share. It may hold several
 * versions of one name. Each index is made on first use; two threads may both make it, with equal
 * results.
 */
final class ToolTable {
  final AnalyzedTool[] tools;

  /** Maps each row to the first row that has the same name. */
  final int[] namesakes;

  final SupplierIndex suppliers = new SupplierIndex(this);

  // Open-addressed tables of rows plus one.
  private final int[] byName;
  private volatile int @Nullable [] byInstance;

  private final ToolDefinition[] instances;
  private final Lazy<Map<String, List<Integer>>> byBareName = new Lazy<>(this::bareNames);
  final Lazy<KeywordIndex> keywords = new Lazy<>(() -> indexOf(AnalyzedTool::terms));
  final Lazy<KeywordIndex> fragments = new Lazy<>(() -> indexOf(AnalyzedTool::fragments));
  final Lazy<Spellings> spellings;

  /** All rows, in an order that looks random and depends only on their names. */
  final Lazy<int[]> shuffled = new Lazy<>(this::shuffle);

  private final Map<Trait, BitSet> traits = new ConcurrentHashMap<>();
  private volatile @Nullable VectorTable vectors;

  ToolTable(AnalyzedTool[] tools) {
    this.tools = tools;
    this.spellings = new Lazy<>(() -> new Spellings(tools));
    this.namesakes = new int[tools.length];
    this.instances = new ToolDefinition[tools.length];
    this.byName = new int[4 * Integer.highestOneBit(tools.length + 1)];
    for (int row = 0; row < tools.length; row++) {
      int slot = slotOf(tools[row].name(), tools[row].nameHash);
      byName[slot] = byName[slot] == 0 ? row + 1 : byName[slot];
      namesakes[row] = byName[slot] - 1;
      instances[row] = tools[row].snapshot;
    }
  }

  /** Returns the first row with this name, or -1. */
  int firstRowOf(String name) {
    return byName[slotOf(name, AnalyzedTool.hash(name))] - 1;
  }

  private int slotOf(String name, int hash) {
    for (int slot = hash & (byName.length - 1); ; slot = (slot + 1) & (byName.length - 1)) {
      int row = byName[slot] - 1;
      if (row < 0 || (tools[row].nameHash == hash && name.equals(tools[row].name()))) {
        return slot;
      }
    }
  }

  /** Returns the row whose immutable copy is this very instance, or -1. */
  int rowOf(@Nullable ToolDefinition instance) {
    int[] slots = byInstance;
    if (slots == null) {
      slots = new int[byName.length];
      for (int row = 0; row < instances.length; row++) {
        slots[slotOf(instances[row], slots)] = row + 1;
      }
      byInstance = slots;
    }
    return slots[slotOf(instance, slots)] - 1;
  }

  @SuppressWarnings("ReferenceEquality")
  private int slotOf(@Nullable ToolDefinition instance, int[] slots) {
    int slot = System.identityHashCode(instance) & (slots.length - 1);
    while (slots[slot] != 0 && instances[slots[slot] - 1] != instance) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** Returns the rows that have this name after a server's prefix. */
  List<Integer> rowsOfBareName(String name) {
    return byBareName.get().getOrDefault(name, List.of());
  }

  private Map<String, List<Integer>> bareNames() {
    return IntStream.range(0, tools.length)
        .boxed()
        .filter(row -> !Identifiers.prefix(tools[row].name()).isEmpty())
        .collect(Collectors.groupingBy(row -> Identifiers.bare(tools[row].name())));
  }

  private KeywordIndex indexOf(Function<AnalyzedTool, TermBag> terms) {
    return new KeywordIndex(tools.length, row -> terms.apply(tools[row]));
  }

  BitSet having(Trait trait) {
    BitSet rows = traits.get(trait);
    if (rows == null) {
      rows = trait == Trait.COPIED ? copied() : new BitSet();
      for (int row = 0; row < tools.length; row++) {
        if (tools[row].has(trait)) {
          rows.set(row);
        }
      }
      traits.put(trait, rows);
    }
    return rows;
  }

  private BitSet copied() {
    Map<Long, Integer> first = new HashMap<>();
    BitSet rows = new BitSet();
    for (int row = 0; row < tools.length; row++) {
      long copy = tools[row].profile().copy();
      Integer other = copy == 0 ? null : first.putIfAbsent(copy, row);
      if (other != null) {
        rows.set(other);
        rows.set(row);
      }
    }
    return rows;
  }

  private int[] shuffle() {
    return IntStream.range(0, tools.length)
        .boxed()
        .sorted(
            Comparator.comparingInt((Integer row) -> tools[row].nameHash)
                .thenComparing(row -> tools[row].name()))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  VectorTable vectors(String modelId, long generation, boolean afresh) {
    VectorTable known = vectors;
    if (afresh || known == null || !known.isCurrent(modelId, generation)) {
      known = new VectorTable(tools.length, row -> tools[row].embedding(), modelId, generation);
      vectors = known;
    }
    return known;
  }
}
