package dev.toolselect.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.api.ToolVector;
import dev.toolselect.core.text.Excerpt;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One record of a store file, and its bytes. Immutable.
 *
 * <ul>
 *   <li>At 0, 4 bytes: Length of the body, which starts at 12.
 *   <li>At 4, 4 bytes: Checksum of the body.
 *   <li>At 8, 4 bytes: Frame checksum, of bytes 0 to 7.
 *   <li>At 12, 1 byte: Kind.
 *   <li>At 13: Three texts, and then the content to the end of the body.
 * </ul>
 *
 * <ul>
 *   <li>Kind 1 is a vector. Its texts are the model id, key and tool name, and its content 32-bit
 *       floats.
 *   <li>Kind 2 removes a vector. Its texts are the model id, the key and an empty one.
 *   <li>Kind 3 is a state record. Its second text is the name, the others are empty, and its
 *       content is the record.
 * </ul>
 */
final class LogRecord {
  /**
   * The body's length, its checksum, and a checksum of those two. With the last, a damaged length
   * is never believed, and the next record can be found after damage.
   */
  static final int FRAME = 12;

  private static final byte VECTOR = 1;
  private static final byte REMOVAL = 2;
  private static final byte STATE = 3;
  private static final int TEXTS = 3;

  private final RecordKey address;
  private final ByteBuffer record;
  private final int contentStart;

  private LogRecord(RecordKey address, ByteBuffer record, int contentStart) {
    this.address = address;
    this.record = record;
    this.contentStart = contentStart;
  }

  static LogRecord ofVector(String modelId, ToolVector tool) {
    float[] vector = tool.vector();
    byte[] content = new byte[Math.multiplyExact(vector.length, Float.BYTES)];
    wrap(content).asFloatBuffer().put(vector);
    return encode(VECTOR, RecordKey.ofVector(modelId, tool.key()), tool.toolName(), content);
  }

  static LogRecord ofState(String name, byte[] content) {
    return encode(STATE, RecordKey.ofState(name), "", content);
  }

  /** Returns the record that removes this vector. */
  LogRecord removal() {
    return encode(REMOVAL, address, "", new byte[0]);
  }

  /** Returns the size of the record whose frame is at an index, or 0 if the frame is not sound. */
  static int sizeAt(ByteBuffer bytes, int index) {
    int body = bytes.getInt(index);
    boolean possible = body > TEXTS * Integer.BYTES && body <= Integer.MAX_VALUE - 2 * FRAME;
    return possible && bytes.getInt(index + 8) == checksum(bytes, index, 8) ? FRAME + body : 0;
  }

  /** Reads a buffer that holds exactly one record, and returns null if that is not sound. */
  static @Nullable LogRecord decode(ByteBuffer record) {
    int size = record.limit();
    if (sizeAt(record, 0) != size || record.getInt(4) != checksum(record, FRAME, size - FRAME)) {
      return null;
    }
    String[] texts = new String[TEXTS];
    int at = FRAME + 1;
    for (int i = 0; i < TEXTS; i++) {
      int length = size - at < Integer.BYTES ? -1 : record.getInt(at);
      at += Integer.BYTES;
      if (length < 0 || length > size - at) {
        return null;
      }
      texts[i] = new String(record.array(), record.arrayOffset() + at, length, UTF_8);
      at += length;
    }
    byte kind = record.get(FRAME);
    if (kind == STATE) {
      return new LogRecord(RecordKey.ofState(texts[1]), record, at);
    }
    boolean vector = kind == VECTOR && size > at && (size - at) % Float.BYTES == 0;
    // Interned, or the index would hold a copy of the model id for each vector.
    return vector || kind == REMOVAL
        ? new LogRecord(RecordKey.ofVector(texts[0].intern(), texts[1]), record, at)
        : null;
  }

  RecordKey address() {
    return address;
  }

  boolean isRemoval() {
    return record.get(FRAME) == REMOVAL;
  }

  /** Returns the whole record, which the caller must not change. */
  ByteBuffer record() {
    return record;
  }

  float[] vector() {
    float[] vector = new float[(record.limit() - contentStart) / Float.BYTES];
    slice(record, contentStart, vector.length * Float.BYTES).asFloatBuffer().get(vector);
    return vector;
  }

  byte[] content() {
    byte[] content = new byte[record.limit() - contentStart];
    record.get(contentStart, content);
    return content;
  }

  /** Returns the frame's checksum, which stands for the whole record. */
  static int frameChecksum(ByteBuffer record) {
    return record.getInt(8);
  }

  static ByteBuffer wrap(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  static ByteBuffer slice(ByteBuffer bytes, int from, int length) {
    return bytes.slice(from, length).order(ByteOrder.LITTLE_ENDIAN);
  }

  static int checksum(ByteBuffer bytes, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.array(), bytes.arrayOffset() + from, length);
    return (int) crc.getValue();
  }

  private static LogRecord encode(byte kind, RecordKey address, String toolName, byte[] content) {
    byte[][] texts = {exact(address.modelId()), exact(address.name()), toolName.getBytes(UTF_8)};
    int contentStart = FRAME + 1;
    for (byte[] text : texts) {
      contentStart += Integer.BYTES + text.length;
    }
    ByteBuffer record = wrap(new byte[Math.addExact(contentStart, content.length)]);
    record.position(FRAME).put(kind);
    for (byte[] text : texts) {
      record.putInt(text.length).put(text);
    }
    int body = record.put(content).limit() - FRAME;
    record.putInt(0, body).putInt(4, checksum(record, FRAME, body));
    record.putInt(8, checksum(record, 0, 8));
    return new LogRecord(address, record, contentStart);
  }

  /** Encodes a name, and refuses a lone surrogate: as "?" it could collide with another name. */
  private static byte[] exact(String name) {
    byte[] bytes = name.getBytes(UTF_8);
    if (!new String(bytes, UTF_8).equals(name)) {
      throw new IllegalArgumentException(
          Excerpt.quoted(name) + " holds half a surrogate pair; ids and keys must be valid text");
    }
    return bytes;
  }
}
