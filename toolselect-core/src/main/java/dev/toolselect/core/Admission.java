package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.ToolListCache;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The admit step: recognises the caller's tools, and keeps out those that a rule excludes. */
final class Admission {
  /** The positions and the list of the offered tools that pass the fixed rules. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Verdict(int[] kept, AnalyzedList list) {}

  private final ToolListCache cache;
  private final int maxOffered;
  private final @Nullable Predicate<ToolDefinition> fixedRule;
  private final List<BiPredicate<? super ToolDefinition, Map<String, Object>>> filters;

  private final Warning noneAdmitted = new Warning();
  private volatile boolean everAdmitted;

  /**
   * Creates the step.
   *
   * @param fixedRules depend only on a tool's values, so they are asked once for each tool
   * @param filters the user's, which may depend on anything, so they are asked on every call
   */
  Admission(
      ToolListCache cache,
      int maxOffered,
      List<Predicate<ToolDefinition>> fixedRules,
      List<BiPredicate<? super ToolDefinition, Map<String, Object>>> filters) {
    this.cache = cache;
    this.maxOffered = maxOffered;
    this.fixedRule = fixedRules.stream().reduce(Predicate::and).orElse(null);
    this.filters = List.copyOf(filters);
  }

  /** Applies all the rules. A filter that throws fails the call: no fallback would be safe. */
  Admitted admit(Collection<? extends ToolDefinition> tools, Map<String, Object> attributes) {
    Admitted admitted =
        admitIf(
            tools,
            filters.isEmpty()
                ? null
                : tool -> filters.stream().allMatch(filter -> filter.test(tool, attributes)));

    // If the rules have never admitted a tool, they are likely a mistake, such as a regular
    // expression in place of a pattern.
    if (!everAdmitted && admitted.list().size() > 0) {
      everAdmitted = true;
    } else if (!everAdmitted && admitted.offered().size() > 0) {
      noneAdmitted.raise(
          "No tool is selected: include, exclude, filter and maxRisk admit none of the %s offered. A pattern covers a whole name, with * and ?"
              .formatted(admitted.offered().size()));
    }
    return admitted;
  }

  /** Returns the tools that some call could admit, which are those worth indexing. */
  Admitted admissible(Collection<? extends ToolDefinition> tools) {
    return admitIf(tools, null);
  }

  private Admitted admitIf(
      Collection<? extends ToolDefinition> tools, @Nullable Predicate<ToolDefinition> asked) {
    int size = Checks.present(tools, "tools").size();
    if (size > maxOffered) {
      throw new IllegalArgumentException(
          "%s tools are more than the limit of %s a call; raise maxOffered to allow them"
              .formatted(size, maxOffered));
    }
    // A copy, so that a change to the caller's collection during a selection does no harm.
    ToolDefinition[] instances = tools.toArray(new ToolDefinition[0]);
    AnalyzedList offered = cache.resolve(instances);
    if (fixedRule == null && asked == null) {
      return new Admitted(offered, readOnly(instances), offered);
    }
    Verdict fixed = byFixedRules(offered);
    int[] kept = new int[fixed.kept().length];
    int count = 0;
    for (int i = 0; i < kept.length; i++) {
      ToolDefinition instance = instances[fixed.kept()[i]];
      if (asked == null || asked.test(instance)) {
        instances[count] = instance;
        kept[count++] = i;
      }
    }
    AnalyzedList list = fixed.list().subset(Arrays.copyOf(kept, count));
    return new Admitted(list, readOnly(Arrays.copyOf(instances, count)), offered);
  }

  private Verdict byFixedRules(AnalyzedList offered) {
    return offered.derived(
        Verdict.class,
        () -> {
          int[] kept =
              IntStream.range(0, offered.size())
                  .filter(i -> fixedRule == null || offered.get(i).passes(fixedRule))
                  .toArray();
          return new Verdict(kept, offered.subset(kept));
        });
  }

  private static List<ToolDefinition> readOnly(ToolDefinition[] instances) {
    return Collections.unmodifiableList(Arrays.asList(instances));
  }
}
