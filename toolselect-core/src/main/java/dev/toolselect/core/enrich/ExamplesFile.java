package dev.toolselect.core.enrich;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.format.examples.ExampleEntry;
import dev.toolselect.core.format.examples.ExamplesDocument;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;

/** An examples file that is being written. At every moment it is whole. Not thread-safe. */
final class ExamplesFile {
  private static final JsonFactory WITHOUT_COMMENTS =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_TRAILING_COMMA).build();

  private final Path path;
  private final DocumentParser parser;
  private String text = "";
  private ExamplesDocument document = new ExamplesDocument("", new TreeMap<>());

  ExamplesFile(Path path, Charset charset) {
    this.path = path;
    this.parser = DocumentParser.DEFAULT.withCharset(charset);
  }

  /** Returns what the file holds now. One that is missing or blank holds nothing. */
  ExamplesDocument read() throws IOException {
    try {
      String now = Files.exists(path) ? parser.readText(path) : "";
      // An editor that saves in place empties the file for a moment, so a blank one erases nothing.
      if (!now.equals(text) && !now.isBlank()) {
        document = ExamplesDocument.of(parser.parse(now, path.toString()));
        text = now;
      }
      return document;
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

  /** Fails now, before any answer is paid for, if answers could not be saved. */
  void checkWritable() throws IOException {
    Path target = target();
    if (Files.exists(target) && !Files.isWritable(target)) {
      throw new AccessDeniedException(path.toString());
    }
    try {
      Files.createDirectories(target.resolveSibling(".").normalize());
      Files.delete(Files.createFile(temporary(target)));
    } catch (IOException e) {
      throw new IOException(
          path + ": its folder cannot be written to (" + e.getClass().getSimpleName() + ")", e);
    }
  }

  /** Changes the entries as they are now, so that edits made during a run are kept. */
  void update(Consumer<Map<String, ExampleEntry>> change) throws IOException {
    String known = text;
    SortedMap<String, ExampleEntry> entries = new TreeMap<>(read().entries());
    if (!text.equals(known)) {
      checkRewritable();
    }
    change.accept(entries);
    ExamplesDocument changed = new ExamplesDocument(document.note(), entries);
    String written = ExamplesText.of(changed);
    replace(written);
    document = changed;
    text = written;
  }

  private void replace(String content) throws IOException {
    Path target = target();
    Path temporary = temporary(target);
    try {
      // A stream, because an interrupt would close a channel in the middle of the write.
      try (FileOutputStream out = new FileOutputStream(temporary.toFile())) {
        PosixFileAttributeView old =
            Files.getFileAttributeView(target, PosixFileAttributeView.class);
        if (old != null && Files.exists(target)) {
          Files.setPosixFilePermissions(temporary, old.readAttributes().permissions());
        }
        out.write(content.getBytes(UTF_8));
        out.getFD().sync();
      }
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  /** A link is followed, not replaced. */
  private Path target() throws IOException {
    return Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
  }

  private static Path temporary(Path target) {
    return target.resolveSibling(".toolselect-" + UUID.randomUUID() + ".tmp");
  }
}
