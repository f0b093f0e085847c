package dev.toolselect.onnx;

import java.text.Normalizer;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the {@code normalizer} of a {@code tokenizer.json}: what changes a text before its split.
 */
final class Normalizers {
  private static final Pattern MARKS = Pattern.compile("\\p{M}+");

  /** Unicode's forms sort a run of marks in quadratic time. No language has a run this long. */
  private static final int MAX_MARKS = 256;

  private Normalizers() {}

  static UnaryOperator<String> read(JsonObject json) {
    String type = json.string("type");
    return switch (type) {
      case "Sequence" ->
          sequence(
              json.list("normalizers", JsonObject.class).stream().map(Normalizers::read).toList());
      case "BertNormalizer" -> bert(json)::normalize;
      case "Lowercase" -> new BertNormalizer(false, false, false, true)::normalize;
      case "NFC", "NFD", "NFKC", "NFKD" -> text -> toForm(text, Normalizer.Form.valueOf(type));
      case "StripAccents" -> text -> MARKS.matcher(text).replaceAll("");
      case "Precompiled" -> new CharacterMap(json.string("precompiled_charsmap"))::normalize;
      case "Strip" -> strip(json.flag("strip_left", true), json.flag("strip_right", true));
      case "Prepend" -> {
        String start = json.string("prepend");
        yield text -> text.isEmpty() ? text : start + text;
      }
      case "Replace" -> {
        Pattern pattern = TokenizerJson.pattern(json);
        String content = Matcher.quoteReplacement(json.string("content"));
        yield text -> pattern.matcher(text).replaceAll(content);
      }
      default -> throw TokenizerJson.unsupported("normalizer", type);
    };
  }

  private static UnaryOperator<String> sequence(List<UnaryOperator<String>> steps) {
    return text -> {
      String result = text;
      for (UnaryOperator<String> step : steps) {
        result = step.apply(result);
      }
      return result;
    };
  }

  private static BertNormalizer bert(JsonObject json) {
    boolean lowercase = json.flag("lowercase", true);
    return new BertNormalizer(
        json.flag("clean_text", true),
        json.flag("handle_chinese_chars", true),
        json.flag("strip_accents", lowercase),
        lowercase);
  }

  private static UnaryOperator<String> strip(boolean left, boolean right) {
    return text -> {
      int start = left ? BertCharacters.skipSpace(text, 0) : 0;
      int end = right ? BertCharacters.skipSpaceBack(text, text.length(), start) : text.length();
      return text.substring(start, end);
    };
  }

  private static String toForm(String text, Normalizer.Form form) {
    StringBuilder out = new StringBuilder(text.length());
    int start = 0;
    for (Matcher marks = MARKS.matcher(text); marks.find(); ) {
      for (int cut = marks.start() + MAX_MARKS; cut < marks.end(); cut += MAX_MARKS) {
        out.append(Normalizer.normalize(text.substring(start, cut), form));
        start = cut;
      }
    }
    return out.append(Normalizer.normalize(text.substring(start), form)).toString();
  }
}
