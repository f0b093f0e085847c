package dev.toolselect.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Patterns that forbid tools. Unlike a {@link NamePattern}, a ban errs towards matching: it ignores
 * case and separators, and knows the spellings that clients give a name.
 *
 * <ul>
 *   <li>{@code tool} covers {@code server__tool} and {@code mcp__server__tool}.
 *   <li>{@code mcp__server__tool}, {@code mcp_server_tool} and {@code mcp__server} cover {@code
 *       server__tool}.
 *   <li>A name and the form that is sent to a provider, which ends in a hash, cover each other.
 * </ul>
 */
public final class Ban {
  private static final Pattern MCP_PREFIX = Pattern.compile("(?is)mcp_++(.+)");

  /** The end of a name that {@code ToolNames.legal} has changed. */
  private static final Pattern HASH = Pattern.compile("_[0-9a-f]{8}");

  private static final int HASH_LENGTH = 9;

  private final List<Entry> entries;

  /**
   * Creates a ban on all that any of the patterns covers.
   *
   * @throws IllegalArgumentException if one is blank
   */
  public Ban(List<String> patterns) {
    entries = patterns.stream().map(Entry::new).toList();
  }

  /** Returns what is the same in all spellings of a name that differ in case or separators. */
  public static String folded(String name) {
    String letters = Spelling.of(name).letters();
    return letters.isEmpty() ? name : letters;
  }

  /**
   * Returns whether the ban covers a tool.
   *
   * @param server the tool's server or category, or empty
   */
  public boolean covers(String server, String name) {
    return !entries.isEmpty()
        && (covers(entries, name)
            || (!server.isEmpty()
                && covers(
                    entries.stream().filter(entry -> entry.mayNameServer).toList(),
                    server + "__" + name)));
  }

  private static boolean covers(List<Entry> entries, String name) {
    if (entries.isEmpty()) {
      return false;
    }
    Spelling spelling = Spelling.of(name);
    if (entries.stream().anyMatch(entry -> entry.matches(spelling) || entry.hasHashOf(name))) {
      return true;
    }
    if (!endsInHash(name)) {
      return false;
    }
    Spelling stem = Spelling.of(name.substring(0, name.length() - HASH_LENGTH));
    return entries.stream().anyMatch(entry -> entry.matches(stem) || name.endsWith(entry.hash));
  }

  private static boolean endsInHash(String name) {
    int start = name.length() - HASH_LENGTH;
    return start > 0 && HASH.matcher(name).region(start, name.length()).matches();
  }

  private static String hashOf(String name) {
    return ("_" + UUID.nameUUIDFromBytes(name.getBytes(UTF_8))).substring(0, HASH_LENGTH);
  }

  private static final class Entry {
    /** False for "admin*", which is about tools' names and not about a category "Admin". */
    final boolean mayNameServer;

    final String hash;

    private final String pattern;
    private final boolean endsInHash;
    private final NamePattern inAnyCase;
    private final List<WordPattern> fromAnyPart = new ArrayList<>();
    private final List<WordPattern> fromServer = new ArrayList<>();

    Entry(String pattern) {
      this.pattern = pattern;
      inAnyCase = new NamePattern(Spelling.withoutCase(pattern));
      mayNameServer = pattern.contains("__") || !pattern.contains("*");
      hash = hashOf(pattern);
      endsInHash = endsInHash(pattern);
      // Without its separators, a pattern such as "_*" would cover every name.
      if (!Spelling.of(pattern).letters().isEmpty()) {
        fromAnyPart.add(new WordPattern(pattern));
      }
      Matcher prefixed = MCP_PREFIX.matcher(pattern);
      if (prefixed.matches()) {
        fromServer.add(new WordPattern(prefixed.group(1)));
        fromServer.add(new WordPattern(prefixed.group(1) + "__*"));
      }
    }

    boolean matches(Spelling name) {
      return inAnyCase.matches(name.caseless())
          || anyMatches(fromAnyPart, name, false)
          || anyMatches(fromServer, name, true);
    }

    boolean hasHashOf(String name) {
      return endsInHash && pattern.endsWith(hashOf(name));
    }

    private static boolean anyMatches(List<WordPattern> all, Spelling name, boolean fromServer) {
      for (WordPattern pattern : all) {
        if (pattern.matches(name, fromServer ? name.serverStarts() : name.partStarts())) {
          return true;
        }
      }
      return false;
    }
  }
}
