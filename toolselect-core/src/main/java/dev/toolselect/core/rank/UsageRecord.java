package dev.toolselect.core.rank;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.index.StateRecord;
import dev.toolselect.core.rank.ToolStats.VectorSum;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The statistics as a state record.
 *
 * <p>It is named {@code usage/} and the catalog's name, and is UTF-8 JSON with {@code "version":
 * 1}. One that is newer or cannot be read is reported and left as it is.
 *
 * <ul>
 *   <li>{@code model}, {@code queries}: the model, and all reported queries as a {@code count} and
 *       the {@code sum} of their vectors (little-endian floats in Base64).
 *   <li>{@code writers}: how many changes each instance has written, so that a commit that arrives
 *       after its timeout counts once.
 *   <li>{@code tools}: by name, {@code calls}, {@code failures}, the fading measure of failure
 *       {@code trouble}, the time last {@code reported} in milliseconds since 1970, its own {@code
 *       queries}, and a count for each of its {@code companions}.
 * </ul>
 */
final class UsageRecord {
  private static final int VERSION = 1;

  final StateRecord record;
  private final int capacity;

  UsageRecord(String catalog, int capacity) {
    this.record = new StateRecord("usage/" + catalog, VERSION);
    this.capacity = capacity;
  }

  UsageStats parse(Optional<byte[]> stored) {
    JsonNode root = record.parse(stored);
    UsageStats usage = new UsageStats(capacity);
    root.path("writers").properties().forEach(w -> usage.wrote(w.getKey(), w.getValue().asLong()));
    VectorSum all = sum(root.path("queries"));
    if (all != null) {
      usage.background = new UsageStats.Background(root.path("model").asText(), all);
    }
    for (Map.Entry<String, JsonNode> entry : root.path("tools").properties()) {
      JsonNode tool = entry.getValue();
      Map<String, Integer> companions = new HashMap<>();
      tool.path("companions")
          .properties()
          .forEach(companion -> companions.put(companion.getKey(), companion.getValue().asInt()));
      VectorSum queries = sum(tool.path("queries"));
      boolean fits = queries != null && all != null && queries.sum().length == all.sum().length;
      usage.tools.put(
          entry.getKey(),
          new ToolStats(
              tool.path("calls").asLong(),
              tool.path("failures").asLong(),
              tool.path("trouble").floatValue(),
              tool.path("reported").asLong(),
              fits ? queries : null,
              Map.copyOf(companions)));
    }
    return usage;
  }

  byte[] toBytes(UsageStats usage) {
    ObjectNode root = record.create();
    UsageStats.Background background = usage.background;
    if (background != null) {
      put(root.put("model", background.modelId()), background.queries());
    }
    usage.writers.forEach(root.putObject("writers")::put);
    ObjectNode tools = root.putObject("tools");
    new TreeMap<>(usage.tools)
        .forEach(
            (name, stats) -> {
              ObjectNode tool =
                  tools
                      .putObject(name)
                      .put("calls", stats.calls())
                      .put("failures", stats.failures())
                      .put("trouble", stats.trouble())
                      .put("reported", stats.millis());
              put(tool, stats.queries());
              new TreeMap<>(stats.companions()).forEach(tool.putObject("companions")::put);
            });
    return record.toBytes(root);
  }

  private static void put(ObjectNode parent, @Nullable VectorSum queries) {
    if (queries != null) {
      ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * queries.sum().length);
      bytes.order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().put(queries.sum());
      parent
          .putObject("queries")
          .put("count", queries.count())
          .put("sum", Base64.getEncoder().encodeToString(bytes.array()));
    }
  }

  private static @Nullable VectorSum sum(JsonNode queries) {
    if (!queries.isObject()) {
      return null;
    }
    byte[] bytes = Base64.getDecoder().decode(queries.path("sum").asText());
    float[] sum = new float[bytes.length / Float.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(sum);
    return new VectorSum(sum, queries.path("count").asInt());
  }
}
