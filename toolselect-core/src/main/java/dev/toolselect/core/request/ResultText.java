package dev.toolselect.core.request;

import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.List;

/** Decodes both ends of a tool's result: its text and its JSON, and none of its files. */
final class ResultText {
  private static final int MAX_BYTES = 8 << 10;

  /** No word, path or key is so long. */
  private static final int MIN_BASE64 = 256;

  private ResultText() {}

  static String of(JsonSpan content) {
    JoinedText text = new JoinedText();
    JsonStrings strings = new JsonStrings(content.body());
    for (JsonSpan part : JoinedText.outerParts(parts(content), MAX_BYTES / 2)) {
      int quote = part.isText() ? 1 : 0;
      String ends = strings.excerpt(part.start + quote, part.end() - quote, MAX_BYTES);
      text.add(withoutBase64(ends));
    }
    return Excerpt.ends(text.toString(), MAX_BYTES - 2);
  }

  /** Removes the files that a tool wrote into its text or JSON. */
  private static String withoutBase64(String text) {
    StringBuilder rest = new StringBuilder();
    int copied = 0;
    int start = 0;
    for (int at = 0; at <= text.length(); at++) {
      if (at == text.length() || !isBase64(text.charAt(at))) {
        if (at - start >= MIN_BASE64) {
          rest.append(text, copied, start);
          copied = at;
        }
        start = at + 1;
      }
    }
    return copied == 0 ? text : rest.append(text, copied, text.length()).toString();
  }

  private static boolean isBase64(char c) {
    return c < 0x80 && (Character.isLetterOrDigit(c) || "+/-_=".indexOf(c) >= 0);
  }

  private static List<JsonSpan> parts(JsonSpan content) {
    if (!content.isList()) {
      return content.items();
    }
    List<JsonSpan> parts = new ArrayList<>();
    for (JsonSpan block : content.items()) {
      if (block.isText()) {
        parts.add(block);
      } else if (block.get("text").isText()) {
        parts.add(block.get("text"));
      } else if (block.get("json").isPresent()) {
        parts.add(block.get("json"));
      } else if (block.get("type").text().equals("search_result")) {
        parts.addAll(parts(block.get("content")));
      } else if (block.get("searchResult").isObject()) {
        parts.addAll(parts(block.get("searchResult").get("content")));
      }
    }
    return parts;
  }
}
