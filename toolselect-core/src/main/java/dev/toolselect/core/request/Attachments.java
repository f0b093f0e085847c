package dev.toolselect.core.request;

import dev.toolselect.core.request.json.JsonSpan;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names what is attached to a message, since a caption seldom says what kind of file it is about.
 */
final class Attachments {

  /** The keys under which the providers describe a part's data. */
  private static final List<String> HOLDERS =
      List.of(
          "file",
          "source",
          "document",
          "image",
          "video",
          "audio",
          "input_audio",
          "inlineData",
          "inline_data",
          "fileData",
          "file_data");

  private static final List<String> LABELS =
      List.of("filename", "format", "media_type", "mimeType", "mime_type");
  private static final Pattern KIND = Pattern.compile("image|video|audio|document|file");
  private static final Pattern ENDING = Pattern.compile("(?:^|[./])([a-z][a-z\\d]{1,4})$");
  private static final int LONGEST = 300;
  private static final int MOST_WORDS = 4;

  private Attachments() {}

  /**
   * Returns words such as "Attached pdf file." for the parts beside a text, or "" if there are
   * none.
   */
  static String beside(JsonSpan text) {
    JsonSpan part = text.parent;
    JsonSpan content = part == null || !part.get("text").isText() ? null : part.parent;
    Set<String> words = new LinkedHashSet<>();
    for (JsonSpan other : content == null ? List.<JsonSpan>of() : content.items()) {
      if (words.size() < MOST_WORDS && !other.get("text").isPresent()) {
        describe(other, words);
      }
    }
    return words.isEmpty() ? "" : "Attached " + String.join(" ", words) + ".";
  }

  private static void describe(JsonSpan part, Set<String> words) {
    String holder =
        HOLDERS.stream().filter(key -> part.get(key).isPresent()).findFirst().orElse("");
    String label = "";
    for (String key : LABELS) {
      JsonSpan value = part.get(key).isPresent() ? part.get(key) : part.get(holder).get(key);
      label =
          value.isText() && value.length() < LONGEST
              ? value.text().toLowerCase(Locale.ROOT)
              : label;
    }
    Matcher kind =
        KIND.matcher(
            part.get("type").text() + " " + label.replaceFirst("^[^/]*$", "") + " " + holder);
    boolean known = kind.find();
    Matcher ending = ENDING.matcher(label);
    if (ending.find()) {
      words.add(ending.group(1));
    }
    if (known || !label.isEmpty()) {
      words.add(known ? kind.group() : "file");
    }
  }
}
