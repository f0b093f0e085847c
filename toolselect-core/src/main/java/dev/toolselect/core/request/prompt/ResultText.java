package dev.toolselect.core.request.prompt;

import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Decodes both ends of a tool's result: its text and its JSON, and none of its files. */
final class ResultText {
  private static final int MAX_BYTES = 8 << 10;

  /** A file that a tool wrote into its text or JSON. No word, path or key is so long. */
  private static final Pattern BASE64 = Pattern.compile("(?<![\\w+/-])[\\w+/-]{256,}+=*");

  private ResultText() {}

  static String of(JsonSpan content) {
    JoinedText text = new JoinedText();
    JsonStrings strings = new JsonStrings(content.scanner.bytes);
    for (JsonSpan part : JoinedText.outerParts(parts(content), MAX_BYTES / 2)) {
      int quote = part.isText() ? 1 : 0;
      String ends = strings.excerpt(part.start + quote, part.end() - quote, MAX_BYTES);
      text.add(BASE64.matcher(ends).replaceAll(""));
    }
    return Excerpt.ends(text.toString(), MAX_BYTES - 2);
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
