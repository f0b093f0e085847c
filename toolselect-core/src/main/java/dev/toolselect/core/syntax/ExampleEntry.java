package dev.toolselect.core.syntax;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What the examples file says of one tool.
 *
 * @param note a person's remark, or ""
 * @param queries example requests by language
 * @param heldBack the same, for those that only measure
 * @param written what tells the model's work from people's
 */
public record ExampleEntry(
    String note,
    Map<String, List<String>> queries,
    Map<String, List<String>> heldBack,
    List<String> prerequisites,
    boolean generalPurpose,
    Written written) {

  /** The language of queries for which the file names none. */
  public static final String ANY_LANGUAGE = "any";

  /** A selector reads a bounded number of requests, so people's own and English come first. */
  public static final Comparator<String> LANGUAGE_ORDER =
      Comparator.comparing((String language) -> !language.equals(ANY_LANGUAGE))
          .thenComparing(language -> !language.equals("en"))
          .thenComparing(Comparator.naturalOrder());

  public static final ExampleEntry EMPTY =
      new ExampleEntry("", Map.of(), Map.of(), List.of(), false, Written.NOTHING);

  /**
   * A record of what a model wrote.
   *
   * @param tool a hash of the tool as the model saw it, or "" if none has
   * @param languages the languages that it wrote queries in
   * @param heldBack the languages that it wrote held-back queries in
   * @param lines a hash of each line that it wrote, whether or not a person deleted it since
   */
  public record Written(
      String tool, List<String> languages, List<String> heldBack, Set<String> lines) {
    public static final Written NOTHING = new Written("", List.of(), List.of(), Set.of());
  }
}
