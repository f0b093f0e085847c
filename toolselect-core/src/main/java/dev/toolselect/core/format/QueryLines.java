package dev.toolselect.core.format;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.syntax.DocumentParser.SourceText;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One query a line. Any text is valid here, so what may be another format must be kept out. */
final class QueryLines {
  /** Our keys as YAML writes them, or as JSON does even if it has lost its start. */
  private static final Pattern KEY =
      Pattern.compile("(?m)^[ \t-]*+quer(y|ies) *+:|[\"']quer(y|ies)[\"'] *+:");

  private static final Pattern YAML_START = Pattern.compile("-(\\s|$)|---|%YAML");

  /** The end of a JSON list of texts. */
  private static final Pattern LIST_END = Pattern.compile("\"[\\s,]*+]\\s*+\\z");

  private QueryLines() {}

  /** Returns the queries, or nothing if the content is empty or shows signs of JSON or YAML. */
  static Optional<List<LabelledQuery>> read(SourceText source) {
    Optional<String> first = lines(source).filter(line -> !line.startsWith("#")).findFirst();
    if (source.text().isBlank()
        || first.filter(line -> YAML_START.matcher(line).lookingAt()).isPresent()
        || hasKeys(source)
        || source.hasJsonLine()
        || LIST_END.matcher(source.text()).find()) {
      return Optional.empty();
    }
    List<String> lines = lines(source).limit(Rows.MAX_ROWS + 1L).toList();
    if (lines.size() > Rows.MAX_ROWS) {
      throw source.error(
          String.format(Locale.ROOT, "the content is past the limit of %,d lines", Rows.MAX_ROWS));
    }
    if (!lines.isEmpty() && lines.stream().allMatch(line -> line.contains("\t"))) {
      throw source.error("every line has a tab, but no column is headed \"query\"; add a header");
    }
    return Optional.of(
        IntStream.range(0, lines.size())
            .mapToObj(
                i ->
                    new LabelledQuery(
                        Integer.toString(i + 1), true, SelectionRequest.of(lines.get(i)), null))
            .toList());
  }

  static boolean hasKeys(SourceText source) {
    return KEY.matcher(source.text()).find();
  }

  private static Stream<String> lines(SourceText source) {
    return source.text().lines().map(Rows::trim).filter(line -> !line.isEmpty());
  }
}
