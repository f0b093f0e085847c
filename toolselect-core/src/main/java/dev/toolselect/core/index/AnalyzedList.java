package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Identifiers;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A list of tools in the caller's order: some rows of a {@link ToolTable}. The pipeline names a
 * tool by its position here. No result depends on what else is in the table.
 */
public final class AnalyzedList {
  /** A list that is a smaller share of a table than this is quicker with a table of its own. */
  static final int MIN_SHARE = 32;

  final ToolTable table;
  final Subset rows;

  /**
   * Maps the table's first row of each name to that tool's position in this list plus one, so that
   * 0 means absent.
   */
  private final int[] byNamesake;

  private final PrerequisiteGraph prerequisites = new PrerequisiteGraph(this);
  private final Map<Trait, BitSet> traits = new ConcurrentHashMap<>();
  private final Map<Class<?>, Object> derived = new ConcurrentHashMap<>();
  private volatile @Nullable ListVectors vectors;

  AnalyzedList(ToolTable table, Subset rows) {
    this.table = table;
    this.rows = rows;
    this.byNamesake = new int[table.tools.length];
    for (int i = 0; i < rows.size(); i++) {
      int first = table.namesakes[rows.row(i)];
      if (byNamesake[first] != 0) {
        throw new IllegalArgumentException(
            "tool names must be unique, but %s is at positions %s and %s"
                .formatted(Excerpt.quoted(get(i).name()), byNamesake[first] - 1, i));
      }
      byNamesake[first] = i + 1;
    }
  }

  /** Returns a list with a table of its own. */
  static AnalyzedList of(AnalyzedTool[] tools) {
    return new AnalyzedList(new ToolTable(tools), Subset.all(tools.length));
  }

  /** Returns the tools at these ascending positions. */
  public AnalyzedList subset(int[] positions) {
    if (positions.length == size()) {
      return this;
    }
    if ((long) positions.length * MIN_SHARE < table.tools.length) {
      return of(Arrays.stream(positions).mapToObj(this::get).toArray(AnalyzedTool[]::new));
    }
    int[] some = new int[positions.length];
    Arrays.setAll(some, i -> rows.row(positions[i]));
    return new AnalyzedList(table, Subset.of(some, table.tools.length));
  }

  public int size() {
    return rows.size();
  }

  public AnalyzedTool get(int position) {
    return table.tools[rows.row(position)];
  }

  public List<AnalyzedTool> tools() {
    return IntStream.range(0, size()).mapToObj(this::get).toList();
  }

  public ToolDefinition tool(int position) {
    return get(position).tool();
  }

  /** Returns the position of the tool with this name, or -1. */
  public int positionOf(String name) {
    int first = table.firstRowOf(name);
    return first < 0 ? -1 : byNamesake[first] - 1;
  }

  /**
   * Returns the tools that a text names, with or without their server's prefix. A name that is a
   * plain word, such as "search", counts only in quotes or as the whole text, because prose uses
   * such words without meaning the tool.
   */
  public BitSet namedIn(String text, String quotes) {
    BitSet named = new BitSet();
    if (text.isEmpty()) {
      return named;
    }
    look(text, named);
    Identifiers.in(text).forEach(word -> look(word, named));
    for (int open = 0; open < text.length(); open++) {
      char quote = text.charAt(open);
      int close = quotes.indexOf(quote) >= 0 ? text.indexOf(quote, open + 1) : -1;
      if (close > 0) {
        look(text.substring(open + 1, close), named);
      }
    }
    return named;
  }

  private void look(String name, BitSet named) {
    int position = positionOf(name);
    position = position >= 0 ? position : positionOf(name.toLowerCase(Locale.ROOT));
    if (position >= 0) {
      named.set(position);
    } else {
      for (int row : table.rowsOfBareName(name)) {
        if (rows.position(row) >= 0) {
          named.set(rows.position(row));
        }
      }
    }
  }

  /**
   * Returns what a step has worked out from this list, which is kept with it. A list belongs to one
   * selector. Two threads may both make the value.
   *
   * @param isCurrent says whether a value that is kept still holds
   */
  public <T> T derived(Class<T> kind, Predicate<T> isCurrent, Supplier<T> make) {
    T known = kind.cast(derived.get(kind));
    if (known == null || !isCurrent.test(known)) {
      known = make.get();
      derived.put(kind, known);
    }
    return known;
  }

  /** Returns a derived value that never goes out of date. */
  public <T> T derived(Class<T> kind, Supplier<T> make) {
    return derived(kind, known -> true, make);
  }

  public ListKeywords keywords() {
    return derived(ListKeywords.class, () -> new ListKeywords(this));
  }

  /** Returns the positions of the tools that have a trait. Do not change it. */
  public BitSet having(Trait trait) {
    BitSet all = table.having(trait);
    return rows.isAll() || all.isEmpty()
        ? all
        : traits.computeIfAbsent(trait, same -> rows.positions(all));
  }

  /**
   * Returns the vectors that the tools have now.
   *
   * @param generation changes whenever a vector is replaced
   */
  ListVectors vectors(String modelId, long generation) {
    VectorTable all = table.vectors(modelId, generation, false);
    ListVectors known = vectors;
    if (known == null || !known.isFrom(all)) {
      known = new ListVectors(all, rows);
    }
    if (!known.missing().isEmpty() && known.missing().stream().anyMatch(i -> get(i).has(modelId))) {
      known = new ListVectors(table.vectors(modelId, generation, true), rows);
    }
    vectors = known;
    return known;
  }

  /** Returns the positions of some tools that look random, and depend only on the names. */
  public int[] sample(int most) {
    return Arrays.stream(table.shuffled.get())
        .map(rows::position)
        .filter(position -> position >= 0)
        .limit(most)
        .toArray();
  }

  /** A tool that may supply a need, and from 0 to 1 how surely. */
  public record Link(int position, float strength) {}

  /** Returns, for each id that a tool needs, the tools that could supply it. */
  public List<List<Link>> suppliersOf(int position) {
    return prerequisites.of(position);
  }

  /** Something that some tools of a list have, and that a step looks for in each selection. */
  public enum Trait {
    /** It has examples, its own or a file's. */
    EXAMPLES,
    /** An examples file calls it general-purpose. */
    GENERAL_PURPOSE,
    /** Its words are those of a {@link GeneralKind}. */
    GENERAL_WORDS,
    /** Another server may have the same tool. */
    COPIED,
    /** It has text in another language than English. */
    FRAGMENTS
  }
}
