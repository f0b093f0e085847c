package dev.toolselect.core.request.json;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.core.text.Excerpt;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a JSON value is in a body. Asking for what is not there gives an absent value, and a null
 * is absent too, since SDKs write one for every unset field.
 */
public final class JsonSpan {
  private static final ObjectMapper TREES = new ObjectMapper(JsonScanner.FACTORY.copy());

  public static final JsonSpan ABSENT =
      new JsonSpan(
          new JsonScanner("null".getBytes(UTF_8), new BodyLimits(0, 0, 0)), null, "", 0, 0);

  private final JsonScanner scanner;
  public final @Nullable JsonSpan parent;

  /** The key in its parent, or "" in a list. */
  public final String key;

  /** The offset of its key, or in a list of the value. */
  final int from;

  public final int start;
  int end;
  @Nullable List<JsonSpan> children;

  JsonSpan(JsonScanner scanner, @Nullable JsonSpan parent, String key, int from, int start) {
    this.scanner = scanner;
    this.parent = parent;
    this.key = key;
    this.from = from;
    this.start = start;
  }

  /** Checks that a body is JSON, and returns its one object or list. */
  public static JsonSpan root(byte[] body, BodyLimits limits) {
    return new JsonScanner(body, limits).root();
  }

  /** Returns the whole body that this value is in. Do not change it. */
  public byte[] body() {
    return scanner.bytes;
  }

  public BodyLimits limits() {
    return scanner.limits;
  }

  /** Counts a position within this value against the limit of those that are held in memory. */
  public void countPosition() {
    scanner.countValue();
  }

  public boolean isPresent() {
    return scanner.bytes[start] != 'n';
  }

  public boolean isObject() {
    return scanner.bytes[start] == '{';
  }

  public boolean isList() {
    return scanner.bytes[start] == '[';
  }

  public boolean isText() {
    return scanner.bytes[start] == '"';
  }

  public boolean isTrue() {
    return scanner.bytes[start] == 't';
  }

  public int end() {
    return end;
  }

  public int length() {
    return end - start;
  }

  public boolean contains(JsonSpan other) {
    return isPresent() && start <= other.start && other.end <= end;
  }

  public List<JsonSpan> children() {
    if (children == null) {
      if (!isObject() && !isList()) {
        return List.of();
      }
      children = scanner.children(this);
    }
    return children;
  }

  /** Returns a list's items, or any other value as the only item, as Gemini allows. */
  public List<JsonSpan> items() {
    if (isList()) {
      return children();
    }
    return isPresent() ? List.of(this) : List.of();
  }

  /** Returns an object's value. Parsers disagree on a repeated key, so one is refused. */
  public JsonSpan get(String wanted) {
    JsonSpan found = ABSENT;
    if (isObject()) {
      for (JsonSpan child : children()) {
        if (child.key.equals(wanted)) {
          if (found.parent != null) {
            throw notUnderstood("an object has " + Excerpt.quoted(wanted) + " twice");
          }
          found = child;
        }
      }
    }
    return found;
  }

  /** Returns the value under either of two keys, of which an object may have only one. */
  public JsonSpan get(String one, String other) {
    JsonSpan first = get(one);
    JsonSpan second = get(other);
    if (first.isPresent() && second.isPresent()) {
      throw notUnderstood("an object has both \"" + one + "\" and \"" + other + '"');
    }
    return second.isPresent() ? second : first;
  }

  /** Returns a string's value, or both ends of a very long one; "" for any other value. */
  public String text() {
    return isText() ? new JsonStrings(scanner.bytes).excerpt(start + 1, end - 1) : "";
  }

  public String json() {
    return new String(scanner.bytes, start, length(), UTF_8);
  }

  /** Returns whether the value is small enough to be read as a tree. */
  public boolean isSmall() {
    return length() <= JsonScanner.MAX_PARSED;
  }

  /** Reads a small value as a tree. */
  public JsonNode tree() throws IOException {
    return TREES.readTree(scanner.bytes, start, length());
  }
}
