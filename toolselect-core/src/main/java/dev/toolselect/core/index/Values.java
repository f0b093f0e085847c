package dev.toolselect.core.index;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names the kinds of the values in a text, as the arguments that take them are usually named. */
final class Values {
  private static final int LONGEST = 300;
  private static final Pattern WORD = Pattern.compile("[^\\s\"'`<>,;\\[\\]]++");

  private static final List<Map.Entry<Pattern, List<String>>> KINDS =
      List.of(
          kind(
              "\\(?(\\w++://|www\\.).++|[\\w.-]+\\.(com|org|net|io|dev|gov|edu)\\b.*+", "url page"),
          kind("\\(?[\\w.+-]++@[\\w-]++\\..++", "email"),
          kind("[~.]?/.++|[A-Z]:\\\\.++|[\\w/-]{2,}+\\.[a-z][a-z\\d]{1,3}\\W?", "file path"),
          kind("(\\+\\d[\\d-]{7,}+|\\(?\\d{3}\\)?-\\d{3}-\\d{4})\\W?", "phone"));

  private Values() {}

  private static Map.Entry<Pattern, List<String>> kind(String form, String words) {
    return Map.entry(Pattern.compile(form), Words.terms(words));
  }

  /** Adds the terms for each link, address, path and phone number. */
  static void addKinds(String text, List<String> terms) {
    if (!hasInnerMark(text)) {
      return;
    }
    for (Matcher word = WORD.matcher(text); word.find(); ) {
      String value = Excerpt.start(word.group(), LONGEST);
      if (hasInnerMark(value)) {
        KINDS.stream()
            .filter(kind -> kind.getKey().matcher(value).matches())
            .findFirst()
            .ifPresent(kind -> terms.addAll(kind.getValue()));
      }
    }
  }

  /** A quick check that lets plain prose skip the regular expressions. */
  private static boolean hasInnerMark(String text) {
    for (int at = 0; at + 1 < text.length(); at++) {
      char c = text.charAt(at);
      char next = text.charAt(at + 1);
      if ((c == '.' || c == '/') ? next > ' ' : (c == '-' || c == '+') && Character.isDigit(next)) {
        return true;
      }
    }
    return false;
  }
}
