package dev.toolselect.core.enrich;

import dev.toolselect.core.format.examples.ExampleEntry;
import dev.toolselect.core.format.examples.ExampleEntry.Written;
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

  static ExampleEntry of(ExampleEntry entry, Question question, ExamplesAnswer answer) {
    Written before = entry.written();
    EntryMerge merge = new EntryMerge(before.lines(), question.anew());
    Map<String, List<String>> queries = merge.kept(QUERY, entry.queries());
    Map<String, List<String>> heldBack = merge.kept(HELD_BACK, entry.heldBack());
    merge.addRequests(QUERY, answer.queries(), queries);
    merge.addRequests(HELD_BACK, answer.heldBack(), heldBack);
    List<String> prerequisites =
        merge.lines(PREREQUISITE, entry.prerequisites(), answer.prerequisites());
    List<String> general =
        merge.lines(GENERAL, asLine(entry.generalPurpose()), asLine(answer.generalPurpose()));
    Written written =
        new Written(
            question.fingerprint(),
            union(before.languages(), answer.queries().keySet()),
            union(before.heldBack(), answer.heldBack().keySet()),
            Set.copyOf(merge.hashes));
    return new ExampleEntry(
        entry.note(), queries, heldBack, prerequisites, !general.isEmpty(), written);
  }

  private Map<String, List<String>> kept(String key, Map<String, List<String>> byLanguage) {
    Map<String, List<String>> kept = new LinkedHashMap<>();
    byLanguage.forEach((language, lines) -> kept.put(language, kept(key, lines)));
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
      String key, Map<String, List<String>> answered, Map<String, List<String>> target) {
    answered.forEach(
        (language, lines) -> {
          for (String line : lines) {
            boolean wasWritten =
                hashes.contains(Fingerprints.ofLine(QUERY, line))
                    || hashes.contains(Fingerprints.ofLine(HELD_BACK, line));
            if (!wasWritten && present.add(line)) {
              hashes.add(Fingerprints.ofLine(key, line));
              target.computeIfAbsent(language, absent -> new ArrayList<>()).add(line);
            }
          }
        });
  }

  private List<String> lines(String key, List<String> before, List<String> answered) {
    List<String> lines = kept(key, before);
    for (String line : answered) {
      if (!lines.contains(line) && hashes.add(Fingerprints.ofLine(key, line))) {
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
