package dev.toolselect.core.request;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat.Change;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the additions of a request's earlier steps in the memory. Conversations with the same words
 * share their keys, so it starts from the latest step and follows each addition to its parent.
 */
final class Lineage {

  /** Each step's addition, or null where none is known. */
  final @Nullable Addition[] known;

  /**
   * Whether conversations with these words got different additions, and nothing shows which this
   * one got.
   */
  boolean isGuess;

  private final AppendMemory.Visit visit;
  private final List<String> keys;
  private final List<Change> stored;
  private final String scope;

  /**
   * Looks them up.
   *
   * @param stored what the history itself changes at each step
   * @param lastCalls the tools that the model called at the step before the latest
   */
  Lineage(
      AppendMemory memory,
      AppendMemory.Visit visit,
      List<String> keys,
      List<Change> stored,
      String scope,
      List<String> lastCalls) {
    this.visit = visit;
    this.keys = keys;
    this.stored = stored;
    this.scope = scope;
    known = new Addition[keys.size() - 1];
    boolean asksStore = true;
    Addition child = null;
    for (int step = known.length - 1; step >= 0; step--) {
      List<Addition> fitting = fitting(step, memory.here(keys.get(step)), child);
      // Another instance may know more of the step before the latest.
      if (asksStore && (fitting.isEmpty() || step == known.length - 1)) {
        fitting = fitting(step, visit.fetch(keys.get(step)), child);
        asksStore = !fitting.isEmpty();
      }
      child =
          fitting.isEmpty()
              ? null
              : step == known.length - 1
                  ? likeliest(step, fitting, lastCalls)
                  : fitting.get(fitting.size() - 1);
      known[step] = child;
    }
  }

  private List<Addition> fitting(int step, List<Addition> all, @Nullable Addition child) {
    Change own = stored.get(step);
    // If the client stores additions, they come back among the request's own changes.
    List<Addition> fitting =
        all.stream()
            .filter(
                each ->
                    each.own().equals(StepKeys.of(own))
                        || (!own.isEmpty() && own.added().containsAll(each.added())))
            .filter(each -> child == null || each.id().equals(child.parent()))
            .toList();
    return preferring(fitting, each -> each.scope().equals(scope));
  }

  private Addition likeliest(int step, List<Addition> fitting, List<String> lastCalls) {
    List<Addition> likely = fitting;
    for (String call : lastCalls) {
      likely = preferring(likely, each -> each.added().contains(call));
    }
    likely = preferring(likely, each -> each.waiting() != 0);
    isGuess =
        likely.stream()
                .map(each -> List.of(each.parent(), each.anchor(), each.added()))
                .distinct()
                .count()
            > 1;
    likely = preferring(likely, Addition::isUsual);
    Addition chosen = likely.get(likely.size() - 1);
    if (chosen.waiting() > 0) {
      visit.keep(keys.get(step), chosen.answered());
    }
    return chosen;
  }

  private static List<Addition> preferring(List<Addition> all, Predicate<Addition> better) {
    return all.stream().anyMatch(better) ? all.stream().filter(better).toList() : all;
  }

  /** Takes over what version 1 stored for this conversation, if it did. */
  void migrate(List<String> oldKeys, Collection<String> tools) {
    List<String> names = new ArrayList<>(tools);
    names.add(
        "Change[step=0, added=%s, removed=%s]"
            .formatted(stored.get(0).added(), stored.get(0).removed()));
    String key = oldKeys.get(known.length - 1);
    JsonNode entry = visit.ofVersion1(key + StepKeys.of(names));
    entry = entry.isObject() ? entry : visit.ofVersion1(key);
    Map<Integer, JsonNode> changes = new HashMap<>();
    entry.path("changes").forEach(change -> changes.put(change.path("step").asInt(), change));
    boolean clientStores = !stored.get(0).isEmpty() && !entry.path("mixed").asBoolean();
    String parent = "";
    for (int step = 0; step < known.length && entry.isObject(); step++) {
      JsonNode change =
          clientStores
              ? MissingNode.getInstance()
              : changes.getOrDefault(step, MissingNode.getInstance());
      Addition addition =
          new Addition(
              parent,
              scope,
              StepKeys.of(stored.get(step)),
              entry.path("anchor").asText(),
              AppendMemory.names(change.path("added")),
              AppendMemory.names(change.path("removed")),
              entry.path("rebuilt").asBoolean() ? known.length : 0,
              0);
      visit.keep(keys.get(step), addition);
      known[step] = addition;
      parent = addition.id();
    }
  }
}
