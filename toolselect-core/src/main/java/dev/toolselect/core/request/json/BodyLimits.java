package dev.toolselect.core.request.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CodingErrorAction;

/**
 * How large a body may be.
 *
 * @param maxBytes its size in UTF-8
 * @param maxDepth how deep its objects and lists may nest
 * @param maxOffered how many tools it may have
 */
public record BodyLimits(int maxBytes, int maxDepth, int maxOffered) {
  /** Noting the positions of this many values takes up to 100 MB. */
  private static final int MIN_VALUES = 1_000_000;

  private static final int VALUES_PER_TOOL = 10;
  private static final int LONG_TEXT = 1 << 20;

  /** Returns a body in UTF-8, in which a lone surrogate is one question mark. */
  public byte[] encode(String body) {
    if (body.length() < LONG_TEXT) {
      return body.getBytes(UTF_8);
    }
    // getBytes takes three bytes a character before it knows how many it needs.
    checkBytes(body.length());
    long length = body.codePoints().mapToLong(BodyLimits::encodedLength).sum();
    checkBytes(length);
    ByteBuffer bytes = ByteBuffer.allocate((int) length);
    UTF_8
        .newEncoder()
        .onMalformedInput(CodingErrorAction.REPLACE)
        .encode(CharBuffer.wrap(body), bytes, true);
    return bytes.array();
  }

  private static int encodedLength(int c) {
    if (c < 0x80 || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE)) {
      return 1;
    }
    return c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
  }

  void checkBytes(long bytes) {
    if (bytes > maxBytes) {
      throw pastLimit("has more than " + maxBytes + " bytes", "maxBytes");
    }
  }

  void checkDepth(int depth) {
    if (depth > maxDepth) {
      throw pastLimit("is nested more than " + maxDepth + " deep", "maxDepth");
    }
  }

  public void checkTools(int tools) {
    if (tools > maxOffered) {
      throw pastLimit("has more than " + maxOffered + " tools", "maxOffered");
    }
  }

  private static UnfilterableException pastLimit(String excess, String setting) {
    return new UnfilterableException(
        UnfilterableException.Kind.PAST_LIMIT, "the body " + excess + "; raise " + setting);
  }

  void checkValues(int values) {
    long most = Math.max(MIN_VALUES, (long) VALUES_PER_TOOL * maxOffered);
    if (values > most) {
      throw pastLimit(
          "has more than " + most + " values to look at",
          "maxOffered, which allows " + VALUES_PER_TOOL + " a tool");
    }
  }
}
