package dev.toolselect.core.request.body;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.json.JsonScanner;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.syntax.SyntaxException;
import dev.toolselect.core.syntax.ToolShapes;
import java.io.IOException;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * Tool definitions by their bytes. Each request brings the same tools again, so this saves building
 * their trees, and the selector sees instances that it knows.
 */
public final class ToolDefinitionCache {
  private static final int MAX_BYTES = 32 << 20;
  private static final int ENTRY_OVERHEAD_BYTES = 400;
  private static final ObjectMapper JSON = new ObjectMapper(JsonScanner.FACTORY.copy());

  private final Cache<Bytes, ToolDefinition> known =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_BYTES)
          .<Bytes, ToolDefinition>weigher(
              (key, tool) -> ENTRY_OVERHEAD_BYTES + 2 * key.array.length)
          .build();

  /** A very large entry is ranked by its name and description alone. */
  public ToolDefinition definition(JsonSpan entry) {
    if (entry.length() > JsonScanner.MAX_PARSED) {
      JsonSpan tool = ToolEntry.unwrap(entry);
      return ToolDefinition.builder(tool.get("name").text().strip())
          .description(tool.get("description").text())
          .build();
    }
    byte[] body = entry.scanner.bytes;
    ToolDefinition tool = known.getIfPresent(new Bytes(body, entry.start, entry.end()));
    if (tool == null) {
      byte[] copy = Arrays.copyOfRange(body, entry.start, entry.end());
      tool = parse(copy, entry.start);
      known.put(new Bytes(copy, 0, copy.length), tool);
    }
    return tool;
  }

  private static ToolDefinition parse(byte[] entry, int offset) {
    String problem = "the tool at byte " + offset + " cannot be read";
    try {
      return ToolShapes.definition(JSON.readTree(entry)).orElseThrow(() -> notUnderstood(problem));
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
    private final int hash;

    Bytes(byte[] array, int from, int to) {
      this.array = array;
      this.from = from;
      this.to = to;
      CRC32C checksum = new CRC32C(); // The processor computes it; Arrays.hashCode goes bytewise.
      checksum.update(array, from, to - from);
      hash = (int) checksum.getValue();
    }

    @Override
    public int compareTo(Bytes other) {
      return Arrays.compare(array, from, to, other.array, other.from, other.to);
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
