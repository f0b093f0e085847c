package dev.toolselect.core;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.admit.Admission;
import dev.toolselect.core.admit.Admitted;
import dev.toolselect.core.catalog.Catalog;
import dev.toolselect.core.catalog.Listing;
import dev.toolselect.core.catalog.Profile;
import dev.toolselect.core.cut.Pick;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.rank.Scores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** One selection from end to end: recognises the list, admits, chooses, and reports. */
final class Pipeline {
  private final Catalog catalog;
  private final Admission admission;
  private final Chooser chooser;
  private final Supplier<Deadline> deadlines;
  private final ToIntFunction<? super ToolDefinition> tokenCounter;
  private final List<Consumer<? super Selection<?>>> listeners;
  private final Warning listenerFailed = new Warning();
  private final Warning noneAdmitted = new Warning();
  private volatile boolean everAdmitted;

  Pipeline(
      Settings settings,
      Catalog catalog,
      Admission admission,
      Chooser chooser,
      Supplier<Deadline> deadlines) {
    this.catalog = catalog;
    this.admission = admission;
    this.chooser = chooser;
    this.deadlines = deadlines;
    tokenCounter = settings.tokenCounter;
    listeners = List.copyOf(settings.listeners);
  }

  <T extends ToolDefinition> Selection<T> select(SelectionRequest request, Collection<T> tools) {
    long start = System.nanoTime();
    Deadline deadline = deadlines.get();
    Objects.requireNonNull(request, "request must not be null");
    ToolDefinition[] instances = catalog.copy(tools);
    Listing offered = catalog.resolve(instances);
    Admitted admitted = admission.admit(offered, instances);
    warnIfAllAreExcluded(offered, admitted);
    Chooser.Choice choice = chooser.choose(request, admitted, deadline);

    List<Profile> chosen = new ArrayList<>(choice.picks().size());
    choice.picks().forEach(pick -> chosen.add(admitted.listing().profile(pick.position())));
    Selection.Builder<T> builder =
        Selection.builder(Pipeline.<T>details(choice, admitted))
            .offered(offered.size())
            .tokens(() -> tokens(offered.profiles()), () -> tokens(chosen));
    Fallback fallback = choice.fallback();
    if (fallback != null) {
      builder.fallback(fallback);
    }
    Selection<T> selection = builder.elapsed(Duration.ofNanos(System.nanoTime() - start)).build();
    tellListeners(selection);
    return selection;
  }

  /** A rule that has never let a tool through is likely a slip, such as a regular expression. */
  private void warnIfAllAreExcluded(Listing offered, Admitted admitted) {
    if (!everAdmitted && offered.size() > 0) {
      if (admitted.listing().size() > 0) {
        everAdmitted = true;
      } else {
        noneAdmitted.raise(
            "No tool is selected: include, exclude, filter and maxRisk admit none of the %s offered. A pattern covers a whole name, with * and ?"
                .formatted(offered.size()));
      }
    }
  }

  private static <T extends ToolDefinition> List<SelectedTool<T>> details(
      Chooser.Choice choice, Admitted admitted) {
    @SuppressWarnings("unchecked") // They came out of the caller's Collection<T>.
    List<T> instances = (List<T>) admitted.instances();
    Scores scores = choice.scores();
    List<SelectedTool<T>> details = new ArrayList<>(choice.picks().size());
    for (Pick pick : choice.picks()) {
      float score = scores == null ? 0 : scores.of(pick.position());
      SelectedTool<T> detail =
          SelectedTool.of(instances.get(pick.position()), score, pick.reason());
      details.add(
          pick.cause() < 0
              ? detail
              : detail.withAddedBy(admitted.listing().tool(pick.cause()).name()));
    }
    return details;
  }

  private long tokens(List<Profile> tools) {
    return tools.stream().mapToLong(tool -> tool.tokens(tokenCounter)).sum();
  }

  private void tellListeners(Selection<?> selection) {
    for (Consumer<? super Selection<?>> listener : listeners) {
      try {
        listener.accept(selection);
      } catch (Exception | LinkageError | AssertionError e) { // Kotlin throws checked ones too.
        if (e instanceof InterruptedException) {
          Thread.currentThread().interrupt();
        }
        listenerFailed.raise("A selection listener threw " + e.getClass().getName());
      }
    }
  }
}
