package dev.toolselect.core.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a file's live records are. It follows the file as others append to it or replace it, and
 * needs no lock for that, since committed bytes never change. Not thread-safe.
 */
final class RecordIndex {
  private record Location(long position, int size) {}

  private final String file;
  private final Map<RecordKey, Location> locations = new HashMap<>();
  private long liveBytes;
  private LogHeader scanned = LogHeader.EMPTY;

  /** The header and length that the locations belong to. Null if they cannot be trusted. */
  private byte @Nullable [] seenStart;

  private long seenLength;
  private @Nullable String damage;

  RecordIndex(String file) {
    this.file = file;
  }

  /** Returns the live records among these, each checked as it is read. */
  List<LogRecord> find(ByteSource source, Collection<RecordKey> addresses) throws IOException {
    refresh(source);
    List<LogRecord> found = fetch(source, addresses);
    if (found == null) {
      rescan(source);
      found = fetch(source, addresses);
    }
    if (found == null) {
      throw new IOException("it changes while it is read");
    }
    return found;
  }

  /** Checks the whole file again. */
  void rescan(ByteSource source) throws IOException {
    seenStart = null;
    refresh(source);
  }

  /** Returns the live record at an address, or null if it no longer checks. */
  @Nullable LogRecord read(ByteSource source, RecordKey address) throws IOException {
    Location location = locations.get(address);
    LogRecord entry =
        location == null
            ? null
            : LogRecord.decode(LogRecord.wrap(source.read(location.position, location.size)));
    return entry != null && entry.address().equals(address) ? entry : null;
  }

  /** Returns the addresses of the live records, in the order of the file. */
  List<RecordKey> addresses() {
    return locations.entrySet().stream()
        .sorted(Comparator.comparingLong(location -> location.getValue().position))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Returns the header of a file that is not damaged. */
  LogHeader header() {
    return scanned;
  }

  /** Returns whether the file is missing or has no bytes. */
  boolean isBlank() {
    return seenLength == 0;
  }

  long liveBytes() {
    return liveBytes;
  }

  /** Returns what is wrong with the file, or null. */
  @Nullable String damage() {
    return damage;
  }

  private @Nullable List<LogRecord> fetch(ByteSource source, Collection<RecordKey> addresses)
      throws IOException {
    List<LogRecord> found = new ArrayList<>();
    for (RecordKey address : addresses) {
      if (locations.containsKey(address)) {
        LogRecord entry = read(source, address);
        if (entry == null) {
          return null;
        }
        found.add(entry);
      }
    }
    return found;
  }

  private void refresh(ByteSource source) throws IOException {
    byte[] start = readStart(source);
    // Read the length after the header. A writer appends before it updates the header, so this
    // length covers every record that the header commits.
    long length = source.length();
    if (Arrays.equals(start, seenStart) && length == seenLength) {
      return;
    }
    boolean trusted = seenStart != null && damage == null;
    seenStart = null;
    LogHeader header = start.length == 0 ? LogHeader.EMPTY : LogHeader.parse(start, file);
    if (!(trusted && header != null && header.end() <= length && scanAppended(source, header))) {
      locations.clear();
      liveBytes = 0;
      scanned = LogHeader.EMPTY;
      long skipped = scan(source, header == null ? length : Math.min(header.end(), length));
      String fault = start.length == 0 ? null : fault(header, length, skipped);
      damage =
          fault == null
              ? null
              : "%s is damaged: %s. Records that still check, and are kept: %s."
                  .formatted(file, fault, locations.size());
    }
    seenStart = start;
    seenLength = length;
  }

  /** Reads only what was appended, and returns whether that leads to this header. */
  private boolean scanAppended(ByteSource source, LogHeader header) throws IOException {
    return scan(source, header.end()) == 0 && isScanned(header);
  }

  private boolean isScanned(LogHeader header) {
    return scanned.end() == header.end() && scanned.digest() == header.digest();
  }

  /** Takes in the records up to a limit, and returns how many bytes were in none. */
  private long scan(ByteSource source, long limit) throws IOException {
    RecordScanner scan = new RecordScanner(source, scanned.end(), limit);
    for (LogRecord entry = scan.next(); entry != null; entry = scan.next()) {
      int size = entry.record().limit();
      Location replaced =
          entry.isRemoval()
              ? locations.remove(entry.address())
              : locations.put(entry.address(), new Location(scan.position() - size, size));
      liveBytes += (entry.isRemoval() ? 0 : size) - (replaced == null ? 0 : replaced.size);
      scanned = scanned.plus(entry.record());
    }
    return scan.skipped();
  }

  private @Nullable String fault(@Nullable LogHeader header, long length, long skipped) {
    if (header == null) {
      return length < LogHeader.SIZE
          ? "it is cut short within its header"
          : "its header fails its checksum";
    }
    if (length < header.end()) {
      return "it is cut short, at " + length + " of " + header.end() + " bytes";
    }
    if (skipped > 0) {
      return skipped + " bytes of its records fail their checksum";
    }
    return isScanned(header) ? null : "its records are not those that its header names";
  }

  /** Reads until two readings agree, since a writer may be in the middle of the header. */
  private static byte[] readStart(ByteSource source) throws IOException {
    int count = (int) Math.min(LogHeader.SIZE, source.length());
    byte[] start = source.read(0, count);
    for (int attempt = 0; attempt < 8; attempt++) {
      byte[] again = source.read(0, count);
      if (Arrays.equals(start, again)) {
        break;
      }
      start = again;
    }
    return start;
  }
}
