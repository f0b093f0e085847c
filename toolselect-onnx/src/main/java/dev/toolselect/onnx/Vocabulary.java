package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The ids of a model's pieces of words.
 *
 * <p>The pieces sit in an open-addressed table under {@link String#hashCode}, whose formula is
 * specified. So a part of a text is looked up where it stands, with no substring made.
 */
final class Vocabulary {
  /** 2^32 over the golden ratio: it spreads the close hashes of short strings over the table. */
  private static final int SPREAD = 0x9E3779B9;

  private final @Nullable String[] pieces;
  private final int[] pieceIds;
  private final int shift;
  private final int longestPiece;
  private final int highestId;

  Vocabulary(Set<String> known, ToIntFunction<String> idOf) {
    if (known.isEmpty()) {
      throw new IllegalArgumentException("its vocab is empty");
    }
    int slots = Integer.highestOneBit(known.size()) * 4; // At most half full.
    pieces = new String[slots];
    pieceIds = new int[slots];
    shift = Integer.numberOfLeadingZeros(slots - 1);
    int longest = 0;
    int highest = 0;
    for (String piece : known) {
      int slot = firstSlot(piece.hashCode());
      while (pieces[slot] != null) {
        slot = nextSlot(slot);
      }
      pieces[slot] = piece;
      pieceIds[slot] = idOf.applyAsInt(piece);
      if (pieceIds[slot] < 0) {
        throw new IllegalArgumentException("the id of \"" + piece + "\" is negative");
      }
      longest = Math.max(longest, piece.length());
      highest = Math.max(highest, pieceIds[slot]);
    }
    longestPiece = longest;
    highestId = highest;
  }

  int highestId() {
    return highestId;
  }

  int longestPiece() {
    return longestPiece;
  }

  /** Returns the id of a piece that the file refers to as {@code role}. */
  int require(String role, String piece) {
    int id = find(piece);
    if (id < 0) {
      throw new IllegalArgumentException("its vocab lacks the " + role + " \"" + piece + '"');
    }
    return id;
  }

  /** Adds a piece such as {@code <0xE2>} for each byte of a text, unless one of them is missing. */
  boolean addBytes(String text, TokenIds ids) {
    int sizeBefore = ids.size();
    for (byte b : text.getBytes(UTF_8)) {
      int id = find("<0x" + HexFormat.of().withUpperCase().toHexDigits(b) + ">");
      if (id < 0) {
        ids.shrinkTo(sizeBefore);
        return false;
      }
      ids.add(id);
    }
    return true;
  }

  /** Returns the id of a piece, or -1. */
  int find(String piece) {
    return find(piece, "", 0, 0);
  }

  /** Returns the id of {@code prefix + text[from, to)}, or -1. */
  int find(String prefix, String text, int from, int to) {
    int hash = prefix.hashCode();
    for (int i = from; i < to; i++) {
      hash = 31 * hash + text.charAt(i);
    }
    for (int slot = firstSlot(hash); ; slot = nextSlot(slot)) {
      String piece = pieces[slot];
      if (piece == null) {
        return -1;
      }
      if (piece.length() == prefix.length() + to - from
          && piece.startsWith(prefix)
          && piece.regionMatches(prefix.length(), text, from, to - from)) {
        return pieceIds[slot];
      }
    }
  }

  private int firstSlot(int hash) {
    return (hash * SPREAD) >>> shift;
  }

  private int nextSlot(int slot) {
    return (slot + 1) & (pieces.length - 1);
  }
}
