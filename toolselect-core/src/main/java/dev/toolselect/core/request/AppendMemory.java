package dev.toolselect.core.request;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StateStore;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.index.StateRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what was added at each step, for clients that do not send it back. It holds hashes and
 * tool names, and no text. Thread-safe.
 *
 * <p>The shared memory is at most 2,048 JSON records, {@code added/0} and on, of version 2. Each
 * has under {@code steps} the latest 32 steps by hash, with a list of their {@link Addition}s. The
 * records {@code appended/0} and on, of version 1, are only read. Each of their entries has all the
 * changes up to its step.
 */
final class AppendMemory {

  /** A step weighs 32 plus its number of names, so this holds about 40,000 steps. */
  private static final long MAX_NAMES = 2_000_000;

  private static final int STEP_WEIGHT = 32;

  // A store cannot delete records, so it gets a fixed number, each with the latest few steps.
  private static final int BUCKETS = 2_048;
  private static final int PER_BUCKET = 32;

  /** Conversations with the same words differ by their tools, by outages and by forced tools. */
  private static final int PER_STEP = 64;

  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /** Plain LRU: a cache that admits by frequency turns the newest steps away. */
  private final Map<String, List<Addition>> local = new LinkedHashMap<>(16, 0.75f, true);

  private long weight;
  private final long capacity;
  private final @Nullable StateStore shared;
  private final Guard guard = Guard.ofService("the store", Fallback.Reason.STORE_FAILED, PATIENCE);
  private final Warning down = new Warning();

  AppendMemory(@Nullable StateStore shared) {
    this(shared, MAX_NAMES);
  }

  AppendMemory(@Nullable StateStore shared, long capacity) {
    this.shared = shared;
    this.capacity = capacity;
  }

  synchronized List<Addition> here(String key) {
    return local.getOrDefault(key, List.of());
  }

  /** Keeps an addition in this process. Returns it, or the earlier duplicate that wins. */
  synchronized Addition keepHere(String key, Addition addition) {
    List<Addition> all = merged(here(key), addition);
    put(key, all);
    return all.get(all.size() - 1);
  }

  private synchronized void put(String key, List<Addition> all) {
    weight += weigh(all) - weigh(Objects.requireNonNullElse(local.put(key, all), List.of()));
    for (Iterator<List<Addition>> oldest = local.values().iterator();
        weight > capacity;
        oldest.remove()) {
      weight -= weigh(oldest.next());
    }
  }

  private static long weigh(List<Addition> all) {
    return all.stream().mapToLong(each -> (long) STEP_WEIGHT + each.added().size()).sum();
  }

  /** Returns a step's additions with one more, or with the one that stands for it, at the end. */
  private static List<Addition> merged(List<Addition> known, Addition addition) {
    List<Addition> all = new ArrayList<>(known);
    Optional<Addition> same =
        all.stream().filter(addition::standsFor).min(Comparator.comparing(each -> !each.isUsual()));
    same.ifPresent(all::remove);
    all.add(same.map(first -> first.with(addition)).orElse(addition));
    return List.copyOf(all.subList(Math.max(0, all.size() - PER_STEP), all.size()));
  }

  /** One request's use of the memory. After one failure, it no longer calls the store. */
  final class Visit {

    private @Nullable StateStore store = shared;

    /** Returns a step's additions from the store, or else those that this process knows. */
    List<Addition> fetch(String key) {
      StateRecord record = recordOf("added/", key, 2);
      call(state -> read(record.parse(state.read(record.name())).path("steps").path(key)))
          .filter(all -> !all.isEmpty())
          .ifPresent(all -> put(key, all));
      return here(key);
    }

    /** Returns the entry that version 1 stored under a key, or a missing node. */
    JsonNode ofVersion1(String key) {
      StateRecord record = recordOf("appended/", key, 1);
      return call(state -> record.parse(state.read(record.name())).path("steps").path(key))
          .orElse(MissingNode.getInstance());
    }

    /**
     * Keeps an addition, and returns the one that holds: another thread or instance may have been
     * first.
     */
    Addition keep(String key, Addition addition) {
      StateRecord record = recordOf("added/", key, 2);
      AtomicReference<List<Addition>> agreed = new AtomicReference<>(List.of(addition));
      Function<Optional<byte[]>, byte[]> change =
          stored -> {
            ObjectNode root = record.create();
            ObjectNode steps = root.putObject("steps");
            record
                .parse(stored)
                .path("steps")
                .properties()
                .forEach(e -> steps.set(e.getKey(), e.getValue()));
            List<Addition> all =
                merged(steps.has(key) ? read(steps.remove(key)) : here(key), addition);
            agreed.set(all);
            write(all, steps.putArray(key));
            if (steps.size() > PER_BUCKET) {
              steps.remove(steps.fieldNames().next());
            }
            return record.toBytes(root);
          };
      Optional<List<Addition>> all =
          call(
              state -> {
                state.update(record.name(), change);
                return Objects.requireNonNull(agreed.get());
              });
      all.ifPresent(known -> put(key, known));
      return all.map(known -> known.get(known.size() - 1)).orElseGet(() -> keepHere(key, addition));
    }

    private <T> Optional<T> call(Function<StateStore, T> task) {
      StateStore state = store;
      if (state == null) {
        return Optional.empty();
      }
      try {
        T result = guard.call(() -> task.apply(state), Deadline.NONE);
        down.clear();
        return Optional.of(result);
      } catch (SelectionException e) {
        down.raise("Appended tools are not shared with other instances: " + e.getMessage());
        store = null;
        return Optional.empty();
      }
    }
  }

  private static StateRecord recordOf(String prefix, String key, int version) {
    return new StateRecord(prefix + Math.floorMod(key.hashCode(), BUCKETS), version);
  }

  private static void write(List<Addition> all, ArrayNode entries) {
    for (Addition each : all) {
      ObjectNode entry = entries.addObject();
      entry
          .put("parent", each.parent())
          .put("scope", each.scope())
          .put("own", each.own())
          .put("anchor", each.anchor());
      entry.put("rebuiltAt", each.rebuiltAt()).put("waiting", each.waiting());
      each.added().forEach(entry.putArray("added")::add);
      each.removed().forEach(entry.putArray("removed")::add);
    }
  }

  private static List<Addition> read(JsonNode entries) {
    return entries
        .valueStream()
        .map(
            entry ->
                new Addition(
                    entry.path("parent").asText(),
                    entry.path("scope").asText(),
                    entry.path("own").asText(),
                    entry.path("anchor").asText(),
                    names(entry.path("added")),
                    names(entry.path("removed")),
                    entry.path("rebuiltAt").asInt(),
                    entry.path("waiting").asInt()))
        .toList();
  }

  static List<String> names(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }
}
