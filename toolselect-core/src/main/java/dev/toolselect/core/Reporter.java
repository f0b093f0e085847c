package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.AnalyzedTool;
import dev.toolselect.core.rank.Scores;
import dev.toolselect.core.text.Excerpt;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns an outcome into the caller's {@link Selection}, and tells the listeners. */
final class Reporter {
  private static final Logger LOG = LoggerFactory.getLogger("dev.toolselect");

  private final ToIntFunction<? super ToolDefinition> tokenCounter;
  private final List<Consumer<? super Selection<?>>> listeners;
  private final Warning listenerFailed = new Warning();
  private final Warning bestDropped = new Warning();

  private final NameCheck names;
  private final String noMatch;

  Reporter(SelectorSettings settings) {
    names = new NameCheck(settings);
    noMatch =
        settings.provider == null && settings.ranker == null
            ? "no tool shares a word with the query, so none is ruled out; an embeddingProvider would match by meaning"
            : "no tool matches the query well enough, so none is ruled out";
    tokenCounter = settings.tokenCounter;
    listeners = List.copyOf(settings.listeners);
  }

  <T extends ToolDefinition> Selection<T> report(
      SelectionRequest request, Admitted admitted, Outcome outcome, long start) {
    @SuppressWarnings("unchecked") // They came out of the caller's Collection<T>.
    List<T> instances = (List<T>) admitted.instances();
    AnalyzedList list = admitted.list();
    Scores scores = outcome.scores();
    List<SelectedTool<T>> details = new ArrayList<>();
    List<AnalyzedTool> chosen = new ArrayList<>();
    for (Pick pick : outcome.kept()) {
      float score = scores == null ? 0 : scores.of(pick.position());
      SelectedTool<T> tool = SelectedTool.of(instances.get(pick.position()), score, pick.reason());
      details.add(pick.cause() < 0 ? tool : tool.withAddedBy(list.get(pick.cause()).name()));
      chosen.add(list.get(pick.position()));
    }
    AnalyzedList offered = admitted.offered();
    Selection.Builder<T> builder =
        Selection.builder(details)
            .offered(offered.size())
            .dropped(dropped(outcome, list))
            .missed(request.missed())
            .purpose(request.purpose())
            .conversation(request.conversation())
            .warnings(warnings(offered, outcome))
            .tokens(() -> tokens(offered.tools()), () -> tokens(chosen));
    FallbackPolicy.Attempt attempt = outcome.attempt();
    if (attempt != null && scores != null && attempt.explains()) {
      builder.explainer(attempt.input().explainer(scores));
    }
    Optional.ofNullable(attempt).map(FallbackPolicy.Attempt::fallback).ifPresent(builder::fallback);
    Selection<T> selection = builder.elapsed(Duration.ofNanos(System.nanoTime() - start)).build();
    tellListeners(selection);
    return selection;
  }

  private List<String> warnings(AnalyzedList offered, Outcome outcome) {
    List<String> mistakes = names.warnings(offered);
    List<Pick> kept = outcome.kept();
    return !kept.isEmpty() && kept.get(0).reason() == SelectedTool.Reason.NO_MATCH
        ? Stream.concat(mistakes.stream(), Stream.of(noMatch)).toList()
        : mistakes;
  }

  private List<String> dropped(Outcome outcome, AnalyzedList list) {
    List<Pick> dropped = outcome.dropped();
    if (dropped.isEmpty()) {
      return List.of();
    }
    Pick first = dropped.get(0);
    Scores scores = outcome.scores();
    if (first.reason() == SelectedTool.Reason.RANKED
        && scores != null
        && scores.matched()
        && scores.best(1)[0] == first.position()) {
      String name = Excerpt.quoted(list.get(first.position()).name());
      bestDropped.raise("maxTools or tokenBudget leaves no room for the best match, " + name);
    }
    return dropped.stream().map(pick -> list.get(pick.position()).name()).toList();
  }

  private long tokens(List<AnalyzedTool> tools) {
    return tools.stream().mapToLong(tool -> tool.tokens(tokenCounter)).sum();
  }

  void tellListeners(Selection<?> selection) {
    if (LOG.isTraceEnabled()) {
      LOG.trace(
          "{} in conversation {}: {}",
          selection.purpose(),
          Excerpt.quoted(selection.conversation()),
          selection.toString().replaceAll("\\p{Cntrl}", " "));
    }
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
