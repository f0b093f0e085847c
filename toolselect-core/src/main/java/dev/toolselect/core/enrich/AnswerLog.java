package dev.toolselect.core.enrich;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.ExamplesDocument;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The answers that are paid for and not yet in an examples file, of all runs on that file. Each
 * line is a small examples file, with its version. The log is also the lock of those runs. Unlike a
 * store's lock it is deleted after use, since it lies among files that people commit.
 */
final class AnswerLog {
  interface Task {
    void run(FileChannel log) throws IOException;
  }

  /** Far more than a save takes. */
  private static final Duration MAX_WAIT = Duration.ofMinutes(1);

  private static final Duration POLL = Duration.ofMillis(1);

  /** The log is emptied after use, which must not happen to a file that a link points to. */
  private static final Set<OpenOption> TO_WRITE = Set.of(CREATE, READ, WRITE, NOFOLLOW_LINKS);

  final Path path;

  /**
   * On POSIX, closing any handle on a file drops the whole process's lock on it. So only one thread
   * may have it open, and an interned string is the monitor that all class loaders share.
   */
  private final Object monitor;

  AnswerLog(Path path) {
    this.path = path;
    this.monitor = ("dev.toolselect:" + path).intern();
  }

  /** Runs a task, which may delete the log, while no other thread or process runs one. */
  void hold(Task task, FileAttribute<?>... access) throws IOException {
    long start = System.nanoTime();
    do {
      synchronized (monitor) {
        try (FileChannel log = FileChannel.open(path, TO_WRITE, access)) {
          if (tryLock(log) != null) {
            // The last holder may have deleted the file that this thread had already opened.
            try (FileChannel current = FileChannel.open(path, TO_WRITE, access)) {
              if (isLockedHere(current)) {
                task.run(log);
                return;
              }
            }
          }
        }
      }
      LockSupport.parkNanos(POLL.toNanos());
    } while (System.nanoTime() - start < MAX_WAIT.toNanos());
    throw new IOException("another run has held it for " + MAX_WAIT.toSeconds() + " s");
  }

  /** The region lies past all content, since Windows lets nobody else read a locked one. */
  private static @Nullable FileLock tryLock(FileChannel channel) throws IOException {
    return channel.tryLock(Long.MAX_VALUE - 1, 1, false);
  }

  private static boolean isLockedHere(FileChannel channel) throws IOException {
    try {
      tryLock(channel);
      return false;
    } catch (OverlappingFileLockException e) {
      return true;
    }
  }

  static void append(FileChannel log, List<ExamplesDocument> answers) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (ExamplesDocument answer : answers) {
      // The line break comes first, to end a line that a kill has cut off.
      lines.append('\n').append(ExamplesText.of(answer).replaceAll("\n *", ""));
    }
    Channels.newOutputStream(log.position(log.size())).write(lines.toString().getBytes(UTF_8));
    log.force(false);
  }

  /** Reads without the lock, and creates nothing. */
  List<ExamplesDocument> read() throws IOException {
    if (!Files.isRegularFile(path, NOFOLLOW_LINKS)) {
      return List.of();
    }
    synchronized (monitor) {
      try (FileChannel log = FileChannel.open(path, NOFOLLOW_LINKS)) {
        return read(log);
      } catch (NoSuchFileException e) {
        return List.of();
      }
    }
  }

  List<ExamplesDocument> read(FileChannel log) throws IOException {
    String text = new String(Channels.newInputStream(log.position(0)).readAllBytes(), UTF_8);
    List<ExamplesDocument> answers = new ArrayList<>();
    for (String line : text.lines().toList()) {
      Document whole;
      try {
        whole = DocumentParser.DEFAULT.parse(line, path.toString());
      } catch (SyntaxException e) {
        continue; // It is empty or cut off. In the second case its tool is asked about again.
      }
      answers.add(ExamplesDocument.of(whole));
    }
    return answers;
  }
}
