package dev.toolselect.micrometer;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.Selection;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Makes each selection an observation named {@code toolselect.select}, which Micrometer's tracing
 * turns into a span of OpenTelemetry or Brave. Pass it to the selector builder's {@code tracer}. It
 * has the conversation's id, counts, reasons and tools' names, and none of a user's words.
 * Thread-safe.
 */
public final class SelectionObservations implements Function<Supplier<Selection<?>>, Selection<?>> {
  /** Past this many, a selection's tools are only counted. */
  private static final int MAX_NAMED = 64;

  private final ObservationRegistry registry;

  private SelectionObservations(ObservationRegistry registry) {
    this.registry = registry;
  }

  /** Returns the tracer for a registry. */
  public static SelectionObservations of(ObservationRegistry registry) {
    return new SelectionObservations(requireNonNull(registry, "registry must not be null"));
  }

  @Override
  public Selection<?> apply(Supplier<Selection<?>> work) {
    Observation observation = Observation.createNotStarted("toolselect.select", registry);
    if (observation.isNoop()) {
      return work.get();
    }
    // A meter needs the same tags whatever happens.
    observation
        .lowCardinalityKeyValue("toolselect.purpose", "none")
        .lowCardinalityKeyValue("toolselect.fallback", "none");
    return requireNonNull(observation.observe(() -> described(work.get(), observation)));
  }

  private static Selection<?> described(Selection<?> selection, Observation observation) {
    observation
        .lowCardinalityKeyValue("toolselect.purpose", word(selection.purpose()))
        .lowCardinalityKeyValue(
            "toolselect.fallback",
            selection.fallback().map(why -> word(why.reason())).orElse("none"))
        .highCardinalityKeyValue("gen_ai.conversation.id", selection.conversation())
        .highCardinalityKeyValue("toolselect.offered", String.valueOf(selection.offered()))
        .highCardinalityKeyValue("toolselect.selected", String.valueOf(selection.tools().size()))
        .highCardinalityKeyValue("toolselect.dropped", String.valueOf(selection.dropped().size()))
        .highCardinalityKeyValue(
            "toolselect.tools",
            selection.details().stream()
                .limit(MAX_NAMED)
                .map(tool -> tool.name() + ":" + word(tool.reason()))
                .collect(Collectors.joining(",")));
    return selection;
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
