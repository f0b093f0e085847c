package dev.toolselect.core.enrich;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.ExamplesDocument;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An examples file as one run sees it, while other runs and people write to it too. At every moment
 * it is whole. Not thread-safe.
 *
 * <p>An answer goes to the {@link AnswerLog} at once. The file is written anew only when the
 * answers since the last time are half as many as its entries were, so that all writing adds up to
 * a few times its size.
 */
final class ExamplesFile implements Closeable {
  private static final JsonFactory WITHOUT_COMMENTS =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_TRAILING_COMMA).build();

  private final Path path;
  private final Path target;
  private final Path draft;
  private final AnswerLog log;
  private final DocumentParser parser;

  /** This run's answers. Each save merges all of them, in case an editor overwrote some. */
  private final List<ExamplesDocument> answers = new ArrayList<>();

  private int logged;
  private int saveAt;
  private String text = "";
  private ExamplesDocument document = new ExamplesDocument("", new TreeMap<>());
  private @Nullable SortedMap<String, ExampleEntry> known;

  ExamplesFile(Path path, Charset charset) throws IOException {
    this.path = path;
    this.target = real(path.toAbsolutePath());
    this.draft = beside(".toolselect-draft");
    this.log = new AnswerLog(beside(".toolselect-answers"));
    this.parser = DocumentParser.DEFAULT.withCharset(charset);
  }

  /** Follows links, even to a file yet to be made, so that all names of a file share one log. */
  private static Path real(Path file) throws IOException {
    Path folder = file.getParent();
    if (folder == null || Files.exists(file)) {
      return file.toRealPath();
    }
    return Files.isSymbolicLink(file) && Files.notExists(file)
        ? real(folder.resolve(Files.readSymbolicLink(file)))
        : real(folder).resolve(file.getFileName());
  }

  /** A URI keeps the bytes of a name that the locale cannot spell. */
  private Path beside(String suffix) {
    return Path.of(URI.create(target.toUri() + suffix));
  }

  /** Returns the entries as they were last read, with the answers that wait to be entered. */
  Map<String, ExampleEntry> entries() throws IOException {
    if (known == null) {
      known = read(log::read);
    }
    return known;
  }

  private interface Waiting {
    List<ExamplesDocument> read() throws IOException;
  }

  private SortedMap<String, ExampleEntry> read(Waiting source) throws IOException {
    try {
      // The log comes first, since another run may move its answers into the file meanwhile.
      List<ExamplesDocument> waiting = new ArrayList<>(answers);
      waiting.addAll(source.read());
      String now = Files.exists(path) ? parser.readText(path) : "";
      // An editor that saves in place empties the file for a moment, so a blank one erases nothing.
      if (!now.equals(text) && !now.isBlank()) {
        document = ExamplesDocument.of(parser.parse(now, path.toString()));
        text = now;
      }
      SortedMap<String, ExampleEntry> entries = new TreeMap<>(document.entries());
      for (ExamplesDocument each : waiting) {
        each.entries().forEach((name, answer) -> EntryMerge.enter(name, answer, entries));
      }
      return entries;
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }

  /** Refuses content that was read and would not survive being written again. */
  void checkRewritable() throws IOException {
    try (JsonParser strict = WITHOUT_COMMENTS.createParser(text)) {
      strict.nextToken();
      strict.skipChildren();
      strict.nextToken();
    } catch (JsonProcessingException e) {
      throw new FormatException(
          "%s, line %s: enriching writes the file anew as plain JSON, which would lose comments and YAML; make it JSON, with remarks under \"note\" keys"
              .formatted(path, e.getLocation() == null ? 1 : e.getLocation().getLineNr()));
    }
  }

  void add(String name, ExampleEntry answer) throws IOException {
    EntryMerge.enter(name, answer, entries());
    answers.add(new ExamplesDocument("", new TreeMap<>(Map.of(name, answer))));
  }

  /** Puts the answers that were added on the disk. */
  void flush() throws IOException {
    if (logged == answers.size()) {
      return;
    }
    locked(channel -> AnswerLog.append(channel, answers.subList(logged, answers.size())));
    logged = answers.size();
    if (logged >= saveAt) {
      try {
        save(entries -> {});
      } catch (FormatException e) {
        // Someone is in the middle of an edit. If it is still so at the end, closing says why.
        saveAt = logged + entries().size() / 2;
      }
    }
  }

  /** Enters the answers of all runs into the file as it is now, and makes a further change. */
  void save(Consumer<Map<String, ExampleEntry>> change) throws IOException {
    locked(
        channel -> {
          try {
            boolean saved;
            do {
              saved = trySave(channel, change);
            } while (!saved);
            channel.truncate(0);
          } finally {
            Files.deleteIfExists(draft);
            if (channel.size() == 0) {
              Files.delete(log.path);
            }
          }
        });
    saveAt = answers.size() + entries().size() / 2;
  }

  /** Returns false if a person, who takes no lock, saved the file meanwhile. */
  private boolean trySave(FileChannel channel, Consumer<Map<String, ExampleEntry>> change)
      throws IOException {
    Map<String, Object> before = stamp();
    SortedMap<String, ExampleEntry> entries = read(() -> log.read(channel));
    change.accept(entries);
    if (!entries.equals(document.entries())) {
      checkRewritable();
      ExamplesDocument changed = new ExamplesDocument(document.note(), entries);
      String written = ExamplesText.of(changed);
      writeDraft(written);
      if (!stamp().equals(before)) {
        return false;
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      document = changed;
      text = written;
    }
    known = entries;
    return true;
  }

  private Map<String, Object> stamp() throws IOException {
    try {
      return Files.readAttributes(target, "fileKey,lastModifiedTime,size");
    } catch (NoSuchFileException e) {
      return Map.of();
    }
  }

  private void writeDraft(String content) throws IOException {
    Files.deleteIfExists(draft);
    try (FileChannel out =
        FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      Optional<Set<PosixFilePermission>> permissions = permissions();
      if (permissions.isPresent()) {
        Files.setPosixFilePermissions(draft, permissions.get());
      }
      Channels.newOutputStream(out).write(content.getBytes(UTF_8));
      out.force(false);
    }
  }

  private Optional<Set<PosixFilePermission>> permissions() throws IOException {
    try {
      return Optional.of(Files.getPosixFilePermissions(target));
    } catch (NoSuchFileException | UnsupportedOperationException e) {
      return Optional.empty();
    }
  }

  private void locked(AnswerLog.Task task) throws IOException {
    if (!Files.isWritable(target) && Files.exists(target)) {
      throw new AccessDeniedException(path.toString());
    }
    try {
      Files.createDirectories(target.resolveSibling(".").normalize());
      // The answers for a private file are private too.
      log.hold(
          task,
          permissions().map(PosixFilePermissions::asFileAttribute).stream()
              .toArray(FileAttribute<?>[]::new));
    } catch (IOException e) {
      String cause = e instanceof FileSystemException named ? named.getReason() : e.getMessage();
      throw new IOException(
          path + " cannot be written: " + (cause == null ? e.getClass().getSimpleName() : cause),
          e);
    }
  }

  /** Saves the answers that wait, those of a run that was killed too, and removes the log. */
  @Override
  public void close() throws IOException {
    if (!answers.isEmpty() || Files.exists(log.path)) {
      save(entries -> {});
    }
  }
}
