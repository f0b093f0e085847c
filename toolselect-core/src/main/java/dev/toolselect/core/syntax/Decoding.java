package dev.toolselect.core.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Turns bytes into text. The Unicode encodings show themselves; code pages do not, and a wrong
 * guess would silently change the words that are ranked, so one is used only when it is named.
 */
final class Decoding {
  private static final String BOM = "\uFEFF";

  private static final Pattern FOREIGN = Pattern.compile("\\P{ASCII}++");

  private Decoding() {}

  /** Decodes strictly, using {@code named} only for bytes that are in no Unicode encoding. */
  static String decode(byte[] bytes, Charset named, String source) {
    ByteBuffer input = ByteBuffer.wrap(bytes);
    Charset tried = UTF_8;
    try {
      tried = unicodeOf(bytes);
      return tried.newDecoder().decode(input).toString();
    } catch (IOException notUnicode) {
      try {
        // A code page would garble UTF-8 that has only a stray byte.
        int soundWords =
            FOREIGN
                .matcher(new String(bytes, UTF_8))
                .results()
                .mapToInt(word -> word.group().contains("\uFFFD") ? -1 : 1)
                .sum();
        tried = tried.equals(UTF_8) && soundWords <= 0 ? named : tried;
        return tried.newDecoder().decode(input.rewind()).toString();
      } catch (CharacterCodingException e) {
        int offset = Math.min(input.position(), bytes.length - 1);
        String before = normalise(new String(bytes, 0, offset, tried));
        throw SyntaxException.at(
            source,
            lineAt(before, before.length()),
            String.format(
                Locale.ROOT,
                "byte 0x%02X is not valid %s; the file is binary, damaged or in another encoding, so save the file as UTF-8, or name its code page with the charset option, such as windows-1252, GBK or Shift_JIS",
                bytes[offset],
                tried));
      }
    }
  }

  private static Charset unicodeOf(byte[] bytes) throws IOException {
    IOContext context =
        new IOContext(
            StreamReadConstraints.defaults(),
            StreamWriteConstraints.defaults(),
            ErrorReportConfiguration.defaults(),
            new BufferRecycler(),
            ContentReference.redacted(),
            false);
    return Charset.forName(
        new ByteSourceJsonBootstrapper(context, bytes, 0, bytes.length)
            .detectEncoding()
            .getJavaName());
  }

  /** Makes every line end a line feed, and drops byte-order marks, also those of joined files. */
  static String normalise(String text) {
    String lines = text.replace("\r\n", "\n").replace('\r', '\n').replace("\n" + BOM, "\n");
    return lines.startsWith(BOM) ? lines.substring(1) : lines;
  }

  /** Returns the line, counted from 1, of an offset in normalised text. */
  static int lineAt(String text, int offset) {
    return 1 + (int) text.chars().limit(offset).filter(c -> c == '\n').count();
  }
}
