package dev.toolselect.core.request.append;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StateStore;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.index.StateRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what was added to each conversation, for clients that do not send it back. It holds
 * hashes and tool names, and no text. Thread-safe.
 *
 * <p>In this process it holds the latest 15,000 steps or so. The shared memory is at most 2,048
 * JSON records, {@code appended/0} and on, with {@code "version": 1}. Each has under {@code steps}
 * the latest 16 entries by hash, with the tool that starts in view ({@code anchor}) and each step's
 * {@code added} and {@code removed} names. No text is stored. A step costs two writes.
 */
public final class AppendMemory {
  private static final long MAX_NAMES = 2_000_000;

  // A store cannot delete records, so it gets a fixed number, each with the latest few entries.
  private static final int BUCKETS = 2_048;
  private static final int PER_BUCKET = 16;
  private static final int VERSION = 1;

  private final Cache<String, Sent> local =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_NAMES)
          .<String, Sent>weigher(
              (key, sent) ->
                  32
                      + sent.changes().stream()
                          .mapToInt(c -> 1 + c.added().size() + c.removed().size())
                          .sum())
          .build();
  private final @Nullable StateStore shared;
  private final Guard guard =
      Guard.ofService("the store", Fallback.Reason.STORE_FAILED, Duration.ofSeconds(5));
  private final Warning down = new Warning();

  public AppendMemory(@Nullable StateStore shared) {
    this.shared = shared;
  }

  @Nullable Sent here(String key) {
    return local.getIfPresent(key);
  }

  /**
   * Returns an entry of this or another instance.
   *
   * @throws SelectionException if the store fails
   */
  @Nullable Sent anywhere(String key) {
    Sent known = here(key);
    StateStore store = shared;
    if (known != null || store == null) {
      return known;
    }
    StateRecord record = recordOf(key);
    JsonNode entry = call(() -> record.parse(store.read(record.name())).path("steps").path(key));
    return entry.isObject() ? read(entry) : null;
  }

  /** Keeps an entry unless another thread or instance was first, and returns the one that holds. */
  Sent keep(String key, Sent sent) {
    Sent first = local.get(key, absent -> sent);
    Sent agreed = share(key, first, false);
    local.put(key, agreed);
    return agreed;
  }

  /** Keeps an entry in place of any other. */
  void replace(String key, Sent sent) {
    local.put(key, sent);
    share(key, sent, true);
  }

  private Sent share(String key, Sent sent, boolean replaces) {
    StateStore store = shared;
    if (store == null) {
      return sent;
    }
    StateRecord record = recordOf(key);
    AtomicReference<Sent> agreed = new AtomicReference<>(sent);
    Function<Optional<byte[]>, byte[]> change =
        stored -> {
          ObjectNode root = record.create();
          ObjectNode steps = root.putObject("steps");
          record
              .parse(stored)
              .path("steps")
              .properties()
              .forEach(e -> steps.set(e.getKey(), e.getValue()));
          JsonNode earlier = steps.remove(key);
          Sent kept = earlier == null || replaces ? sent : read(earlier);
          agreed.set(kept);
          write(kept, steps.putObject(key));
          if (steps.size() > PER_BUCKET) {
            steps.remove(steps.fieldNames().next());
          }
          return record.toBytes(root);
        };
    try {
      return call(
          () -> {
            store.update(record.name(), change);
            return Objects.requireNonNull(agreed.get());
          });
    } catch (SelectionException e) {
      return sent;
    }
  }

  private <T> T call(Supplier<T> task) {
    try {
      T result = guard.call(task, Deadline.NONE);
      down.clear();
      return result;
    } catch (SelectionException e) {
      down.raise("Appended tools are not shared with other instances: " + e.getMessage());
      throw e;
    }
  }

  private static StateRecord recordOf(String key) {
    return new StateRecord("appended/" + Math.floorMod(key.hashCode(), BUCKETS), VERSION);
  }

  private static void write(Sent sent, ObjectNode entry) {
    entry
        .put("steps", sent.steps())
        .put("anchor", sent.anchor())
        .put("rebuilt", sent.rebuilt())
        .put("mixed", sent.mixed());
    ArrayNode changes = entry.putArray("changes");
    for (Change change : sent.changes()) {
      ObjectNode one = changes.addObject().put("step", change.step());
      change.added().forEach(one.putArray("added")::add);
      change.removed().forEach(one.putArray("removed")::add);
    }
  }

  private static Sent read(JsonNode entry) {
    List<Change> changes = new ArrayList<>();
    for (JsonNode one : entry.path("changes")) {
      changes.add(
          new Change(
              one.path("step").asInt(), names(one.path("added")), names(one.path("removed"))));
    }
    return new Sent(
        entry.path("steps").asInt(),
        entry.path("anchor").asText(),
        changes,
        entry.path("rebuilt").asBoolean(),
        entry.path("mixed").asBoolean());
  }

  private static List<String> names(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }
}
