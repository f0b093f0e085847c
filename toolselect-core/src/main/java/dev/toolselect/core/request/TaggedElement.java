package dev.toolselect.core.request;

import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Text between an opening and a closing tag, by the offsets of the tags' ends. */
record TaggedElement(Tag tag, int from, int start, int end, int to) {
  enum Tag {
    NAME("toolname"),
    DESCRIPTION("tooldescription"),
    QUERY("userq");

    private final String opening;
    private final String closing;

    Tag(String name) {
      opening = '<' + name + '>';
      closing = "</" + name + '>';
    }
  }

  private static final List<Tag> TAGS = List.of(Tag.values());

  /**
   * Finds them in one pass over a string. A tag that is not next to its partner is text, as in "the
   * question is in userq tags".
   */
  static List<TaggedElement> allIn(JsonSpan string) {
    JsonStrings strings = new JsonStrings(string.body());
    List<TaggedElement> found = new ArrayList<>();
    int limit = string.end() - 1;
    @Nullable Tag open = null;
    int from = 0;
    int start = 0;
    for (int at = string.start + 1; at < limit; at = strings.next(at)) {
      if (strings.charAt(at) != '<') {
        continue;
      }
      int to = open == null ? -1 : strings.after(open.closing, at, limit);
      if (open != null && to >= 0) {
        string.countPosition();
        found.add(new TaggedElement(open, from, start, at, to));
        open = null;
      }
      for (Tag tag : TAGS) {
        int after = strings.after(tag.opening, at, limit);
        if (after >= 0) {
          open = tag;
          from = at;
          start = after;
        }
      }
    }
    return found;
  }
}
