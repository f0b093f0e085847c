package dev.toolselect.core.store;

import dev.toolselect.api.StoreException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A log in a file that others may be writing too. This object's monitor guards the contents, and is
 * taken after the write lock, so that reading goes on while another process holds that.
 *
 * <p>The last record for a model id and key, or for a name, counts. A writer appends records,
 * syncs, rewrites the header and syncs again; readers ignore what follows the end. After damage, a
 * reader moves on byte by byte to the next record whose two checksums hold.
 *
 * <p>When replaced and removed records outweigh both the live ones and 1 MiB, the writer copies the
 * live ones to a new file, and renames that over the old.
 */
final class DiskLog implements RecordLog {
  private static final Duration WRITE_LOCK_TIMEOUT = Duration.ofSeconds(30);

  /** A reader already has its answer, and leaves the repair to a writer rather than wait. */
  private static final Duration REPAIR_LOCK_TIMEOUT = Duration.ofSeconds(1);

  /** Less garbage than this is not worth a rewrite. */
  private static final long MIN_GARBAGE = 1 << 20;

  private final Path path;
  private final StoreProblems problems;
  private final RecordIndex contents;
  private boolean repairTried;

  /** After a failed compaction, the garbage at which to try again. */
  private long retryAtGarbage;

  DiskLog(Path path, StoreProblems problems) {
    this.path = path;
    this.problems = problems;
    this.contents = new RecordIndex(path.toString());
  }

  @Override
  public List<LogRecord> find(Collection<RecordKey> addresses) {
    List<LogRecord> found;
    String newDamage;
    synchronized (this) {
      found = read(addresses);
      newDamage = repairTried ? null : contents.damage();
      repairTried = contents.damage() != null;
    }
    if (newDamage != null) {
      try {
        WriteLock.hold(path, REPAIR_LOCK_TIMEOUT, this::repair);
      } catch (IOException e) {
        problems.report(
            "%s It cannot be set aside yet (%s); %s"
                .formatted(newDamage, StoreProblems.reason(e), remedy(e)));
      }
    }
    return found;
  }

  @Override
  public void write(Collection<RecordKey> addresses, UnaryOperator<List<LogRecord>> change) {
    find(List.of()); // Refuses a foreign file before a lock file appears beside it.
    try {
      WriteLock.hold(path, WRITE_LOCK_TIMEOUT, file -> append(file, addresses, change));
      problems.written(null);
    } catch (IOException e) {
      StoreException failure =
          new StoreException(
              "%s cannot be written (%s); %s".formatted(path, StoreProblems.reason(e), remedy(e)),
              e);
      problems.written(failure);
      throw failure;
    }
  }

  private synchronized List<LogRecord> read(Collection<RecordKey> addresses) {
    try (ByteSource source = ByteSource.of(path)) {
      return contents.find(source, addresses);
    } catch (IOException e) {
      throw new StoreException(
          "%s cannot be read (%s); check the path and its permissions"
              .formatted(path, StoreProblems.reason(e)),
          e);
    }
  }

  private synchronized void append(
      Path file, Collection<RecordKey> addresses, UnaryOperator<List<LogRecord>> change)
      throws IOException {
    List<LogRecord> entries = change.apply(read(addresses));
    if (entries.isEmpty()) {
      return;
    }
    if (contents.isBlank() || contents.damage() != null) {
      rewrite(file);
    }
    LogWriter.append(file, contents.header(), entries);
    read(List.of());
    compactIfWasteful(file);
  }

  private synchronized void repair(Path file) throws IOException {
    read(List.of()); // Another store may have been first.
    if (contents.damage() != null) {
      rewrite(file);
    }
  }

  private void compactIfWasteful(Path file) {
    long garbage = contents.header().end() - contents.liveBytes();
    if (garbage > Math.max(contents.liveBytes(), Math.max(MIN_GARBAGE, retryAtGarbage))) {
      try {
        rewrite(file);
      } catch (IOException e) {
        // The write itself is safe, so it must not fail.
        retryAtGarbage = garbage + garbage / 2;
        problems.report(
            "%s cannot be compacted (%s); %s".formatted(path, StoreProblems.reason(e), remedy(e)));
      }
    }
  }

  private void rewrite(Path file) throws IOException {
    Path aside = LogWriter.rewrite(file, contents);
    if (aside != null) {
      problems.report(contents.damage() + " The damaged file is set aside as " + aside);
    }
    repairTried = false;
    retryAtGarbage = 0;
    read(List.of());
  }

  private String remedy(IOException e) {
    if (e instanceof WriteLock.BusyException || e instanceof InterruptedIOException) {
      return "try again, and end that process if it hangs";
    }
    Path folder = path.getParent();
    while (folder != null && !Files.exists(folder)) {
      folder = folder.getParent();
    }
    return folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)
        ? "make its folder writable, or put the store in one that is"
        : "free some space on its disk, or check the permissions of the store's files";
  }
}
