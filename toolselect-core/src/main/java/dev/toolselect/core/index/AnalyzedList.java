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
  private volatile @Nullable ListKeywords keywords;
  private volatile @Nullable ListVectors vectors;
  private volatile @Nullable ListSample sample;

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

  public ListKeywords keywords() {
    ListKeywords known = keywords;
    if (known == null) {
      known = new ListKeywords(this);
      keywords = known;
    }
    return known;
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
  public ListVectors vectors(String modelId, long generation) {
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

  public ListSample sample() {
    ListSample known = sample;
    if (known == null) {
      known = new ListSample(this);
      sample = known;
    }
    return known;
  }

  public PrerequisiteGraph prerequisites() {
    return prerequisites;
  }
}
