package dev.toolselect.core.eval;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads files of recorded runs. Immutable, and safe from any number of threads.
 *
 * <p>The content is JSON Lines with one object a run. Each has {@code messages} as in OpenAI Chat
 * Completions or Anthropic Messages, and may have {@code id} and {@code system}. Other keys are
 * ignored, {@code tools} among them, so a logged request body will do. A list of runs works too,
 * and so does a line that is only a list of messages. One file may hold runs of both formats, but
 * one run may not mix them. An unknown role, a user message without content and a call without a
 * name are errors.
 *
 * <p>It also reads what a {@link dev.toolselect.core.RunRecorder} wrote, and OpenTelemetry's GenAI
 * traces: OTLP's JSON, with one export or one on each line, or one span on each line.
 *
 * <p>{@link dev.toolselect.core.format} describes encodings and syntax.
 */
public final class RunReader {
  private static final Logger LOG = LoggerFactory.getLogger("dev.toolselect");

  /**
   * A file of JSON Lines that is larger is read a line at a time, since its tree takes ten times
   * its size.
   */
  private static final int LARGE = 8 << 20;

  private final DocumentParser parser;
  private final Consumer<String> warnings;

  private RunReader(DocumentParser parser, Consumer<String> warnings) {
    this.warnings = warnings;
    this.parser = parser;
  }

  /** Returns a reader of Unicode content of up to 256 MiB, nested up to 200 deep. */
  public static RunReader create() {
    return new RunReader(DocumentParser.DEFAULT, warning -> LOG.warn("{}", warning));
  }

  /**
   * Returns a copy that reads content that is not UTF-8, UTF-16 or UTF-32.
   *
   * @param charset the encoding of such content, which is refused by default
   * @throws NullPointerException if it is null
   */
  public RunReader withCharset(Charset charset) {
    return new RunReader(parser.withCharset(charset), warnings);
  }

  /**
   * Returns a copy that refuses larger content.
   *
   * @param maxBytes 256 MiB by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000,000,000
   */
  public RunReader withMaxBytes(int maxBytes) {
    return new RunReader(parser.withMaxBytes(maxBytes), warnings);
  }

  /**
   * Returns a copy that refuses objects and lists that are nested deeper.
   *
   * @param maxDepth 200 by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000
   */
  public RunReader withMaxDepth(int maxDepth) {
    return new RunReader(parser.withMaxDepth(maxDepth), warnings);
  }

  /**
   * Returns a copy that gives its warnings to a listener, and not to the log. They tell of runs
   * that are left out, and of calls that seem to be missing.
   *
   * @param listener gets one line at a time
   */
  public RunReader withWarnings(Consumer<String> listener) {
    return new RunReader(parser, Checks.present(listener, "listener"));
  }

  /**
   * Reads a file, or a recorder's folder.
   *
   * @return an unmodifiable list of the runs, in the file's order
   * @throws FormatException if the content is malformed or past a limit
   * @throws IOException if the file cannot be read
   */
  public List<RecordedRun> read(Path file) throws IOException {
    try {
      RunListParser runs = new RunListParser(warning -> warnings.accept(file + ": " + warning));
      if (Files.isRegularFile(file.resolve("runs.jsonl"))) {
        if (Files.exists(file.resolve("earlier.jsonl"))) {
          add(file.resolve("earlier.jsonl"), runs);
        }
        add(file.resolve("runs.jsonl"), runs);
      } else {
        add(file, runs);
      }
      return runs.finish();
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }

  /**
   * As {@link #read(Path)}, for a stream, which is read to its end and left open.
   *
   * @throws IOException if the stream does
   */
  public List<RecordedRun> read(InputStream input) throws IOException {
    try {
      return runsOf(parser.read(input, ""));
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }

  /** As {@link #read(Path)}, for text. Its size is that of its UTF-8 form. */
  public List<RecordedRun> parse(String text) {
    try {
      return runsOf(parser.parse(text, ""));
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }

  private List<RecordedRun> runsOf(Document document) {
    RunListParser runs = new RunListParser(warnings);
    runs.add(document);
    return runs.finish();
  }

  private void add(Path file, RunListParser runs) throws IOException {
    if (!isReadByLines(file)) {
      runs.add(parser.read(file));
      return;
    }
    int number = 1;
    try (BufferedReader lines = Files.newBufferedReader(file)) {
      for (String line = lines.readLine(), next; line != null; line = next, number++) {
        next = lines.readLine();
        Document document;
        try {
          document = line.isBlank() ? null : parser.parseLine(line, file.toString(), number);
        } catch (SyntaxException e) {
          if (next != null || !runs.isRecording()) {
            throw e;
          }
          warnings.accept(
              file + ", line " + number + ": the last line is cut short, and is left out");
          document = null;
        }
        Optional.ofNullable(document).ifPresent(runs::add);
      }
    } catch (CharacterCodingException e) {
      throw new SyntaxException(
          file
              + ": some bytes at or after line "
              + number
              + " are not UTF-8; save the file as UTF-8");
    }
  }

  /** A recording is read by lines at any size, since its last line may be cut short. */
  private boolean isReadByLines(Path file) throws IOException {
    if (!Files.isRegularFile(file) || Files.size(file) > parser.maxBytes()) {
      return false;
    }
    try (InputStream input = Files.newInputStream(file)) {
      String start = new String(input.readNBytes(LARGE + 1), ISO_8859_1);
      return start.startsWith("{\"version\":1,\"part\":")
          || (start.length() > LARGE
              && start.startsWith("{\"")
              && start.lines().findFirst().orElse("").endsWith("}"));
    }
  }
}
