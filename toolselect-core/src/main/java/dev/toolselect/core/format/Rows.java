package dev.toolselect.core.format;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import dev.toolselect.core.syntax.DocumentParser.SourceText;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A cursor over CSV or TSV, within the size of a spreadsheet. */
final class Rows {
  /** The size of a sheet in Excel. */
  static final int MAX_ROWS = 1 << 20;

  private static final int MAX_COLUMNS = 1 << 14;

  private static final CsvFactory CSV =
      CsvFactory.builder().enable(CsvParser.Feature.TRIM_SPACES).build();

  private final String name;
  private final CsvParser parser;
  private final int linesBefore;
  private int number;
  private int line;

  /**
   * Starts before the first row.
   *
   * @param separator what stands between cells; NUL, which no source holds, if a row has only one
   * @param offset where the first row starts, which is on the first line or at the start of the
   *     second
   */
  Rows(SourceText source, char separator, int offset) {
    name = source.name();
    linesBefore = offset == 0 ? 0 : 1;
    try {
      parser = CSV.createParser(source.text().substring(offset));
    } catch (IOException e) {
      throw new UncheckedIOException("reading from a string failed", e);
    }
    parser.setSchema(CsvSchema.emptySchema().withColumnSeparator(separator));
  }

  /** Returns the next row's cells without the spaces around them, or null after the last row. */
  @Nullable List<String> next() {
    try {
      line = linesBefore + parser.currentLocation().getLineNr();
      if (parser.nextToken() == null) {
        return null;
      }
      if (++number > MAX_ROWS) {
        throw pastLimit(MAX_ROWS, "rows");
      }
      List<String> cells = new ArrayList<>();
      while (parser.nextToken() == JsonToken.VALUE_STRING) {
        line = cells.isEmpty() ? linesBefore + parser.currentTokenLocation().getLineNr() : line;
        if (cells.size() == MAX_COLUMNS) {
          throw pastLimit(MAX_COLUMNS, "columns");
        }
        cells.add(trim(parser.getText()));
      }
      return cells;
    } catch (IOException e) { // Its message may quote the text.
      throw error(
          "a quoted cell is not closed, or text follows its quote; inside one, write a quote as \"\"");
    }
  }

  /** Returns an exception for the latest row, by the number that a spreadsheet shows. */
  SyntaxException error(String problem) {
    String place = "row " + number + (line == number ? "" : " (line " + line + ")");
    return new SyntaxException((name.isEmpty() ? "" : name + ", ") + place + ": " + problem);
  }

  /** Strips no-break spaces too, which come with text that is pasted from a web page. */
  static String trim(String text) {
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

  private SyntaxException pastLimit(int limit, String unit) {
    return error(String.format(Locale.ROOT, "the table is past the limit of %,d %s", limit, unit));
  }
}
