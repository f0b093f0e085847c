package dev.toolselect.core.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Walks through the sound records in a part of a file, stepping over whatever lies between. */
final class RecordScanner {
  private static final int WINDOW = 1 << 16;

  private final ByteSource source;
  private final long limit;
  private long position;
  private long skipped;
  private ByteBuffer window = LogRecord.wrap(new byte[0]);
  private long windowStart;

  RecordScanner(ByteSource source, long from, long limit) {
    this.source = source;
    this.position = from;
    this.limit = limit;
  }

  /** Returns the next record, or null at the end. */
  @Nullable LogRecord next() throws IOException {
    for (; position < limit; position++, skipped++) {
      if (limit - position < LogRecord.FRAME) {
        continue;
      }
      int index = fillWindow(LogRecord.FRAME);
      int size = LogRecord.sizeAt(window, index);
      if (size > 0 && size <= limit - position) {
        index = fillWindow(size);
        LogRecord entry = LogRecord.decode(LogRecord.slice(window, index, size));
        if (entry != null) {
          position += size;
          return entry;
        }
      }
    }
    return null;
  }

  /** Returns where the latest record ends. */
  long position() {
    return position;
  }

  /** Returns how many bytes so far belonged to no sound record. */
  long skipped() {
    return skipped;
  }

  /** Moves the window over the next bytes, and returns their index in it. */
  private int fillWindow(int count) throws IOException {
    if (position + count > windowStart + window.limit()) {
      int size = (int) Math.min(Math.max(count, WINDOW), limit - position);
      window = LogRecord.wrap(source.read(position, size));
      windowStart = position;
    }
    return (int) (position - windowStart);
  }
}
