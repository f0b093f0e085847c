package dev.toolselect.core.enrich;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry.Written;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * What one tool's entry lacks.
 *
 * @param anew whether the tool is new or changed, so that all of the model's part is written
 */
record Question(ToolDefinition tool, String fingerprint, boolean anew, List<Wanted> wanted) {
  /** The bundled model reads only this, so every tool gets it. */
  static final String ENGLISH = "en";

  /** How many requests are wanted in a language, to rank with and to hold back. */
  record Wanted(String language, int queries, int heldBack) {
    int total() {
      return queries + heldBack;
    }

    String languageName() {
      return Locale.forLanguageTag(language).getDisplayName(Locale.ENGLISH);
    }
  }

  /** Returns nothing if the entry is up to date. */
  static Optional<Question> about(
      ToolDefinition tool,
      ExampleEntry entry,
      Collection<String> named,
      int queries,
      int heldBack) {
    Written written = entry.written();
    String fingerprint = Fingerprints.ofTool(tool);
    boolean anew = !fingerprint.equals(written.tool());
    Set<String> languages = new LinkedHashSet<>(List.of(ENGLISH));
    languages.addAll(named);
    if (anew) {
      languages.addAll(written.languages());
    }
    List<Wanted> wanted = new ArrayList<>();
    for (String language : languages) {
      // A changed tool keeps its share of the evaluation set.
      int heldBefore = entry.heldBack().getOrDefault(language, List.of()).size();
      boolean wasHeld = written.heldBack().contains(language);
      Wanted missing =
          anew
              ? new Wanted(language, queries, wasHeld && heldBack == 0 ? heldBefore : heldBack)
              : new Wanted(
                  language,
                  written.languages().contains(language) ? 0 : queries,
                  wasHeld ? 0 : heldBack);
      if (missing.total() > 0) {
        wanted.add(missing);
      }
    }
    return wanted.isEmpty()
        ? Optional.empty()
        : Optional.of(new Question(tool, fingerprint, anew, List.copyOf(wanted)));
  }
}
