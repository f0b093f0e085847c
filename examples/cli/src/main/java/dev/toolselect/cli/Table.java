package dev.toolselect.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Aligned columns for a terminal. The first columns hold numbers, and are aligned right. */
final class Table {
  /** Colour and cursor sequences, whose parameters would otherwise be left behind as text. */
  private static final Pattern SEQUENCES = Pattern.compile("\u001b\\[[0-?]*+[ -/]*+[@-~]");

  /** Control characters, line separators, and the marks that reorder text. */
  private static final Pattern CONTROLS =
      Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]++");

  private static final int NAMES_SHOWN = 10;

  private final int numberColumns;
  private final List<List<String>> rows = new ArrayList<>();

  Table(int numberColumns, String... headings) {
    this.numberColumns = numberColumns;
    add((Object[]) headings);
  }

  /** Returns text as one line that cannot steer the terminal. Tool text comes from strangers. */
  static String printable(String text) {
    return CONTROLS.matcher(SEQUENCES.matcher(text).replaceAll("")).replaceAll(" ").strip();
  }

  /** As {@link #printable}, for text that keeps its lines and tabs. */
  static String withoutControls(String text) {
    return CONTROLS
        .matcher(SEQUENCES.matcher(text).replaceAll(""))
        .replaceAll(run -> run.group().replaceAll("[^\\n\\t]", ""));
  }

  /** Returns the printable start of a text, in at most this many characters. */
  static String excerpt(String text, int length) {
    String line = printable(text);
    return width(line) <= length
        ? line
        : line.substring(0, line.offsetByCodePoints(0, length - 3)) + "...";
  }

  /** Returns the first few of some names, and how many more there are. */
  static String some(List<String> names) {
    int shown = Math.min(names.size(), NAMES_SHOWN);
    return String.join(", ", names.subList(0, shown))
        + (shown < names.size() ? " and " + (names.size() - shown) + " more" : "");
  }

  void add(Object... cells) {
    rows.add(Arrays.stream(cells).map(cell -> printable(cell.toString())).toList());
  }

  List<List<String>> rows() {
    return List.copyOf(rows);
  }

  void print(PrintWriter out) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      Arrays.setAll(widths, column -> Math.max(widths[column], width(row.get(column))));
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - width(cell));
        line.append(column < numberColumns ? padding + cell : cell + padding).append("  ");
      }
      out.println(line.toString().stripTrailing());
    }
  }

  private static int width(String text) {
    return text.codePointCount(0, text.length());
  }
}
