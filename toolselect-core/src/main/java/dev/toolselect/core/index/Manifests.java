package dev.toolselect.core.index;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Which vectors each catalog uses, and when the others may be deleted. All catalogs of a store are
 * in one record, so that one atomic update can tell that nobody uses a vector.
 */
final class Manifests {
  static final StateRecord RECORD = new StateRecord("catalogs", 1);

  /** One catalog's vectors of one model, and when they last changed, in epoch millis. */
  record Manifest(String catalog, String model, int dimensions, long changed, Set<String> keys) {}

  private final List<Manifest> manifests = new ArrayList<>();

  /** When each vector may be deleted, in epoch milliseconds, by its model and key. */
  private final Map<String, Map<String, Long>> retired = new TreeMap<>();

  static Manifests parse(Optional<byte[]> stored) {
    Manifests all = new Manifests();
    JsonNode root = RECORD.parse(stored);
    for (JsonNode entry : root.path("catalogs")) {
      Set<String> keys = new HashSet<>();
      entry.path("keys").forEach(key -> keys.add(key.asText()));
      all.manifests.add(
          new Manifest(
              entry.path("name").asText(),
              entry.path("model").asText(),
              entry.path("dimensions").asInt(),
              entry.path("changed").asLong(),
              keys));
    }
    for (Map.Entry<String, JsonNode> model : root.path("retired").properties()) {
      for (Map.Entry<String, JsonNode> key : model.getValue().properties()) {
        all.retired(model.getKey()).put(key.getKey(), key.getValue().asLong());
      }
    }
    return all;
  }

  byte[] toBytes() {
    ObjectNode root = RECORD.create();
    ArrayNode catalogs = root.putArray("catalogs");
    for (Manifest manifest : manifests) {
      ArrayNode keys =
          catalogs
              .addObject()
              .put("name", manifest.catalog())
              .put("model", manifest.model())
              .put("dimensions", manifest.dimensions())
              .put("changed", manifest.changed())
              .putArray("keys");
      new TreeSet<>(manifest.keys()).forEach(keys::add);
    }
    ObjectNode models = root.putObject("retired");
    retired.forEach(
        (model, keys) -> {
          if (!keys.isEmpty()) {
            keys.forEach(models.putObject(model)::put);
          }
        });
    return RECORD.toBytes(root);
  }

  Optional<Manifest> of(String catalog, String model) {
    return manifests.stream().filter(m -> is(m, catalog, model)).findFirst();
  }

  /** Returns the model of a catalog's latest manifest, if it has none of this model. */
  Optional<String> otherModel(String catalog, String model) {
    return of(catalog, model).isPresent()
        ? Optional.empty()
        : manifests.stream()
            .filter(manifest -> manifest.catalog().equals(catalog))
            .max(Comparator.comparingLong(Manifest::changed))
            .map(Manifest::model);
  }

  /** Records a catalog's vectors. Those that it gives up may be deleted from {@code deletable}. */
  void put(Manifest manifest, long deletable) {
    drop(manifest.catalog(), manifest.model(), deletable);
    manifests.add(manifest);
    retired(manifest.model()).keySet().removeAll(manifest.keys());
  }

  /** Removes a manifest, and retires the vectors that no other catalog uses. */
  void drop(String catalog, String model, long deletable) {
    Set<String> unused = new HashSet<>(of(catalog, model).map(Manifest::keys).orElse(Set.of()));
    manifests.removeIf(manifest -> is(manifest, catalog, model));
    for (Manifest other : manifests) {
      if (other.model().equals(model)) {
        unused.removeAll(other.keys());
      }
    }
    unused.forEach(key -> retired(model).put(key, deletable));
  }

  /**
   * Sets the expiry to {@code until} for saved vectors that are in no catalog, and for used ones
   * that would expire before {@code due}. Returns whether there were any.
   */
  boolean lease(String model, Leases.Batch keys, long due, long until) {
    Set<String> leased = new HashSet<>(keys.saved());
    for (Manifest manifest : manifests) {
      if (manifest.model().equals(model)) {
        leased.removeAll(manifest.keys());
      }
    }
    Map<String, Long> ends = retired(model);
    keys.used().stream().filter(key -> ends.getOrDefault(key, due) < due).forEach(leased::add);
    leased.forEach(key -> ends.merge(key, until, Math::max));
    return !leased.isEmpty();
  }

  /** Returns the retired vectors of a model whose time has come. */
  Set<String> expired(String model, long now) {
    Set<String> expired = new TreeSet<>(retired(model).keySet());
    expired.removeIf(key -> retired(model).getOrDefault(key, 0L) > now);
    return expired;
  }

  /** Returns a model's retired vectors, as a live view. */
  Map<String, Long> retired(String model) {
    return retired.computeIfAbsent(model, id -> new TreeMap<>());
  }

  private static boolean is(Manifest manifest, String catalog, String model) {
    return manifest.catalog().equals(catalog) && manifest.model().equals(model);
  }
}
