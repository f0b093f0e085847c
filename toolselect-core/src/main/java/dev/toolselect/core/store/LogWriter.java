package dev.toolselect.core.store;

import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The two ways in which a store file changes, each safe to kill at any point. The caller holds the
 * lock. Nothing here uses a FileChannel, which an interrupt would close in mid-write.
 */
final class LogWriter {
  private static final int BUFFER = 1 << 16;

  private LogWriter() {}

  /** Appends records, and commits them once they are on the disk. */
  static void append(Path file, LogHeader before, List<LogRecord> entries) throws IOException {
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      LogHeader header = before;
      try {
        out.setLength(before.end());
        out.seek(before.end());
        OutputStream records = buffered(out);
        for (LogRecord entry : entries) {
          header = write(entry, records, header);
        }
        records.flush();
        out.getFD().sync();
      } catch (IOException e) {
        undo(e, () -> out.setLength(before.end())); // A full disk gets its space back.
        throw e;
      }
      commit(out, header);
    }
  }

  /**
   * Replaces the file with one that holds only its live records.
   *
   * @return where the old file is now, if it was damaged
   */
  static @Nullable Path rewrite(Path file, RecordIndex contents) throws IOException {
    Path fresh = file.resolveSibling(file.getFileName() + ".rewrite");
    Path aside = null;
    try {
      Files.deleteIfExists(fresh);
      try (ByteSource source = ByteSource.of(file);
          RandomAccessFile out = new RandomAccessFile(fresh.toFile(), "rw")) {
        copyAccess(file, fresh);
        contents.rescan(source);
        out.seek(LogHeader.SIZE);
        commit(out, copyLive(contents, source, buffered(out)));
      }
      if (contents.damage() != null) {
        aside = freeName(file);
        duplicate(file, aside);
      }
      Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException | RuntimeException e) {
      // The old file is still in place, so its duplicate would only pile up with each attempt.
      for (Path leftOver : aside == null ? List.of(fresh) : List.of(fresh, aside)) {
        undo(e, () -> Files.deleteIfExists(leftOver));
      }
      throw e;
    }
    syncFolder(file.resolveSibling("."));
    return aside;
  }

  private static LogHeader copyLive(RecordIndex contents, ByteSource source, OutputStream out)
      throws IOException {
    LogHeader header = LogHeader.EMPTY;
    for (RecordKey address : contents.addresses()) {
      LogRecord entry = contents.read(source, address);
      if (entry == null) {
        throw new IOException("it changes while it is copied");
      }
      header = write(entry, out, header);
    }
    out.flush();
    return header;
  }

  private static LogHeader write(LogRecord entry, OutputStream out, LogHeader before)
      throws IOException {
    ByteBuffer record = entry.record();
    out.write(record.array(), record.arrayOffset(), record.limit());
    return before.plus(record);
  }

  /** Returns a stream on the file's own descriptor, which is closed with the file. */
  private static OutputStream buffered(RandomAccessFile file) throws IOException {
    return new BufferedOutputStream(new FileOutputStream(file.getFD()), BUFFER);
  }

  private static void commit(RandomAccessFile out, LogHeader header) throws IOException {
    out.seek(0);
    out.write(header.toBytes());
    out.getFD().sync();
  }

  private static Path freeName(Path file) {
    for (int number = 1; ; number++) {
      Path name = file.resolveSibling(file.getFileName() + ".damaged-" + number);
      if (!Files.exists(name, LinkOption.NOFOLLOW_LINKS)) {
        return name;
      }
    }
  }

  /**
   * Keeps the file under a second name by a link, which needs no space. After a move, a crash would
   * leave no store at all.
   */
  private static void duplicate(Path file, Path name) throws IOException {
    try {
      Files.createLink(name, file);
    } catch (IOException | UnsupportedOperationException e) {
      Files.copy(file, name);
    }
  }

  /** Keeps a private file private, and a service's file its own when an administrator writes. */
  private static void copyAccess(Path from, Path to) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
    if (view == null || !Files.exists(from)) {
      return;
    }
    PosixFileAttributes old = Files.readAttributes(from, PosixFileAttributes.class);
    try {
      view.setPermissions(old.permissions());
      view.setGroup(old.group());
      view.setOwner(old.owner());
    } catch (IOException e) {
      // Only root may give a file away, and some file systems have fixed modes.
    }
  }

  /** Makes a rename survive a power cut. */
  private static void syncFolder(Path folder) throws IOException {
    try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(folder)) {
      channel.force(true);
    } catch (AccessDeniedException e) {
      // Windows cannot open a folder.
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  private static void undo(Exception failure, Step step) {
    try {
      step.run();
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }
}
