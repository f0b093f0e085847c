package dev.toolselect.core.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A cursor over CSV or TSV. A quote is special only at the start of a cell, because people and many
 * programs write the others without escaping them.
 */
public final class Rows {
  /** The size of a sheet in Excel. */
  public static final int MAX_ROWS = 1 << 20;

  private static final int MAX_COLUMNS = 1 << 14;

  private final SourceText source;
  private final String text;
  private final char separator;
  private int at;
  private int rowStart;
  private int number;

  /**
   * Starts before the first row.
   *
   * @param separator what stands between cells, or a line feed if a row has only one
   * @param offset where the first row starts
   */
  public Rows(SourceText source, char separator, int offset) {
    this.source = source;
    this.text = source.text();
    this.separator = separator;
    this.at = offset;
  }

  /** Returns whether another row follows. */
  public boolean hasNext() {
    return at < text.length();
  }

  /** Returns the next row's cells, at least one, without the spaces around them. */
  public List<String> next() {
    rowStart = at;
    if (++number > MAX_ROWS) {
      throw pastLimit(MAX_ROWS, "rows");
    }
    List<String> cells = new ArrayList<>();
    do {
      if (cells.size() == MAX_COLUMNS) {
        throw pastLimit(MAX_COLUMNS, "columns");
      }
      cells.add(trim(cell()));
    } while (at < text.length() && text.charAt(at++) != '\n');
    return cells;
  }

  /** Returns an exception for the latest row, by the number that a spreadsheet shows. */
  public SyntaxException error(String problem) {
    int line = Decoding.lineAt(text, rowStart);
    return new SyntaxException(
        (source.name().isEmpty() ? "" : source.name() + ", ")
            + ("row " + number + (line == number ? "" : " (line " + line + ")"))
            + (": " + problem));
  }

  /** Strips no-break spaces too, which come with text that is pasted from a web page. */
  public static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (end > start && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  private String cell() {
    int start = at;
    int open = afterSpaces(start);
    if (text.startsWith("\"", open)) {
      int close = closingQuote(open);
      String inner = close < 0 ? "" : text.substring(open + 1, close);
      if (close >= 0 && endsCell(afterSpaces(close + 1))) {
        at = afterSpaces(close + 1);
        return inner.replace("\"\"", "\"");
      }
      // What is left is either a cell such as: "Hamlet" tickets, or a quote that swallows others.
      if (close < 0 || inner.indexOf('\n') >= 0 || inner.indexOf(separator) >= 0) {
        throw error("a quoted cell is not closed; inside one, write a quote as \"\"");
      }
    }
    while (!endsCell(at)) {
      at++;
    }
    return text.substring(start, at);
  }

  private int closingQuote(int open) {
    int quote = text.indexOf('"', open + 1);
    while (quote >= 0 && text.startsWith("\"", quote + 1)) {
      quote = text.indexOf('"', quote + 2);
    }
    return quote;
  }

  private int afterSpaces(int from) {
    int index = from;
    while (!endsCell(index) && isSpace(text.charAt(index))) {
      index++;
    }
    return index;
  }

  private boolean endsCell(int index) {
    return index == text.length() || text.charAt(index) == separator || text.charAt(index) == '\n';
  }

  private SyntaxException pastLimit(int limit, String unit) {
    return error(String.format(Locale.ROOT, "the table is past the limit of %,d %s", limit, unit));
  }
}
