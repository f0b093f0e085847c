package dev.toolselect.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A Markdown table under a heading and a note. The first column is text, the others figures. */
final class MarkdownTable {
  private final String title;
  private final String note;
  private final List<List<String>> rows = new ArrayList<>();

  MarkdownTable(String title, String note, Object... headings) {
    this.title = title;
    this.note = note;
    row(headings);
  }

  /** Adds a row. A cell that is a list stands for its items. */
  void row(Object... cells) {
    rows.add(
        Stream.of(cells)
            .<Object>flatMap(
                cell -> cell instanceof List<?> items ? items.stream() : Stream.of(cell))
            .map(String::valueOf)
            .toList());
  }

  static String percent(double share) {
    return number(100 * share, 1);
  }

  /** Returns a change of a share, in signed percentage points. */
  static String points(double change) {
    return String.format(Locale.ROOT, "%+.1f", 100 * change);
  }

  static String number(double value, int decimals) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    Arrays.setAll(
        widths, c -> rows.stream().mapToInt(row -> row.get(c).length()).reduce(3, Math::max));
    StringBuilder text = new StringBuilder("## " + title + "\n\n" + note + "\n\n");
    for (int r = 0; r < rows.size(); r++) {
      for (int c = 0; c < widths.length; c++) {
        text.append(
            String.format("| %" + (c == 0 ? "-" : "") + widths[c] + "s ", rows.get(r).get(c)));
      }
      text.append("|\n");
      if (r == 0) {
        for (int c = 0; c < widths.length; c++) {
          text.append('|').append("-".repeat(widths[c] + 1)).append(c == 0 ? '-' : ':');
        }
        text.append("|\n");
      }
    }
    return text.toString();
  }
}
