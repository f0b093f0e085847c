package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.TermBag;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One version of one tool, with what has been worked out from it. Each part is made on first use;
 * two threads may both make it, and get equal results.
 */
public final class AnalyzedTool {
  private static final Logger LOG = LoggerFactory.getLogger(AnalyzedTool.class);

  private record Analysis(
      String key, TermBag terms, TermBag fragments, IdFlow ids, Profile profile) {}

  final int nameHash;

  /** The immutable copy of the caller's tool, by which it is recognised. */
  final ToolDefinition snapshot;

  private final String name;

  private final ToolDefinition tool;
  private final boolean hasExamples;
  private final boolean generalPurpose;
  private volatile @Nullable Analysis analysis;
  private volatile @Nullable Embedding embedding;
  private volatile @Nullable List<String> mentions;
  private volatile @Nullable TermBag ownTerms;
  private volatile boolean checked;
  private volatile int tokens = -1;
  private volatile @Nullable Boolean passes;

  AnalyzedTool(ToolDefinition snapshot, List<ToolExamples> files) {
    this.snapshot = snapshot;
    this.tool = enriched(snapshot, files);
    this.hasExamples = !tool.exampleQueries().stream().allMatch(Excerpt::isBlank);
    this.generalPurpose = files.stream().anyMatch(file -> file.isGeneralPurpose(snapshot.name()));
    this.name = snapshot.name();
    this.nameHash = hash(name);
  }

  /** Returns the tool with the files' examples and prerequisites after its own. */
  private static ToolDefinition enriched(ToolDefinition tool, List<ToolExamples> files) {
    return files.isEmpty()
        ? tool
        : ToolDefinition.builder(tool.name())
            .from(tool)
            .exampleQueries(
                joined(
                    tool.exampleQueries(),
                    files.stream().flatMap(file -> file.queries(tool.name()).stream())))
            .prerequisites(
                joined(
                    tool.prerequisites(),
                    files.stream().flatMap(file -> file.prerequisites(tool.name()).stream())))
            .build();
  }

  private static List<String> joined(List<String> own, Stream<String> more) {
    return Stream.concat(own.stream(), more.filter(text -> !own.contains(text))).toList();
  }

  /**
   * Hashes a name with FNV-1a: names that collide under {@link String#hashCode} are easy to make.
   */
  static int hash(String name) {
    return (int) (TermBag.id(name) >>> 32);
  }

  public String name() {
    return name;
  }

  /** Returns whether a caller's tool has these values. */
  @SuppressWarnings("ReferenceEquality") // The same immutable instance needs no comparing.
  boolean matches(ToolDefinition other) {
    return other == snapshot || Snapshots.matches(snapshot, other);
  }

  /** Returns a rule's verdict. A tool belongs to one selector, and so to one rule. */
  public boolean passes(Predicate<ToolDefinition> rule) {
    Boolean known = passes;
    if (known == null) {
      known = rule.test(tool);
      passes = known;
    }
    return known;
  }

  /** Returns whether its selector has looked for mistaken names with this tool at hand. */
  public boolean isChecked() {
    return checked;
  }

  public void markChecked() {
    checked = true;
  }

  /** Returns the tool's values, with what the examples files add. */
  public ToolDefinition tool() {
    return tool;
  }

  /** Returns the texts, which are not kept because they are needed only to embed. */
  ToolText text() {
    return new ToolText(tool, Schema.fields(tool.inputSchema()).orElse(List.of()));
  }

  /** Returns the content key under which the tool's vector is stored. */
  String key() {
    return analysis().key();
  }

  public TermBag terms() {
    return analysis().terms();
  }

  /** Returns the terms without the examples', which also speak of what other tools do. */
  TermBag ownTerms() {
    TermBag known = hasExamples ? ownTerms : terms();
    if (known == null) {
      known = text().ownTerms();
      ownTerms = known;
    }
    return known;
  }

  TermBag fragments() {
    return analysis().fragments();
  }

  public Profile profile() {
    return analysis().profile();
  }

  boolean has(Trait trait) {
    return switch (trait) {
      case EXAMPLES -> hasExamples;
      case GENERAL_PURPOSE -> generalPurpose;
      case GENERAL_WORDS -> profile().general() >= 0.75f;
      case COPIED -> false; // Only a table can tell.
      case FRAGMENTS -> fragments().size() > 0;
    };
  }

  IdFlow ids() {
    return analysis().ids();
  }

  /** Returns the words of the tool's descriptions that may be other tools' names. */
  List<String> mentions() {
    List<String> known = mentions;
    if (known == null) {
      known = text().mentions();
      mentions = known;
    }
    return known;
  }

  /** Returns the latest vector, which may be of another model than the one now in use. */
  @Nullable Embedding embedding() {
    Embedding known = embedding;
    return known == null ? null : known.current();
  }

  boolean has(String modelId) {
    Embedding known = embedding;
    return known != null && known.modelId().equals(modelId);
  }

  void embedding(Embedding embedding) {
    this.embedding = embedding;
  }

  /** Returns the tool's cost. A tool belongs to one selector, and so to one counter. */
  public int tokens(ToIntFunction<? super ToolDefinition> counter) {
    int count = tokens;
    if (count < 0) {
      count = counter.applyAsInt(tool);
      if (count < 0) {
        throw new IllegalStateException(
            "tokenCounter must give 0 or more, but gave %s for %s"
                .formatted(count, Excerpt.quoted(tool.name())));
      }
      tokens = count;
    }
    return count;
  }

  private Analysis analysis() {
    Analysis known = analysis;
    if (known == null) {
      Optional<List<Schema.Field>> fields = Schema.fields(tool.inputSchema());
      if (fields.isEmpty()) {
        LOG.warn(
            "The input schema of {} is not JSON; the tool is ranked by its other text",
            Excerpt.quoted(tool.name()));
      }
      ToolText text = new ToolText(tool, fields.orElse(List.of()));
      IdFlow ids = IdFlow.of(tool, fields.orElse(List.of()));
      TermBag terms = text.terms();
      Profile profile =
          Profile.of(tool, fields.orElse(List.of()), ids, hasExamples ? text.ownTerms() : terms);
      known = new Analysis(text.key(), terms, text.fragments(), ids, profile);
      analysis = known;
    }
    return known;
  }
}
