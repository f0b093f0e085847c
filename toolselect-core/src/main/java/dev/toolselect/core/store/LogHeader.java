package dev.toolselect.core.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.toolselect.api.StoreException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The start of a store file. Rewriting it commits the records that were appended before.
 *
 * <p>Numbers are little-endian, and checksums are CRC-32C. A text is a 4-byte length and that many
 * bytes of UTF-8. The file is a header and then records.
 *
 * <ul>
 *   <li>At 0, 12 bytes: Magic: {@code 0x89}, {@code toolselect}, {@code 0x00}.
 *   <li>At 12, 4 bytes: Version: 1.
 *   <li>At 16, 4 bytes: Checksum of bytes 0 to 15. Later versions keep these first 20 bytes'
 *       layout.
 *   <li>At 20, 8 bytes: End: the offset at which the committed records end.
 *   <li>At 28, 8 bytes: Digest: from 0, for each record, {@code digest * 0x9E3779B97F4A7C15 + frame
 *       checksum}, unsigned, modulo 2^64.
 *   <li>At 36, 4 bytes: Checksum of bytes 0 to 35.
 * </ul>
 *
 * @param end where the acknowledged records end; what follows is an unfinished write
 * @param digest of all their checksums, by which a reader knows whether it has seen this history
 */
record LogHeader(long end, long digest) {
  static final int SIZE = 40;
  static final LogHeader EMPTY = new LogHeader(SIZE, 0);

  private static final int VERSION = 1;
  private static final byte[] MAGIC = "\u0089toolselect\0".getBytes(ISO_8859_1);

  /** The magic, the version and their checksum, which every later version must keep. */
  private static final int PRELUDE = 20;

  /** Odd and large, so that the order of records matters to the digest. */
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  /**
   * Reads a file's first bytes, and returns null if they are ours but damaged.
   *
   * @throws StoreException if they are another kind of file's, or a later version's
   */
  static @Nullable LogHeader parse(byte[] start, String file) {
    ByteBuffer bytes = LogRecord.wrap(Arrays.copyOf(start, SIZE));
    int version = bytes.getInt(MAGIC.length);
    // Either the magic or its checksum may be the damaged part, so either one identifies the file.
    boolean preludeValid = bytes.getInt(PRELUDE - 4) == prelude(version).getInt(PRELUDE - 4);
    int shared = Math.min(start.length, MAGIC.length);
    if (!preludeValid && !Arrays.equals(start, 0, shared, MAGIC, 0, shared)) {
      throw new StoreException(
          file + " is not a toolselect store and is left as it is; give the store its own file",
          null);
    }
    if (preludeValid && version != VERSION) {
      throw new StoreException(
          "%s has format version %s, and this release reads version %s; upgrade toolselect"
              .formatted(file, Integer.toUnsignedString(version), VERSION),
          null);
    }
    LogHeader header = new LogHeader(bytes.getLong(PRELUDE), bytes.getLong(PRELUDE + 8));
    return header.end >= SIZE && Arrays.equals(start, header.toBytes()) ? header : null;
  }

  /** Returns the header of the same file with one more record. */
  LogHeader plus(ByteBuffer record) {
    return new LogHeader(
        end + record.limit(),
        digest * MULTIPLIER + Integer.toUnsignedLong(LogRecord.frameChecksum(record)));
  }

  byte[] toBytes() {
    byte[] bytes = new byte[SIZE];
    ByteBuffer fields =
        LogRecord.wrap(bytes).put(prelude(VERSION).flip()).putLong(end).putLong(digest);
    fields.putInt(LogRecord.checksum(fields, 0, SIZE - 4));
    return bytes;
  }

  private static ByteBuffer prelude(int version) {
    ByteBuffer bytes = LogRecord.wrap(new byte[PRELUDE]).put(MAGIC).putInt(version);
    return bytes.putInt(LogRecord.checksum(bytes, 0, PRELUDE - 4));
  }
}
