package dev.toolselect.core.enrich;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolIndex;
import dev.toolselect.core.enrich.ExamplesAnswer.UnusableException;
import dev.toolselect.core.enrich.PacedModel.NoAnswerException;
import dev.toolselect.core.guard.Workers;
import dev.toolselect.core.syntax.ExamplesDocument.EntryMatch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Asks on a few threads, and saves on the caller's. A request starts only after the answer whose
 * place it takes is on disk, so a kill costs no more than the requests under way.
 */
final class EnrichmentRun {
  record Request(Question question, EntryMatch target, String prompt) {}

  /** An answer, or why there is none. */
  private record Result(Request request, @Nullable ExamplesAnswer answer, String fault) {}

  private static final int MAX_TRIES = 3;

  /**
   * After this many failures the fault is the model's or the service's, and going on would only
   * cost money.
   */
  private static final int MAX_FAILURES_IN_A_ROW = 10;

  private final Map<String, ToolDefinition> tools;
  private final ExamplesFile file;
  private final PacedModel model;
  private final SortedSet<String> written = new TreeSet<>();
  private final SortedMap<String, String> failed = new TreeMap<>();
  private final SortedMap<String, String> warnings;
  private int failuresInARow;

  EnrichmentRun(
      Map<String, ToolDefinition> tools,
      ExamplesFile file,
      PacedModel model,
      Map<String, String> warnings) {
    this.tools = tools;
    this.file = file;
    this.model = model;
    this.warnings = new TreeMap<>(warnings);
  }

  @SuppressWarnings("CollectionUndefinedEquality") // The set compares by identity.
  EnrichmentReport run(List<Request> requests, int concurrency, ToolIndex.Progress progress)
      throws IOException, InterruptedException {
    CompletionService<Result> service = new ExecutorCompletionService<>(Workers::start);
    Set<Future<Result>> underWay = Collections.newSetFromMap(new IdentityHashMap<>());
    Iterator<Request> waiting = requests.iterator();
    try {
      while (true) {
        while (underWay.size() < concurrency && waiting.hasNext() && model.stopped().isEmpty()) {
          Request request = waiting.next();
          underWay.add(service.submit(() -> ask(request)));
        }
        if (underWay.isEmpty()) {
          break;
        }
        List<Result> results = new ArrayList<>();
        for (Future<Result> done = service.take(); done != null; done = service.poll()) {
          underWay.remove(done);
          results.add(done.get());
        }
        save(results);
        progress.update(written.size() + failed.size(), requests.size());
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException("the model threw " + e.getCause(), e.getCause());
    } finally {
      underWay.forEach(future -> future.cancel(true));
    }
    List<String> remaining =
        requests.stream()
            .map(request -> request.question().tool().name())
            .filter(name -> !written.contains(name))
            .toList();
    return new EnrichmentReport(written, remaining, failed, warnings, model.stopped().orElse(null));
  }

  private Result ask(Request request) throws InterruptedException {
    String prompt = request.prompt();
    for (int tries = 1; ; tries++) {
      try {
        return new Result(
            request, ExamplesAnswer.parse(model.answer(prompt), request.question()), "");
      } catch (NoAnswerException e) {
        return new Result(request, null, String.valueOf(e.getMessage()));
      } catch (UnusableException e) {
        String fault = String.valueOf(e.getMessage());
        if (tries == MAX_TRIES) {
          return new Result(request, null, fault + ", after " + tries + " tries");
        }
        prompt = ExamplesPrompt.again(request.prompt(), fault);
      }
    }
  }

  private void save(List<Result> results) throws IOException {
    for (Result result : results) {
      String name = result.request().question().tool().name();
      if (result.answer() != null) {
        enter(result.request(), result.answer());
        written.add(name);
        failuresInARow = 0;
      } else if (!model.stopped().orElse("").equals(result.fault())) {
        failed.put(name, result.fault());
        if (++failuresInARow == MAX_FAILURES_IN_A_ROW) {
          model.stop(MAX_FAILURES_IN_A_ROW + " tools in a row failed");
        }
      }
    }
    file.flush();
  }

  private void enter(Request request, ExamplesAnswer answer) throws IOException {
    String name = request.question().tool().name();
    List<String> prerequisites =
        new PrerequisiteCheck(tools, file.entries())
            .accepted(
                name,
                request.target().prefix(),
                answer.prerequisites(),
                warning -> warnings.merge(name, warning, (one, other) -> one + "; " + other));
    file.add(request.target().name(), answer.asEntry(request.question(), prerequisites));
  }
}
