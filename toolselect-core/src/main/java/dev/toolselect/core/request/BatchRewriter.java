package dev.toolselect.core.request;

import dev.toolselect.core.request.RequestRewriter.Plan;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.UnfilterableException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Rewrites each request of a batch on its own, so that one which must stay holds up no other. */
final class BatchRewriter {
  private BatchRewriter() {}

  static Plan plan(byte[] body, List<JsonSpan> requests, Function<JsonSpan, Plan> rewrite) {
    BodyEdits edits = new BodyEdits(body);
    Set<String> betas = new LinkedHashSet<>();
    Map<Integer, Unchanged> reasons = new LinkedHashMap<>();
    for (int i = 0; i < requests.size(); i++) {
      int number = i + 1;
      try {
        Plan plan = rewrite.apply(requests.get(i));
        edits.addAll(plan.edits());
        betas.addAll(plan.betas());
        plan.unranked().ifPresent(why -> reasons.put(number, why));
      } catch (UnfilterableException e) {
        reasons.put(number, Unchanged.of(e));
      }
    }
    // A request without tools is worth a word only if no request has any.
    if (reasons.values().stream().filter(BatchRewriter::hasNoTools).count() < requests.size()) {
      reasons.values().removeIf(BatchRewriter::hasNoTools);
    }
    Optional<Unchanged> first =
        reasons.entrySet().stream()
            .findFirst()
            .map(
                entry ->
                    new Unchanged(
                        entry.getValue().reason(),
                        "%s of the batch's %s requests, first number %s: %s"
                            .formatted(
                                reasons.size(),
                                requests.size(),
                                entry.getKey(),
                                entry.getValue().message())));
    return new Plan(edits, Optional.empty(), first, List.copyOf(betas));
  }

  private static boolean hasNoTools(Unchanged why) {
    return why.reason() == Unchanged.Reason.NO_TOOLS;
  }
}
