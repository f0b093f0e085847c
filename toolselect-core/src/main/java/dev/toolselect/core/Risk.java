package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import dev.toolselect.core.tool.Snapshots;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How much harm a tool can do, from the least to the most. */
public enum Risk {
  /** It only reads. */
  READ_ONLY,
  /** It adds or changes things, or nothing says what it does. */
  WRITE,
  /** It may delete or overwrite. */
  DESTRUCTIVE;

  private static final Set<String> DESTROYS =
      verbs(
          "delete remove drop destroy purge truncate erase wipe terminate kill revoke cancel reset"
              + " clear overwrite uninstall discard prune void rm rmdir del unlink flush");
  private static final Set<String> WRITES =
      verbs(
          "create add update set edit modify write insert put patch send run execute exec move"
              + " rename upload submit merge push apply start stop save replace mark assign close"
              + " approve publish deploy install restart transfer pay enable disable change make"
              + " upsert restore sync append subscribe unsubscribe");
  private static final Set<String> READS =
      verbs(
          "get list search find read fetch query describe show view lookup look check count"
              + " retrieve inspect browse preview calculate estimate compare");

  /** The reading verbs that are not nouns as well, as "list" is in "shopping_list_add". */
  private static final Set<String> ONLY_READ =
      verbs("get find read fetch describe retrieve inspect");

  /**
   * Judges a tool by its {@linkplain ToolDefinition#hints() hints} if they say enough, else by the
   * English verbs in its name, and, where those are missing or may be nouns, by the first word of
   * its description. It is a guess from what the tool says of itself, not a guarantee.
   */
  public static Risk of(ToolDefinition tool) {
    ToolDefinition values = Snapshots.of(Checks.present(tool, "tool"));
    ToolHints hints = values.hints();
    Optional<Boolean> destructive = hints.destructive();
    // MCP gives the destructive hint a meaning only when the tool is not read-only.
    if (hints.readOnly().orElse(false)) {
      return READ_ONLY;
    }
    if (destructive.orElse(false)) {
      return DESTRUCTIVE;
    }
    List<String> name = Words.ofName(values.name());
    Risk guess = byVerbs(name);
    if (guess == null || (guess == READ_ONLY && name.stream().noneMatch(ONLY_READ::contains))) {
      Risk described = byVerbs(firstWordForms(values.description()));
      guess = described == null ? guess : described;
    }
    boolean denied =
        (guess == READ_ONLY && hints.readOnly().isPresent())
            || (guess == DESTRUCTIVE && destructive.isPresent());
    return guess == null || denied ? WRITE : guess;
  }

  /** A destroying verb counts anywhere; a writing one not after a reading one ("get_test_run"). */
  private static @Nullable Risk byVerbs(List<String> words) {
    if (words.stream().anyMatch(DESTROYS::contains)) {
      return DESTRUCTIVE;
    }
    Risk guess = null;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (guess == null && (WRITES.contains(word) || checksInOrOut(words, i))) {
        return WRITE;
      } else if (READS.contains(word)) {
        guess = READ_ONLY;
      } else if (word.equals("and") || word.equals("or")) {
        guess = null; // A second verb follows: "get_or_create".
      }
    }
    return guess;
  }

  private static boolean checksInOrOut(List<String> words, int at) {
    String next = at + 1 < words.size() ? words.get(at + 1) : "";
    return words.get(at).equals("check") && (next.equals("in") || next.equals("out"));
  }

  private static List<String> firstWordForms(String description) {
    List<String> words = Words.ofName(Excerpt.start(description.strip(), 64));
    if (words.isEmpty()) {
      return words;
    }
    String first = words.get(0);
    return List.of(first, first.replaceFirst("s$", ""), first.replaceFirst("es$", ""));
  }

  private static Set<String> verbs(String words) {
    return Set.of(words.split(" "));
  }
}
