package dev.toolselect.core.enrich;

import dev.toolselect.core.syntax.ExamplesDocument.EntryMatch;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry.Written;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Puts an answer into an entry without undoing what people did there.
 *
 * <p>An entry has the hash of each line that a model wrote. So a line with a hash is the model's,
 * and goes when the tool changes. A line without one is a person's, and stays. A hash without a
 * line is a deletion, and stays to keep that line out. An edit is a deletion and a person's line.
 */
final class EntryMerge {
  private static final String QUERY = "queries";
  private static final String HELD_BACK = "heldBack";
  private static final String PREREQUISITE = "prerequisites";
  private static final String GENERAL = "generalPurpose";

  private final Set<String> hashes;
  private final boolean anew;

  /** The requests in the entry, so that none is both ranked with and held back. */
  private final Set<String> present = new HashSet<>();

  private EntryMerge(Set<String> hashes, boolean anew) {
    this.hashes = new HashSet<>(hashes);
    this.anew = anew;
  }

  /**
   * Adds what the entry lacks at this moment, which another run may have changed since the question
   * was asked. So an answer that is entered twice counts once.
   *
   * @param answer has the tool's hash if it is whole, and none if it only adds requests
   */
  static void enter(String name, ExampleEntry answer, Map<String, ExampleEntry> entries) {
    EntryMatch match = EntryMatch.of(name, entries);
    ExampleEntry entry = match.prefix().isEmpty() ? match.entry() : peoplesPart(match);
    Written before = entry.written();
    String tool = answer.written().tool().isEmpty() ? before.tool() : answer.written().tool();
    boolean anew = !tool.equals(before.tool());
    List<String> languages = anew ? List.of() : before.languages();
    List<String> heldLanguages = anew ? List.of() : before.heldBack();
    EntryMerge merge = new EntryMerge(before.lines(), anew);
    Map<String, List<String>> queries = merge.kept(QUERY, entry.queries());
    Map<String, List<String>> heldBack = merge.kept(HELD_BACK, entry.heldBack());
    merge.addRequests(QUERY, answer.queries(), languages, queries);
    merge.addRequests(HELD_BACK, answer.heldBack(), heldLanguages, heldBack);
    List<String> prerequisites =
        merge.lines(PREREQUISITE, entry.prerequisites(), answer.prerequisites());
    List<String> general =
        merge.lines(GENERAL, asLine(entry.generalPurpose()), asLine(answer.generalPurpose()));
    Written written =
        new Written(
            tool,
            union(languages, answer.queries().keySet()),
            union(heldLanguages, answer.heldBack().keySet()),
            Set.copyOf(merge.hashes));
    entries.put(
        name,
        new ExampleEntry(
            entry.note(), queries, heldBack, prerequisites, !general.isEmpty(), written));
  }

  /** Returns the lines that people wrote in a shared entry, to start a tool's own entry with. */
  private static ExampleEntry peoplesPart(EntryMatch match) {
    ExampleEntry entry = match.entry();
    EntryMerge merge = new EntryMerge(entry.written().lines(), true);
    return new ExampleEntry(
        "",
        merge.kept(QUERY, entry.queries()),
        merge.kept(HELD_BACK, entry.heldBack()),
        merge.kept(PREREQUISITE, entry.prerequisites()).stream()
            .map(match.prefix()::concat)
            .toList(),
        !merge.kept(GENERAL, asLine(entry.generalPurpose())).isEmpty(),
        Written.NOTHING);
  }

  private Map<String, List<String>> kept(String key, Map<String, List<String>> byLanguage) {
    Map<String, List<String>> kept = new LinkedHashMap<>();
    byLanguage.forEach((language, lines) -> kept.put(language, kept(key, lines)));
    kept.values().removeIf(lines -> anew && lines.isEmpty());
    kept.values().forEach(present::addAll);
    return kept;
  }

  private List<String> kept(String key, List<String> lines) {
    List<String> kept = new ArrayList<>();
    for (String line : lines) {
      if (!anew || !hashes.remove(Fingerprints.ofLine(key, line))) {
        kept.add(line);
      }
    }
    return kept;
  }

  private void addRequests(
      String key,
      Map<String, List<String>> answered,
      List<String> done,
      Map<String, List<String>> target) {
    answered.forEach(
        (language, lines) -> {
          for (String line : lines) {
            boolean wasWritten =
                hashes.contains(Fingerprints.ofLine(QUERY, line))
                    || hashes.contains(Fingerprints.ofLine(HELD_BACK, line));
            if (!done.contains(language) && !wasWritten && present.add(line)) {
              hashes.add(Fingerprints.ofLine(key, line));
              target.computeIfAbsent(language, absent -> new ArrayList<>()).add(line);
            }
          }
        });
  }

  private List<String> lines(String key, List<String> before, List<String> answered) {
    List<String> lines = kept(key, before);
    for (String line : answered) {
      if (anew && !lines.contains(line) && hashes.add(Fingerprints.ofLine(key, line))) {
        lines.add(line);
      }
    }
    return lines;
  }

  /** The mark is a line that is there or not, so that setting and clearing it are edits too. */
  private static List<String> asLine(boolean mark) {
    return mark ? List.of("true") : List.of();
  }

  private static List<String> union(List<String> before, Set<String> added) {
    return Stream.concat(before.stream(), added.stream()).distinct().sorted().toList();
  }
}
