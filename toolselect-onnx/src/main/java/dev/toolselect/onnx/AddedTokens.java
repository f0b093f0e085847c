package dev.toolselect.onnx;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tokens such as {@code [SEP]} that are found whole in a text before it is split into words. The
 * leftmost match wins, then the longest.
 */
final class AddedTokens {
  /** A token may swallow the white space on its left or right. */
  record Token(
      String content, int id, boolean singleWord, boolean stripsLeft, boolean stripsRight) {}

  private static final Pattern WORD_CHARACTER =
      Pattern.compile("\\w", Pattern.UNICODE_CHARACTER_CLASS);

  private final BitSet firstCharacters = new BitSet();
  private final Map<String, Token> byContent = new HashMap<>();
  private final NavigableSet<Integer> lengths = new TreeSet<>();

  AddedTokens(List<Token> tokens) {
    for (Token token : tokens) {
      if (!token.content().isEmpty()) {
        firstCharacters.set(token.content().charAt(0));
        byContent.putIfAbsent(token.content(), token);
        lengths.add(token.content().length());
      }
    }
  }

  /** Goes through a text in order, adding each match to {@code ids} and handing on the rest. */
  void split(String text, TokenIds ids, PipelineTokenizer.Stage rest) {
    int restStart = 0;
    int at = 0;
    while (at < text.length()) {
      Token token = firstCharacters.get(text.charAt(at)) ? longestAt(text, at) : null;
      if (token == null) {
        at++;
        continue;
      }
      int end = at + token.content().length();
      if (!token.singleWord() || standsAlone(text, at, end)) {
        int start = token.stripsLeft() ? BertCharacters.skipSpaceBack(text, at, restStart) : at;
        rest.add(text, restStart, start, ids);
        ids.add(token.id());
        restStart = token.stripsRight() ? BertCharacters.skipSpace(text, end) : end;
      }
      at = end;
    }
    rest.add(text, restStart, text.length(), ids);
  }

  private @Nullable Token longestAt(String text, int at) {
    // By length, since thousands of tokens may start with the same character.
    for (int length : lengths.headSet(text.length() - at, true).descendingSet()) {
      Token token = byContent.get(text.substring(at, at + length));
      if (token != null) {
        return token;
      }
    }
    return null;
  }

  private static boolean standsAlone(String text, int start, int end) {
    return (start == 0 || !isWordCharacter(text.codePointBefore(start)))
        && (end == text.length() || !isWordCharacter(text.codePointAt(end)));
  }

  private static boolean isWordCharacter(int codePoint) {
    return WORD_CHARACTER.matcher(Character.toString(codePoint)).matches();
  }
}
