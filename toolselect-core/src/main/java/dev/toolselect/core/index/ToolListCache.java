package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.format.ToolExamples;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A selector's bounded memory of tools and lists.
 *
 * <p>Callers pass their list on every call, so recognising it must be cheap. The latest list's
 * immutable instances cost one pointer comparison each; any other tool is compared by value, which
 * also notices a mutation. Any list of known tools is a view of one table that holds them all.
 */
public final class ToolListCache {
  /** The shared table is rebuilt once the lists that it lacks total this many times its size. */
  private static final int MISSES_PER_ROW = 4;

  /** The immutable instances that were last passed for a list, or else its own copies. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Latest(AnalyzedList list, ToolDefinition[] instances) {}

  private final RecentTools recent;
  private final AtomicInteger capacity;
  private final AtomicLong missed = new AtomicLong();
  private volatile ToolTable shared = new ToolTable(new AnalyzedTool[0]);
  private volatile @Nullable Latest latest;

  /** Remembers this many tools, or twice the largest list if that is more. */
  public ToolListCache(int capacity, List<ToolExamples> examples) {
    this.recent = new RecentTools(examples);
    this.capacity = new AtomicInteger(capacity);
  }

  /** Returns the list of these tools, after checking them. */
  public AnalyzedList resolve(ToolDefinition[] tools) {
    Latest last = latest;
    if (last != null && matches(last.instances(), tools)) {
      return last.list();
    }
    int wanted = (int) Math.min(Integer.MAX_VALUE, 2L * tools.length + 2);
    if (recent.age(capacity.accumulateAndGet(wanted, Math::max))) {
      shared = new ToolTable(new AnalyzedTool[0]); // The old one holds the forgotten tools.
    }
    ToolDefinition[] instances = tools.clone();
    AnalyzedList list = viewOf(shared, instances);
    latest = new Latest(list, instances);
    return list;
  }

  /** Also replaces each instance that could change by its immutable copy. */
  private AnalyzedList viewOf(ToolTable table, ToolDefinition[] instances) {
    int[] rows = new int[instances.length];
    AnalyzedTool[] found = new AnalyzedTool[instances.length];
    boolean covered = (long) instances.length * AnalyzedList.MIN_SHARE >= table.tools.length;
    int knownBefore = recent.size();
    for (int i = 0; i < rows.length; i++) {
      rows[i] = table.rowOf(instances[i]);
      if (rows[i] < 0) {
        found[i] = recent.of(checked(instances[i], i));
        instances[i] = Snapshots.isImmutable(instances[i]) ? instances[i] : found[i].snapshot;
        rows[i] = table.rowOf(found[i].snapshot);
        covered &= rows[i] >= 0;
      }
    }
    if (covered) {
      return new AnalyzedList(table, Subset.of(rows, table.tools.length));
    }
    Arrays.setAll(found, i -> rows[i] < 0 ? found[i] : table.tools[rows[i]]);
    AnalyzedList list = AnalyzedList.of(found);
    int known = recent.size();
    if (found.length >= known) {
      shared = list.table;
    } else if (known == knownBefore
        && (long) found.length * AnalyzedList.MIN_SHARE >= known
        && missed.addAndGet(found.length) >= (long) MISSES_PER_ROW * known) {
      missed.set(0);
      shared = new ToolTable(recent.all());
    }
    return list;
  }

  @SuppressWarnings("ReferenceEquality") // The same immutable instance needs no comparing.
  private static boolean matches(ToolDefinition[] seen, @Nullable ToolDefinition[] tools) {
    if (tools.length != seen.length) {
      return false;
    }
    for (int i = 0; i < tools.length; i++) {
      ToolDefinition tool = tools[i];
      if (tool != seen[i]) {
        if (tool == null || !Snapshots.matches(seen[i], tool)) {
          return false;
        }
        if (Snapshots.isImmutable(tool)) {
          seen[i] = tool; // A race is harmless: both values are immutable and equal.
        }
      }
    }
    return true;
  }

  private static ToolDefinition checked(@Nullable ToolDefinition tool, int position) {
    if (tool == null) {
      throw new NullPointerException(
          "tools must not contain null, but does at position " + position);
    }
    String name = tool.name();
    if (name == null || name.isBlank()) {
      throw new IllegalArgumentException(
          "a tool's name must not be blank, but is %s at position %s (%s)"
              .formatted(
                  name == null ? null : '"' + name + '"', position, tool.getClass().getName()));
    }
    return tool;
  }
}
