package dev.toolselect.core.rank;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.index.StateRecord;
import dev.toolselect.core.rank.ToolStats.VectorSum;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The statistics as a state record.
 *
 * <p>It is named {@code usage/} and the catalog's name, and is UTF-8 JSON with {@code "version":
 * 2}. Version 1 lacks all that is about runs. One that is newer or cannot be read is reported and
 * left as it is.
 *
 * <ul>
 *   <li>{@code model}, {@code queries}: the model, and all reported queries as a {@code count} and
 *       the {@code sum} of their vectors (little-endian floats in Base64).
 *   <li>{@code writers}: how many changes each instance has written, so that a commit that arrives
 *       after its timeout counts once.
 *   <li>{@code tools}: by name, {@code calls}, {@code failures}, the fading measure of failure
 *       {@code trouble}, the time last {@code reported} in milliseconds since 1970, its own {@code
 *       queries}, the number of {@code runs} that called it and of those that called it {@code
 *       first}, and a count for each of its {@code companions} and for each tool that came {@code
 *       next}.
 *   <li>{@code runs}: how many runs those counts stand for. {@code taught}: a hash of each taught
 *       run (longs in Base64).
 *   <li>{@code calibration}: the number of {@code tasks}, and the values for a {@code step} and for
 *       a whole {@code run}.
 * </ul>
 */
final class UsageRecord {
  private static final int VERSION = 2;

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
              tool.path("runs").floatValue(),
              tool.path("first").floatValue(),
              counts(tool.path("companions")),
              counts(tool.path("next"))));
    }
    usage.runs = root.path("runs").floatValue();
    for (ByteBuffer hashes =
            ByteBuffer.wrap(Base64.getDecoder().decode(root.path("taught").asText()));
        hashes.remaining() >= Long.BYTES; ) {
      usage.taught.add(hashes.getLong());
    }
    JsonNode calibration = root.path("calibration");
    usage.calibration =
        new Calibration(
            calibration.path("tasks").asInt(),
            values(calibration.path("step")),
            values(calibration.path("run")));
    return usage;
  }

  private static Map<String, Float> counts(JsonNode byName) {
    return byName.properties().stream()
        .collect(
            Collectors.toUnmodifiableMap(
                Map.Entry::getKey, count -> count.getValue().floatValue()));
  }

  private static List<Float> values(JsonNode list) {
    return list.valueStream().map(JsonNode::floatValue).toList();
  }

  byte[] toBytes(UsageStats usage) {
    ObjectNode root = record.create();
    UsageStats.Background background = usage.background;
    if (background != null) {
      put(root.put("model", background.modelId()), background.queries());
    }
    usage.writers.forEach(root.putObject("writers")::put);
    ByteBuffer hashes = ByteBuffer.allocate(Long.BYTES * usage.taught.size());
    usage.taught.forEach(hashes::putLong);
    root.put("runs", usage.runs).put("taught", Base64.getEncoder().encodeToString(hashes.array()));
    ObjectNode calibration = root.putObject("calibration").put("tasks", usage.calibration.tasks());
    usage.calibration.steps().forEach(calibration.putArray("step")::add);
    usage.calibration.runs().forEach(calibration.putArray("run")::add);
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
                      .put("reported", stats.millis())
                      .put("runs", stats.runs())
                      .put("first", stats.firsts());
              put(tool, stats.queries());
              new TreeMap<>(stats.companions()).forEach(tool.putObject("companions")::put);
              new TreeMap<>(stats.next()).forEach(tool.putObject("next")::put);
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
