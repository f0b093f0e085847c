package dev.toolselect.core.request.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Changes to a body, noted in any order and made in one copy. */
public final class BodyEdits {
  private record Splice(int from, int to, String text) {}

  private final byte[] body;
  private final List<Splice> splices = new ArrayList<>();
  private final Set<JsonSpan> removed = new HashSet<>();

  /** The objects and lists that lose or gain children, each with those that it gains. */
  private final Map<JsonSpan, List<String>> changed = new LinkedHashMap<>();

  public BodyEdits(byte[] body) {
    this.body = body;
  }

  /** Returns whether nothing is to change. */
  public boolean isEmpty() {
    return splices.isEmpty() && changed.isEmpty();
  }

  /** Takes over the changes to another part of the same body. */
  public void addAll(BodyEdits other) {
    splices.addAll(other.splices);
    removed.addAll(other.removed);
    other.changed.forEach((container, added) -> additions(container).addAll(added));
  }

  public void replace(int from, int to, String text) {
    splices.add(new Splice(from, to, text));
  }

  /** Removes a value, with its key and a comma, if it is there. */
  public void remove(JsonSpan value) {
    if (value.parent != null) {
      removed.add(value);
      additions(value.parent);
    }
  }

  /** Removes a value, and its object too if nothing else is set there. */
  public void removeWithEmptyParent(JsonSpan value) {
    remove(value);
    JsonSpan parent = value.parent;
    if (parent != null && parent.children().stream().allMatch(this::isGone)) {
      remove(parent);
    }
  }

  /** Returns whether a value is absent or removed. */
  public boolean isGone(JsonSpan value) {
    return !value.isPresent() || removed.contains(value);
  }

  public void append(JsonSpan list, String json) {
    additions(list).add(json);
  }

  /** Sets a value in its place, or else at the object's end. */
  public void put(JsonSpan object, String key, String json) {
    JsonSpan old = object.get(key);
    if (old.parent == null) {
      append(object, JsonStrings.of(key) + ':' + json);
    } else {
      replace(old.start, old.end, json);
    }
  }

  /** Returns the changed body. */
  public byte[] toBytes() {
    List<Splice> all = inOrder();
    List<byte[]> texts = all.stream().map(splice -> splice.text.getBytes(UTF_8)).toList();
    int length = body.length;
    for (int i = 0; i < all.size(); i++) {
      length += texts.get(i).length - (all.get(i).to - all.get(i).from);
    }
    ByteBuffer result = ByteBuffer.allocate(length);
    int at = 0;
    for (int i = 0; i < all.size(); i++) {
      result.put(body, at, all.get(i).from - at).put(texts.get(i));
      at = all.get(i).to;
    }
    return result.put(body, at, body.length - at).array();
  }

  /** Changes the text that the body encodes, which may have lone surrogates that UTF-8 has not. */
  public String applyTo(String original) {
    boolean ascii = original.length() == body.length;
    List<String> pieces = new ArrayList<>();
    int offset = 0;
    int index = 0;
    for (Splice splice : inOrder()) {
      int from = ascii ? splice.from : index + chars(offset, splice.from);
      pieces.add(original.substring(index, from));
      pieces.add(splice.text);
      index = ascii ? splice.to : from + chars(splice.from, splice.to);
      offset = splice.to;
    }
    pieces.add(original.substring(index));
    return String.join("", pieces);
  }

  private int chars(int from, int to) {
    int chars = to - from;
    for (int i = from; i < to; i++) {
      if (body[i] < 0) {
        // A UTF-8 continuation byte adds no char, and the lead byte of four adds two.
        chars += (body[i] & 0xC0) == 0x80 ? -1 : (body[i] & 0xF8) == 0xF0 ? 1 : 0;
      }
    }
    return chars;
  }

  private List<String> additions(JsonSpan container) {
    return changed.computeIfAbsent(container, key -> new ArrayList<>());
  }

  /** Leaves out the changes inside what is removed. */
  private List<Splice> inOrder() {
    List<Splice> all = new ArrayList<>(splices);
    changed.forEach((container, added) -> resolve(container, added, all));
    all.sort(Comparator.comparingInt(Splice::from).thenComparingInt(Splice::to));
    List<Splice> outermost = new ArrayList<>();
    int at = 0;
    for (Splice splice : all) {
      if (splice.from >= at) {
        outermost.add(splice);
        at = splice.to;
      }
    }
    return outermost;
  }

  /**
   * Adds a container's splices. A removed child takes the comma before it, or the one after it if
   * no earlier child stays.
   */
  private void resolve(JsonSpan container, List<String> added, List<Splice> all) {
    List<JsonSpan> children = container.children();
    boolean anyStays = false;
    int end = container.start + 1;
    for (int i = 0; i < children.size(); i++) {
      JsonSpan child = children.get(i);
      if (!removed.contains(child)) {
        anyStays = true;
      } else if (anyStays) {
        all.add(new Splice(end, child.end, ""));
      } else {
        int to = i + 1 < children.size() ? children.get(i + 1).from : child.end;
        all.add(new Splice(child.from, to, ""));
      }
      end = child.end;
    }
    if (!added.isEmpty()) {
      all.add(new Splice(end, end, (anyStays ? "," : "") + String.join(",", added)));
    }
  }
}
