package dev.toolselect.core.eval;

import dev.toolselect.core.Tokens;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A prompt cache whose entries never expire. Equal prefixes get equal numbers. */
final class PrefixCache {
  /** Anthropic looks for an entry in this many positions, from each marker backwards. */
  private static final int LOOKBACK = 20;

  private record Block(int id, int tokens) {}

  private record Edge(int prefix, String place, int block) {}

  private record Prefix(int id, long tokens, int position) {}

  private final int minTokens;
  private final Map<String, Block> blocks = new HashMap<>();
  private final Map<Edge, Integer> prefixes = new HashMap<>();
  private final Set<Integer> cached = new HashSet<>();

  PrefixCache(int minTokens) {
    this.minTokens = minTokens;
  }

  /** One request's prompt, built block by block. */
  final class Prompt {
    private final List<Prefix> path = new ArrayList<>(List.of(new Prefix(0, 0, 0)));
    private final List<Integer> markers = new ArrayList<>();

    /**
     * Adds a block, which is told from others by its place and content, and billed by its text.
     *
     * @param joins whether it shares a position with the block before it
     */
    void add(String place, String content, String text, boolean joins) {
      Block block =
          blocks.computeIfAbsent(content, key -> new Block(blocks.size(), Tokens.ofText(text)));
      int id =
          prefixes.computeIfAbsent(new Edge(id(), place, block.id), key -> prefixes.size() + 1);
      path.add(new Prefix(id, last().tokens + block.tokens, last().position + (joins ? 0 : 1)));
    }

    /** Asks for everything so far to be cached. */
    void mark() {
      if (last().tokens >= minTokens) {
        markers.add(path.size() - 1);
      }
    }

    /** Returns the number of everything so far. */
    int id() {
      return last().id;
    }

    /** Reads the longest cached prefix, and writes the marked ones. */
    BilledReply.Usage bill() {
      long read = 0;
      long marked = 0;
      for (int marker : markers) {
        marked = path.get(marker).tokens;
        for (int at = marker;
            at >= 0 && path.get(marker).position - path.get(at).position < LOOKBACK;
            at--) {
          read = cached.contains(path.get(at).id) ? Math.max(read, path.get(at).tokens) : read;
        }
      }
      markers.forEach(marker -> cached.add(path.get(marker).id));
      return new BilledReply.Usage(last().tokens - marked, read, marked - read);
    }

    private Prefix last() {
      return path.get(path.size() - 1);
    }
  }
}
