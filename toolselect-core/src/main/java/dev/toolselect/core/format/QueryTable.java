package dev.toolselect.core.format;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.syntax.DocumentParser.SourceText;
import dev.toolselect.core.syntax.SyntaxException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Queries in CSV or TSV. The header shows which character separates the cells. */
final class QueryTable {
  private static final List<String> COLUMNS =
      List.of("query", "relevant", "id", "history", "called");

  /** Titles and notes may stand above the header. */
  private static final int HEADER_ROWS = 20;

  private static final String SEPARATORS = ",;\t|";

  /** Excel's way to name the separator. Other programs pad or quote that line. */
  private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\n])[\",;\t ]*+\n");

  /**
   * What separates the names in a cell. A space does not, since some tools have one in their name.
   */
  private static final Pattern BETWEEN_NAMES = Pattern.compile("[,;|\n]");

  /** A data frame writes a list as ['a', 'b']. */
  private static final Pattern LIST = Pattern.compile("(?s)\\[(.*)]");

  private static final Pattern QUOTED = Pattern.compile("(['\"])(.*)\\1");
  private static final Pattern INTEGER = Pattern.compile("0|[1-9][0-9]{0,17}");

  /** What rows must share to be one query. Unlabelled rows never do. */
  private record Key(String id, SelectionRequest request, int unlabelledRow) {}

  private final Rows rows;
  private final List<String> header;

  private QueryTable(Rows rows, List<String> header) {
    this.rows = rows;
    this.header = header;
  }

  /**
   * Returns the queries, or nothing if neither the content nor its name says that it is a table.
   */
  static Optional<List<LabelledQuery>> read(SourceText source) {
    Matcher sep = SEP_LINE.matcher(source.text());
    boolean hasSep = sep.lookingAt();
    boolean isTable = hasSep || source.hasExtension("csv", "tsv", "tab");
    int start = hasSep ? sep.end() : 0;
    String separators = hasSep ? sep.group(1) : SEPARATORS;
    Optional<QueryTable> best = Optional.empty();
    for (char separator : (separators + '\0').toCharArray()) {
      Optional<QueryTable> table = atHeader(new Rows(source, separator, start), separator, isTable);
      if (table.isPresent() && (best.isEmpty() || table.get().known() > best.get().known())) {
        best = table;
      }
    }
    if (best.isEmpty() && isTable && !QueryLines.hasKeys(source)) {
      throw source.error(
          "no column is headed \"query\"; start with a row such as query,relevant, or name a file"
              + " of plain lines .txt");
    }
    return best.map(QueryTable::queries);
  }

  private static Optional<QueryTable> atHeader(Rows rows, char separator, boolean isTable) {
    Optional<QueryTable> found = Optional.empty();
    boolean isFirst = true;
    try {
      List<String> next;
      for (int row = 0;
          row < HEADER_ROWS && found.isEmpty() && (next = rows.next()) != null;
          row++) {
        List<String> cells = next.stream().map(c -> c.toLowerCase(Locale.ROOT)).toList();
        QueryTable table = new QueryTable(rows, cells);
        // Among plain lines, a later line that says "query" is a query.
        boolean isHeader =
            (cells.contains("query") || cells.contains("relevant"))
                && (table.known() > 1 || isFirst || (isTable && cells.contains("query")));
        // A single column has no separator, so its cells may hold any of them.
        if (isHeader && (cells.size() > 1 || separator == '\0')) {
          found = Optional.of(table);
        }
        isFirst &= cells.stream().allMatch(String::isEmpty);
      }
    } catch (SyntaxException e) {
      return Optional.empty(); // With this separator, the quotes make no sense.
    }
    return found;
  }

  private long known() {
    return COLUMNS.stream().filter(header::contains).count();
  }

  private List<LabelledQuery> queries() {
    checkHeader();
    boolean isLabelled = header.contains("relevant");
    int[] labelColumns =
        IntStream.range(0, header.size()).filter(i -> header.get(i).equals("relevant")).toArray();
    Map<Key, List<String>> labels = new LinkedHashMap<>();
    for (List<String> row; (row = rows.next()) != null; ) {
      // Spreadsheets save empty rows, and joined files repeat the header.
      if (row.stream().allMatch(String::isEmpty) || isHeaderAgain(row)) {
        continue;
      }
      Key key = new Key(cell(row, "id"), request(row), isLabelled ? 0 : labels.size());
      List<String> relevant = labels.computeIfAbsent(key, unused -> new ArrayList<>());
      for (int column : labelColumns) {
        relevant.addAll(names(cell(row, column)));
      }
    }
    List<LabelledQuery> queries = new ArrayList<>();
    labels.forEach(
        (key, relevant) -> {
          String id = key.id().isEmpty() ? Integer.toString(queries.size() + 1) : key.id();
          boolean isNumber = INTEGER.matcher(id).matches();
          queries.add(new LabelledQuery(id, isNumber, key.request(), isLabelled ? relevant : null));
        });
    return List.copyOf(queries);
  }

  private void checkHeader() {
    if (!header.contains("query")) {
      throw rows.error("no column is headed \"query\"; rename the one that holds the queries");
    }
    for (String name : COLUMNS) {
      if (!name.equals("relevant") && header.indexOf(name) != header.lastIndexOf(name)) {
        throw rows.error("two columns are headed \"" + name + "\"; rename or remove one");
      }
    }
  }

  private boolean isHeaderAgain(List<String> row) {
    return row.size() == header.size()
        && IntStream.range(0, row.size()).allMatch(i -> row.get(i).equalsIgnoreCase(header.get(i)));
  }

  private SelectionRequest request(List<String> row) {
    if (row.stream().skip(header.size()).anyMatch(cell -> !cell.isEmpty())) {
      throw rows.error(
          "it has %s cells, but the header has %s; put a cell that holds the separator in quotes"
              .formatted(row.size(), header.size()));
    }
    if (cell(row, "query").isEmpty()) {
      throw rows.error("the query is empty; repeat it in each of its rows, or remove the row");
    }
    return SelectionRequest.builder(cell(row, "query"))
        .history(
            cell(row, "history").lines().map(Rows::trim).filter(text -> !text.isEmpty()).toList())
        .called(names(cell(row, "called")))
        .build();
  }

  private String cell(List<String> row, String name) {
    return cell(row, header.indexOf(name));
  }

  private static String cell(List<String> row, int column) {
    return column >= 0 && column < row.size() ? row.get(column) : "";
  }

  private static List<String> names(String cell) {
    return BETWEEN_NAMES
        .splitAsStream(inside(LIST, cell))
        .map(name -> inside(QUOTED, Rows.trim(name)))
        .filter(name -> !name.isEmpty())
        .toList();
  }

  private static String inside(Pattern wrapper, String text) {
    Matcher match = wrapper.matcher(text);
    return match.matches() ? match.group(match.groupCount()) : text;
  }
}
