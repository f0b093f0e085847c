package dev.toolselect.cli.page;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Text that is HTML already. Every value goes in through {@link #fill}, which escapes it. */
record Html(String text) {
  static final Html NONE = new Html("");

  @FormatMethod
  static Html fill(String template, Object... values) {
    return new Html(
        String.format(Locale.ROOT, template, Arrays.stream(values).map(Html::escaped).toArray()));
  }

  static Html join(Stream<Html> parts) {
    return new Html(parts.map(Html::text).collect(Collectors.joining("\n")));
  }

  private static Object escaped(Object value) {
    if (value instanceof Html html) {
      return html.text();
    }
    return value instanceof Number
        ? value
        : value
            .toString()
            .replace("&", "&amp;")
            .replace("<", "&lt;")
            .replace(">", "&gt;")
            .replace("\"", "&quot;");
  }
}
