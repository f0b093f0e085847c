package dev.toolselect.core.store;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.RandomAccessFile;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Lets one thread of all processes change a file. The system unlocks when a process dies. */
final class WriteLock {
  /** Work on the file, which is given by its real path. */
  interface Task {
    void run(Path file) throws IOException;
  }

  /** Another process kept the lock for the whole wait. */
  static final class BusyException extends IOException {
    private static final long serialVersionUID = 1L;

    BusyException(Path lock, Duration timeout) {
      super("another process has held " + lock + " for " + timeout.toSeconds() + " s");
    }
  }

  private static final int MAX_LINKS = 40;

  private WriteLock() {}

  /** Runs a task under the lock. An interrupt ends the wait for the lock, but never the task. */
  static void hold(Path path, Duration timeout, Task task) throws IOException {
    Path file = real(path);
    // A side file, because the store's own is replaced. It stays: deleting it would race.
    Path lock = file.resolveSibling(file.getFileName() + ".lock");
    // On POSIX, closing any handle on a file drops the whole process's lock on it. So only one
    // thread may have it open, and an interned string is the monitor that all class loaders share.
    Object monitor = ("dev.toolselect:" + lock).intern();
    long start = System.nanoTime();
    while (true) {
      synchronized (monitor) {
        try (RandomAccessFile handle = new RandomAccessFile(lock.toFile(), "rw")) {
          if (handle.getChannel().tryLock() != null) {
            task.run(file);
            return;
          }
        }
      }
      if (System.nanoTime() - start > timeout.toNanos()) {
        throw new BusyException(lock, timeout);
      }
      try {
        Thread.sleep(1);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted while another process held " + lock);
      }
    }
  }

  /** Follows links, even to a file yet to be made, so that all names of a file share one lock. */
  private static Path real(Path path) throws IOException {
    Path file = path;
    for (int links = 0; Files.isSymbolicLink(file); links++) {
      if (links == MAX_LINKS) {
        throw new FileSystemException(path.toString(), null, "too many symbolic links");
      }
      file = file.resolveSibling(Files.readSymbolicLink(file));
    }
    Path folder = file.resolveSibling(".");
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    return folder.toRealPath().resolve(file.getFileName());
  }
}
