package dev.toolselect.core.adapter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The first selections of recent conversations. Selecting again might give another list, once the
 * selector has learnt or its provider has failed. Keys are digests, so no message is held.
 */
final class FirstLists {
  /** A conversation takes up to three. */
  private static final int MAX_KEYS = 30_000;

  /** Plain LRU: a cache that admits by frequency could turn a new conversation away. */
  private final Map<String, List<String>> lists = new LinkedHashMap<>(16, 0.75f, true);

  /**
   * Returns a conversation's place.
   *
   * @param id "" if it has none; it is then known by its first message and its tools
   * @param opens whether the model has yet to answer in it
   */
  Entry entry(String id, Collection<String> tools, String firstMessage, boolean opens) {
    String scope = id.isEmpty() ? "tools " + new TreeSet<>(tools) : "id " + id;
    return new Entry(digest(scope), !id.isEmpty(), firstMessage, opens);
  }

  /** One request's way to its conversation's list. */
  final class Entry {
    private final String scope;
    private final boolean hasId;
    private final String key;
    private final boolean opens;

    private Entry(String scope, boolean hasId, String firstMessage, boolean opens) {
      this.scope = scope;
      this.hasId = hasId;
      this.key = digest(scope + firstMessage);
      this.opens = opens;
    }

    /** The id alone finds the list once a memory's window has dropped the first message. */
    @Nullable List<String> get() {
      synchronized (lists) {
        List<String> names = lists.get(key);
        return names == null && hasId && !opens ? lists.get(scope) : names;
      }
    }

    /**
     * Keeps a list unless another thread was first, and returns the one that holds.
     *
     * @param alias another text under which the first message may come back, or ""
     */
    List<String> keep(List<String> names, String alias) {
      String aliasKey = alias.isEmpty() ? key : digest(scope + alias);
      synchronized (lists) {
        List<String> known = get();
        List<String> kept = known == null ? names : known;
        if (known == null || opens) {
          lists.put(key, kept);
          lists.putIfAbsent(aliasKey, kept);
        }
        if (hasId) {
          lists.put(scope, kept);
        }
        while (lists.size() > MAX_KEYS) {
          lists.remove(lists.keySet().iterator().next());
        }
        return kept;
      }
    }
  }

  private static String digest(String text) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }
}
