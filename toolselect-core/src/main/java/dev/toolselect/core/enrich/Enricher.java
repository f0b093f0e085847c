package dev.toolselect.core.enrich;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.enrich.EnrichmentRun.Request;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.syntax.ExamplesDocument.EntryMatch;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import dev.toolselect.core.text.Excerpt;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Has a model write each tool's example requests, prerequisites and general-purpose mark into a
 * file for {@link dev.toolselect.core.format.ToolExamples}. Immutable.
 *
 * <pre>{@code
 * Enricher.builder().languages("de").build().plan(tools, file).run(model);
 * }</pre>
 *
 * <p>Only what the file lacks is asked for, and people's edits are kept. A request is about one
 * tool, and shows the others by name alone, so no description is read where another tool's entry is
 * written. The enricher treats your edits as follows:
 *
 * <ul>
 *   <li>Add or reword a request or prerequisite: Keeps it, also when the tool changes.
 *   <li>Delete one: Does not write the same line again.
 *   <li>Change {@code generalPurpose}: Keeps your value.
 *   <li>Leave a line as the model wrote it: Replaces it when the tool changes.
 *   <li>Delete a tool's whole entry: Writes it anew. This is how to redo a tool with another model
 *       or count.
 *   <li>Remove or rename a tool: Keeps its entry and reports it, until you prune.
 *   <li>Name an entry {@code search} for the tool {@code github__search}: Writes into it. If it
 *       serves several tools and no model has written into it, it is left alone and reported.
 *       Otherwise a further tool gets an entry of its own, which starts with your lines.
 *   <li>Add a {@code note} to an entry or to the file: Keeps it.
 *   <li>Add comments, or turn the file into YAML: Refuses to write, since they would be lost.
 *       Selectors still read it.
 * </ul>
 */
public final class Enricher {
  /** What a selector reads of one tool. */
  private static final int MAX_QUERIES = 64;

  private static final int MAX_PER_LANGUAGE = 32;
  private static final int MAX_CONCURRENCY = 64;

  private final List<String> languages;
  private final int queries;
  private final int heldBack;
  private final @Nullable ToolSelector neighbours;
  final int concurrency;
  final boolean prune;
  private final Predicate<String> isGone;
  final Charset charset;
  final Duration firstPause;

  private Enricher(Builder builder) {
    languages = List.copyOf(builder.languages);
    queries = builder.queries;
    heldBack = builder.heldBack;
    neighbours = builder.neighbours;
    concurrency = builder.concurrency;
    prune = builder.prune;
    isGone = builder.isGone;
    charset = builder.charset;
    firstPause = builder.firstPause;
  }

  /** Starts an enricher that asks for five English requests a tool, four tools at a time. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Works out what to ask, without calling a chat model or writing anything.
   *
   * @param tools the whole catalog
   * @param file where the examples are kept; it need not exist
   * @throws IllegalArgumentException if a name is blank or occurs twice
   * @throws dev.toolselect.core.format.FormatException if the file is malformed, or has comments
   *     that writing it would lose
   * @throws IOException if the file cannot be read
   */
  public EnrichmentPlan plan(Collection<? extends ToolDefinition> tools, Path file)
      throws IOException {
    Map<String, ToolDefinition> byName = byName(Checks.present(tools, "tools"));
    ExamplesFile source = new ExamplesFile(Checks.present(file, "file"), charset);
    Map<String, ExampleEntry> entries = source.entries();
    Set<String> wanted = new TreeSet<>(languages);
    if (wanted.isEmpty()) {
      entries.values().forEach(entry -> wanted.addAll(entry.written().languages()));
    }
    Neighbours near = new Neighbours(selector(), List.copyOf(byName.values()));
    Map<String, Integer> served = new HashMap<>();
    // A catalog without tools is more likely a listing that failed than the end of them all.
    Map<String, ExampleEntry> gone = new TreeMap<>(byName.isEmpty() ? Map.of() : entries);
    for (String tool : byName.keySet()) {
      served.merge(EntryMatch.of(tool, entries).name(), 1, Integer::sum);
      EntryMatch.candidates(tool).forEach(gone::remove);
    }
    gone.keySet().removeIf(isGone.negate());
    List<Request> requests = new ArrayList<>();
    Map<String, String> warnings = new TreeMap<>();
    for (ToolDefinition tool : byName.values()) {
      EntryMatch match = EntryMatch.of(tool.name(), entries);
      String writtenFor = match.entry().written().tool();
      // An entry that several tools share must not get what the model wrote for just one of them.
      boolean borrowed =
          !match.prefix().isEmpty()
              && served.getOrDefault(match.name(), 0) > 1
              && !writtenFor.equals(Fingerprints.ofTool(tool));
      if (borrowed && writtenFor.isEmpty() && !byName.containsKey(match.name())) {
        warnings.put(
            tool.name(),
            "it shares your entry %s with another tool; to have its own written, add an entry of its full name"
                .formatted(Excerpt.quoted(match.name())));
        continue;
      }
      EntryMatch target = borrowed ? EntryMatch.none(tool.name()) : match;
      Question.about(tool, target.entry(), wanted, queries, heldBack)
          .map(asked -> new Request(asked, target, ExamplesPrompt.of(asked, target.entry(), near)))
          .ifPresent(requests::add);
    }
    if (!requests.isEmpty() || (prune && !gone.isEmpty())) {
      source.checkRewritable();
    }
    return new EnrichmentPlan(this, file, byName, requests, gone, warnings);
  }

  private ToolSelector selector() {
    // One more, since a tool finds itself first.
    return neighbours != null
        ? neighbours
        : ToolSelectors.builder().topK(Neighbours.SIMILAR + 1).build();
  }

  private static Map<String, ToolDefinition> byName(Collection<? extends ToolDefinition> tools) {
    Map<String, ToolDefinition> byName = new TreeMap<>();
    for (ToolDefinition tool : tools) {
      ToolDefinition copy =
          ToolDefinition.builder(requireNonNull(tool, "tools must not contain null").name())
              .from(tool)
              .build();
      if (Excerpt.isBlank(copy.name()) || byName.put(copy.name(), copy) != null) {
        throw new IllegalArgumentException(
            "the tool name " + Excerpt.quoted(copy.name()) + " is blank or occurs twice");
      }
    }
    return byName;
  }

  /** Collects an enricher's settings. Not thread-safe. */
  public static final class Builder {
    private final Set<String> languages = new TreeSet<>();
    private int queries = 5;
    private int heldBack;
    private @Nullable ToolSelector neighbours;
    private int concurrency = 4;
    private boolean prune;
    private Predicate<String> isGone = name -> true;
    private Charset charset = StandardCharsets.UTF_8;
    private Duration firstPause = Duration.ofSeconds(1);

    private Builder() {}

    /**
     * Adds languages to write requests in, besides English. If none is given, they are those that
     * the file has already.
     *
     * @param tags such as {@code de} or {@code zh-CN}
     * @throws IllegalArgumentException if one is not the tag of a known language
     */
    public Builder languages(String... tags) {
      for (String tag : tags) {
        Locale locale = Locale.forLanguageTag(tag.strip().replace('_', '-'));
        if (locale.getDisplayLanguage(Locale.ENGLISH).equals(locale.getLanguage())) {
          throw new IllegalArgumentException(
              "a language must be a tag such as de, pt-BR or zh, but is " + Excerpt.quoted(tag));
        }
        languages.add(locale.toLanguageTag());
      }
      return this;
    }

    /**
     * Sets the number of requests for a tool in each language. Entries that are up to date stay.
     *
     * @param queries 5 by default
     * @throws IllegalArgumentException if it is not from 1 to 32
     */
    public Builder queriesPerLanguage(int queries) {
      this.queries = Checks.inRange(queries, 1, MAX_PER_LANGUAGE, "queriesPerLanguage");
      return this;
    }

    /**
     * Asks for further requests that are not ranked with, as a model-written evaluation set. Recall
     * on them flatters, since one model wrote both them and the examples.
     *
     * @param queries for a tool in each language; 0 by default
     * @throws IllegalArgumentException if it is not from 0 to 32
     */
    public Builder holdBack(int queries) {
      this.heldBack = Checks.inRange(queries, 0, MAX_PER_LANGUAGE, "holdBack");
      return this;
    }

    /**
     * Sets what finds the tools that a tool's examples must tell it from.
     *
     * @param selector by default one that matches keywords
     * @throws NullPointerException if it is null
     */
    public Builder neighbours(ToolSelector selector) {
      this.neighbours = Checks.present(selector, "selector");
      return this;
    }

    /**
     * Sets how many requests are under way at once.
     *
     * @param requests 4 by default
     * @throws IllegalArgumentException if it is not from 1 to 64
     */
    public Builder concurrency(int requests) {
      this.concurrency = Checks.inRange(requests, 1, MAX_CONCURRENCY, "concurrency");
      return this;
    }

    /**
     * Sets whether a run deletes the entries of tools that are gone, people's edits included. An
     * entry is gone if it could serve none of the tools that were planned for, so pass them all, or
     * set {@link #goneOnlyIf}.
     *
     * @param prune false by default, since a tool may be missing only because its server is down
     */
    public Builder prune(boolean prune) {
      this.prune = prune;
      return this;
    }

    /**
     * Has an entry count as gone only if this confirms it, for a list that may lack some tools.
     *
     * @param test takes an entry's name, as {@code McpCatalog::isGone} does
     */
    public Builder goneOnlyIf(Predicate<String> test) {
      isGone = Checks.present(test, "test");
      return this;
    }

    /**
     * Sets the encoding of an existing file that is not Unicode. It is written back as UTF-8.
     *
     * @param charset by default such a file is refused
     * @throws NullPointerException if it is null
     */
    public Builder charset(Charset charset) {
      this.charset = Checks.present(charset, "charset");
      return this;
    }

    /** Sets the wait after a failure that names none. It doubles with each further one. */
    Builder firstPause(Duration pause) {
      this.firstPause = pause;
      return this;
    }

    /**
     * Returns the enricher.
     *
     * @throws IllegalArgumentException if a tool would get more than the 64 requests that are read
     */
    public Enricher build() {
      int count = languages.size() + (languages.contains(Question.ENGLISH) ? 0 : 1);
      if (count * queries > MAX_QUERIES) {
        throw new IllegalArgumentException(
            "%s queries in each of %s languages are more than the %s that a selector reads of a tool; ask for fewer"
                .formatted(queries, count, MAX_QUERIES));
      }
      return new Enricher(this);
    }
  }
}
