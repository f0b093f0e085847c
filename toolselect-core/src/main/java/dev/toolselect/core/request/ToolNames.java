package dev.toolselect.core.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Excerpt;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Names that model providers accept, and the way back from them. Immutable.
 *
 * <p>A legal name has 1 to 64 characters from {@code a-z}, {@code A-Z}, {@code 0-9}, {@code _} and
 * {@code -}, and starts with a letter or {@code _}, as Gemini demands. A name that is legal stays
 * as it is. Any other is cleaned, shortened and given a hash of the original. The result depends on
 * no other name, so it is the same in every list and process, and a stored conversation's calls
 * still map back.
 */
public final class ToolNames {
  private static final int MAX_LENGTH = 64;
  private static final int HASH_LENGTH = 8;
  private static final Pattern ILLEGAL = Pattern.compile("[^a-zA-Z0-9_-]+");
  private static final Pattern ILLEGAL_START = Pattern.compile("[0-9-]");

  private final Map<String, String> originals;

  private ToolNames(Map<String, String> originals) {
    this.originals = originals;
  }

  /** Returns the name to send for a tool. */
  public static String legal(String name) {
    String clean = ILLEGAL.matcher(Checks.present(name, "name")).replaceAll("_");
    if (ILLEGAL_START.matcher(clean).lookingAt()) {
      clean = '_' + clean;
    }
    if (clean.equals(name) && !name.isEmpty() && name.length() <= MAX_LENGTH) {
      return name;
    }
    String hash = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString().substring(0, HASH_LENGTH);
    int room = MAX_LENGTH - HASH_LENGTH - 1;
    if (clean.length() > room) {
      // The start tends to name the server and the end the tool, so the middle goes.
      int head = room / 3;
      clean = clean.substring(0, head) + '-' + clean.substring(clean.length() - room + head + 1);
    }
    return clean + '_' + hash;
  }

  /**
   * Returns the way back for these tools' own names.
   *
   * @throws IllegalArgumentException if two of them have the same legal name
   */
  public static ToolNames of(Collection<String> names) {
    Map<String, String> originals = new HashMap<>();
    for (String name : Checks.present(names, "names")) {
      String other = originals.put(legal(name), name);
      if (other != null && !other.equals(name)) {
        throw new IllegalArgumentException(
            "the tools %s and %s would both be sent as %s; rename one"
                .formatted(Excerpt.quoted(other), Excerpt.quoted(name), legal(name)));
      }
    }
    return new ToolNames(originals);
  }

  /** Returns the tool's own name for one that a model called, or nothing if it made that up. */
  public Optional<String> original(String legalName) {
    return Optional.ofNullable(originals.get(Checks.present(legalName, "legalName")));
  }
}
