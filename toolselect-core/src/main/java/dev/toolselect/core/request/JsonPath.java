package dev.toolselect.core.request;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;

import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The part of JSONPath that names one value: {@code $.a[0]['b c'][-1]}. Immutable. */
final class JsonPath {
  private static final int MAX_DIGITS = 9;
  private static final String RESERVED = ".[]*'\" \t\r\n";

  private final String text;
  private final String setting;
  private final List<UnaryOperator<JsonSpan>> steps = new ArrayList<>();

  /**
   * Reads a path.
   *
   * @param setting names the path in messages
   * @throws IllegalArgumentException if it is malformed
   */
  JsonPath(String text, String setting) {
    this.text = text;
    this.setting = setting;
    if (!text.startsWith("$")) {
      throw malformed(0, "$");
    }
    int at = 1;
    while (at < text.length()) {
      at =
          switch (text.charAt(at)) {
            case '.' -> plainKey(at + 1);
            case '[' ->
                text.startsWith("'", at + 1) || text.startsWith("\"", at + 1)
                    ? quotedKey(at + 1)
                    : index(at + 1);
            default -> throw malformed(at, ". or [");
          };
    }
  }

  /** Returns the value, which must be there. */
  JsonSpan find(JsonSpan root) {
    JsonSpan value = root;
    for (UnaryOperator<JsonSpan> step : steps) {
      value = step.apply(value);
    }
    if (!value.isPresent()) {
      throw notUnderstood("the body has nothing at " + this);
    }
    return value;
  }

  private int plainKey(int from) {
    int to = from;
    while (to < text.length() && RESERVED.indexOf(text.charAt(to)) < 0) {
      to++;
    }
    if (to == from) {
      throw malformed(from, "a key");
    }
    addKey(from, to);
    return to;
  }

  private int quotedKey(int quote) {
    String closing = text.charAt(quote) + "]";
    int to = text.indexOf(closing, quote + 1);
    if (to < 0) {
      throw malformed(text.length(), closing);
    }
    addKey(quote + 1, to);
    return to + closing.length();
  }

  private void addKey(int from, int to) {
    String key = text.substring(from, to);
    steps.add(value -> value.get(key));
  }

  private int index(int from) {
    int digits = text.startsWith("-", from) ? from + 1 : from;
    int to = digits;
    while (to < text.length() && text.charAt(to) >= '0' && text.charAt(to) <= '9') {
      to++;
    }
    if (to == digits || to - digits > MAX_DIGITS) {
      throw malformed(from, "an index or a key in quotes");
    }
    if (!text.startsWith("]", to)) {
      throw malformed(to, "]");
    }
    int index = Integer.parseInt(text, from, to, 10);
    steps.add(
        value -> {
          List<JsonSpan> items = value.isList() ? value.children() : List.of();
          int position = index < 0 ? items.size() + index : index;
          return position >= 0 && position < items.size() ? items.get(position) : JsonSpan.ABSENT;
        });
    return to + 1;
  }

  private IllegalArgumentException malformed(int at, String expected) {
    return new IllegalArgumentException(
        "%s must name one value, as $.messages[-1].content does, but %s lacks %s at character %s"
            .formatted(setting, Excerpt.quoted(text), expected, at + 1));
  }

  @Override
  public String toString() {
    return setting + ' ' + Excerpt.quoted(text);
  }
}
