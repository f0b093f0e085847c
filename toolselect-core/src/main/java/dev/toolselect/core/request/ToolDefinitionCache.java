package dev.toolselect.core.request;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.provider.ToolEntry;
import dev.toolselect.core.syntax.SyntaxException;
import dev.toolselect.core.syntax.ToolShapes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Tool definitions by their bytes. Each request brings the same tools again, so this saves building
 * their trees, and the selector sees instances that it knows. All filters share it, and an entry
 * goes when no selector remembers its tool.
 */
final class ToolDefinitionCache {
  private static final int MAX_BYTES = 32 << 20;
  private static final int ENTRY_OVERHEAD_BYTES = 400;

  private static final Cache<Bytes, ToolDefinition> KNOWN =
      Caffeine.newBuilder()
          .weakValues()
          .executor(Runnable::run)
          .maximumWeight(MAX_BYTES)
          .<Bytes, ToolDefinition>weigher(
              (key, tool) ->
                  ENTRY_OVERHEAD_BYTES + 2 * (key.array.length + key.namespace.text().length()))
          .build();

  private ToolDefinitionCache() {}

  /** Returns the entries' definitions, each with the OpenAI namespace that it is in. */
  static List<ToolDefinition> definitions(List<ToolEntry> entries) {
    Map<@Nullable JsonSpan, Namespace> byList = new HashMap<>();
    List<ToolDefinition> definitions = new ArrayList<>(entries.size());
    for (ToolEntry entry : entries) {
      JsonSpan span = entry.span();
      definitions.add(definition(span, byList.computeIfAbsent(span.parent, Namespace::around)));
    }
    return definitions;
  }

  /** A very large entry is ranked by its name and description alone. */
  private static ToolDefinition definition(JsonSpan entry, Namespace namespace) {
    if (!entry.isSmall()) {
      JsonSpan tool = ToolEntry.unwrap(entry);
      return namespace.addTo(
          ToolDefinition.builder(tool.get("name").text().strip())
              .description(tool.get("description").text())
              .build());
    }
    byte[] body = entry.body();
    ToolDefinition tool = KNOWN.getIfPresent(new Bytes(body, entry.start, entry.end(), namespace));
    if (tool == null) {
      byte[] copy = Arrays.copyOfRange(body, entry.start, entry.end());
      tool = namespace.addTo(parse(entry));
      KNOWN.put(new Bytes(copy, 0, copy.length, namespace), tool);
    }
    return tool;
  }

  private static ToolDefinition parse(JsonSpan entry) {
    String problem = "the tool at byte " + entry.start + " cannot be read";
    try {
      return ToolShapes.definition(entry.tree()).orElseThrow(() -> notUnderstood(problem));
    } catch (SyntaxException e) {
      throw notUnderstood(problem + ": " + e.getMessage());
    } catch (IOException e) {
      throw notUnderstood(problem);
    }
  }

  /** Comparable, so that entries made to collide still take logarithmic time. */
  private static final class Bytes implements Comparable<Bytes> {
    private final byte[] array;
    private final int from;
    private final int to;
    private final Namespace namespace;
    private final int hash;

    Bytes(byte[] array, int from, int to, Namespace namespace) {
      this.array = array;
      this.from = from;
      this.to = to;
      this.namespace = namespace;
      CRC32C checksum = new CRC32C(); // The processor computes it; Arrays.hashCode goes bytewise.
      checksum.update(array, from, to - from);
      hash = 31 * (int) checksum.getValue() + namespace.text().hashCode();
    }

    @Override
    public int compareTo(Bytes other) {
      int order = Arrays.compare(array, from, to, other.array, other.from, other.to);
      return order != 0 ? order : Namespace.ORDER.compare(namespace, other.namespace);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Bytes bytes && compareTo(bytes) == 0;
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
