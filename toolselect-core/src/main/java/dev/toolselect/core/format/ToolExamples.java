package dev.toolselect.core.format;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.ExamplesDocument;
import dev.toolselect.core.syntax.ExamplesDocument.EntryMatch;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Example requests for tools, with their prerequisites and whether they are general-purpose.
 * Immutable, and safe from any number of threads.
 *
 * <p>The content is what an enricher writes, or the plain form {@code {"tool name": ["query"]}}, as
 * JSON or YAML of up to 256 MiB. A tool {@code server__name} with no entry takes that of {@code
 * name}, and its prerequisites get the same prefix.
 *
 * <p>An enricher writes <code>{"version": 1, "tools": {"tool name": entry}}</code>, as UTF-8 with
 * the tools sorted by name and one request a line. An entry may have these keys. Any other is an
 * error, and so is a later version.
 *
 * <ul>
 *   <li>{@code queries}: requests by language, or one list, which is filed under {@code any}. Blank
 *       and repeated ones are skipped.
 *   <li>{@code heldBack}: the same, for requests that only measure.
 *   <li>{@code prerequisites}: the names of the tools that must come first.
 *   <li>{@code generalPurpose}: true or false.
 *   <li>{@code note}: a remark, which may also stand beside {@code version}.
 *   <li>{@code written}: hashes of the tool and of the lines that the model wrote, and the
 *       languages that it was asked for.
 * </ul>
 */
public final class ToolExamples {
  private final Map<String, ExampleEntry> entries;

  private ToolExamples(Document document) {
    this.entries = ExamplesDocument.of(document).entries();
  }

  /**
   * Reads a file in UTF-8, UTF-16 or UTF-32.
   *
   * @throws FormatException if the content is malformed, too large, or of a later version
   * @throws IOException if the file cannot be read
   */
  public static ToolExamples read(Path file) throws IOException {
    return FormatException.translating(() -> new ToolExamples(DocumentParser.DEFAULT.read(file)));
  }

  /**
   * As {@link #read(Path)}, with another encoding and size limit.
   *
   * @param charset the encoding of content that is not UTF-8, UTF-16 or UTF-32
   * @param maxBytes from 1 to 1,000,000,000
   * @throws IOException if the file cannot be read
   */
  public static ToolExamples read(Path file, Charset charset, int maxBytes) throws IOException {
    DocumentParser parser = DocumentParser.DEFAULT.withCharset(charset).withMaxBytes(maxBytes);
    return FormatException.translating(() -> new ToolExamples(parser.read(file)));
  }

  /**
   * As {@link #read(Path)}, for a resource of the thread's context class loader, or else of this
   * class's loader.
   *
   * @param resource its name from the root, such as {@code "tools/examples.json"}
   * @throws IOException if there is no such resource, or it cannot be read
   */
  public static ToolExamples fromClassPath(String resource) throws IOException {
    String name = Checks.present(resource, "resource").replaceAll("^/", "");
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    InputStream found = context == null ? null : context.getResourceAsStream(name);
    try (InputStream input =
        found != null ? found : ToolExamples.class.getResourceAsStream("/" + name)) {
      if (input == null) {
        throw new FileNotFoundException("the resource " + name + " is not on the class path");
      }
      return FormatException.translating(
          () -> new ToolExamples(DocumentParser.DEFAULT.read(input, name)));
    }
  }

  /** Returns the names of the tools that have an entry, sorted. */
  public Set<String> names() {
    return entries.keySet();
  }

  /** Returns the name of the entry that serves a tool, if one does. */
  public Optional<String> entryFor(String tool) {
    return Optional.of(match(tool).name()).filter(entries::containsKey);
  }

  /** Returns a tool's example requests in all languages, without those that are held back. */
  public List<String> queries(String tool) {
    return match(tool).entry().queries().values().stream()
        .flatMap(List::stream)
        .distinct()
        .toList();
  }

  /** Returns the names of the tools that must be called before a tool. */
  public List<String> prerequisites(String tool) {
    return match(tool).prerequisites();
  }

  /** Returns whether a tool helps with tasks of any kind, as web search and the clock do. */
  public boolean isGeneralPurpose(String tool) {
    return match(tool).entry().generalPurpose();
  }

  /**
   * Returns the requests that are held back from ranking, each labelled with its tool. A model
   * wrote them together with the examples, so recall on them flatters.
   */
  public List<LabelledQuery> heldBack() {
    List<LabelledQuery> labelled = new ArrayList<>();
    entries.forEach(
        (tool, entry) -> {
          int number = 0;
          for (List<String> queries : entry.heldBack().values()) {
            for (String query : queries) {
              String id = tool + "#" + ++number;
              labelled.add(LabelledQuery.of(id, SelectionRequest.of(query), List.of(tool)));
            }
          }
        });
    return List.copyOf(labelled);
  }

  private EntryMatch match(String tool) {
    return EntryMatch.of(Checks.present(tool, "tool"), entries);
  }

  @Override
  public String toString() {
    return "ToolExamples[" + entries.size() + " tools]";
  }
}
