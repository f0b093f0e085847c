package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.onnx.PipelineTokenizer.Stage;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the {@code pre_tokenizer} of a {@code tokenizer.json}: what splits a text into words. */
final class PreTokenizers {
  /** GPT-2's words, which the format implies for {@code ByteLevel}. */
  private static final String BYTE_LEVEL_WORD =
      "'(?:[stmd]|re|ve|ll)| ?(?:\\p{L}+|\\p{N}+|[^\\s\\p{L}\\p{N}]+)|\\s+(?!\\S)|\\s+";

  private static final char[] BYTE_CHARACTERS = byteCharacters();

  /** What becomes of the matches of a pattern. */
  private enum Matches {
    REMOVED,
    ISOLATED,
    MERGED_WITH_PREVIOUS,
    MERGED_WITH_NEXT,
    CONTIGUOUS;

    static Matches named(String behavior) {
      for (Matches matches : values()) {
        if (matches.name().replace("_", "").equalsIgnoreCase(behavior)) {
          return matches;
        }
      }
      throw TokenizerJson.unsupported("behavior", behavior);
    }

    /** Returns whether two stretches in a row, each a match or not, are of one word. */
    boolean joins(boolean first, boolean second) {
      return switch (this) {
        case REMOVED, ISOLATED -> false;
        case MERGED_WITH_PREVIOUS -> !first && second;
        case MERGED_WITH_NEXT -> first && !second;
        case CONTIGUOUS -> first == second;
      };
    }
  }

  private PreTokenizers() {}

  /** Returns a stage that hands each word to {@code next}. */
  static Stage read(JsonObject json, Stage next) {
    String type = json.string("type");
    return switch (type) {
      case "Sequence" -> {
        List<JsonObject> steps = json.list("pretokenizers", JsonObject.class);
        Stage rest = next;
        for (int i = steps.size() - 1; i >= 0; i--) {
          rest = read(steps.get(i), rest);
        }
        yield rest;
      }
      case "BertPreTokenizer" -> (text, ids) -> addBertWords(text, ids, next);
      case "Whitespace" -> split("\\w+|[^\\w\\s]+", Matches.REMOVED, true, next);
      case "WhitespaceSplit" -> split("\\s+", Matches.REMOVED, false, next);
      case "Digits" -> {
        boolean each = json.flag("individual_digits", false);
        yield split("\\p{N}", each ? Matches.ISOLATED : Matches.CONTIGUOUS, false, next);
      }
      case "Split" ->
          new Splitter(
              TokenizerJson.pattern(json),
              Matches.named(json.string("behavior")),
              json.flag("invert", false),
              next);
      case "Metaspace" -> metaspace(json, next);
      case "ByteLevel" -> byteLevel(json, next);
      default -> throw TokenizerJson.unsupported("pre_tokenizer", type);
    };
  }

  /** White space ends a word, and each punctuation mark is a word of its own. */
  private static void addBertWords(String text, TokenIds ids, Stage next) {
    int wordStart = 0;
    int at = 0;
    while (at < text.length()) {
      int c = text.codePointAt(at);
      int after = at + Character.charCount(c);
      boolean punctuation = BertCharacters.PUNCTUATION.has(c);
      if (punctuation || BertCharacters.WHITESPACE.has(c)) {
        next.add(text, wordStart, at, ids);
        if (punctuation) {
          next.add(text, at, after, ids);
        }
        wordStart = after;
      }
      at = after;
    }
    next.add(text, wordStart, at, ids);
  }

  /** A visible mark stands for each space, and starts a word. */
  private static Stage metaspace(JsonObject json, Stage next) {
    String mark = json.string("replacement");
    String scheme =
        json.flag("add_prefix_space", true) ? json.string("prepend_scheme", "always") : "never";
    Stage words =
        json.flag("split", true)
            ? split(Pattern.quote(mark), Matches.MERGED_WITH_NEXT, false, next)
            : next;
    return (text, ids) -> {
      String marked = text.replace(" ", mark);
      boolean prepend = scheme.equals("always") || (scheme.equals("first") && ids.size() == 0);
      words.add(prepend && !marked.startsWith(mark) ? mark + marked : marked, ids);
    };
  }

  /** A visible character stands for each byte of UTF-8. */
  private static Stage byteLevel(JsonObject json, Stage next) {
    Stage bytes =
        (word, ids) -> {
          StringBuilder visible = new StringBuilder();
          for (byte b : word.getBytes(UTF_8)) {
            visible.append(BYTE_CHARACTERS[Byte.toUnsignedInt(b)]);
          }
          next.add(visible.toString(), ids);
        };
    Stage words =
        json.flag("use_regex", true)
            ? split(BYTE_LEVEL_WORD, Matches.ISOLATED, false, bytes)
            : bytes;
    return json.flag("add_prefix_space", true)
        ? (text, ids) -> words.add(text.startsWith(" ") ? text : " " + text, ids)
        : words;
  }

  /** Latin-1's visible characters stand for themselves; the other bytes count up from U+0100. */
  private static char[] byteCharacters() {
    char[] characters = new char[256];
    char spare = 0x100;
    for (char b = 0; b < characters.length; b++) {
      boolean visible = (b > ' ' && b < 0x7F) || (b > 0xA0 && b != 0xAD);
      characters[b] = visible ? b : spare++;
    }
    return characters;
  }

  private static Stage split(String regex, Matches matches, boolean invert, Stage next) {
    return new Splitter(TokenizerJson.regex(regex), matches, invert, next);
  }

  /** With {@code invert}, what lies between the pattern's matches counts as the matches. */
  private record Splitter(Pattern pattern, Matches matches, boolean invert, Stage next)
      implements Stage {
    @Override
    public void add(String text, TokenIds ids) {
      Matcher matcher = pattern.matcher(text);
      boolean found = matcher.find();
      boolean previous = false;
      int wordStart = 0;
      int at = 0;
      while (at < text.length()) {
        boolean atMatch = found && matcher.start() == at;
        int end = atMatch ? matcher.end() : found ? matcher.start() : text.length();
        boolean current = atMatch != invert;
        if (!matches.joins(previous, current)) {
          next.add(text, wordStart, at, ids);
          wordStart = current && matches == Matches.REMOVED ? end : at;
        }
        if (atMatch) {
          found = matcher.find();
        }
        previous = current;
        at = end;
      }
      next.add(text, wordStart, at, ids);
    }
  }
}
