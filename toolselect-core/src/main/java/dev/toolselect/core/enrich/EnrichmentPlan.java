package dev.toolselect.core.enrich;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.ToolIndex;
import dev.toolselect.core.enrich.EnrichmentRun.Request;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The requests that would bring an examples file up to date. Immutable.
 *
 * <p>Running it meets faults as follows:
 *
 * <ul>
 *   <li>HTTP 429: All requests pause for the {@code Retry-After} time, or else for 1 to 64 seconds,
 *       doubling. The run ends after 10 tries in which no request got through, or if the wait is
 *       over 10 minutes.
 *   <li>HTTP 408, 409 or 5xx, a timeout, a broken connection: Three tries, and then the tool is
 *       reported.
 *   <li>HTTP 401 to 404, a spending cap, or used-up credit or quota: The run ends.
 *   <li>Any other HTTP error: The tool is reported.
 *   <li>An answer in a code fence, or among prose: It is used. A draft in a model's thinking is
 *       not.
 *   <li>An answer that is cut off or malformed, or lacks a language: Three tries, and then the tool
 *       is reported.
 *   <li>A prerequisite that is no tool's name, or closes a cycle: It is left out and reported.
 *   <li>Ten tools in a row fail: The run ends.
 * </ul>
 *
 * <p>LangChain4j's HTTP client and Spring AI 1 do not pass on {@code Retry-After}. There, the wait
 * is read from the error's text where the service states it. Reports never quote a service's
 * errors, which may hold a key.
 */
public final class EnrichmentPlan {
  // A message of a dozen English words in quotes; other languages take about half as much again.
  private static final int ENGLISH_QUERY_TOKENS = 18;
  private static final int OTHER_QUERY_TOKENS = 27;
  private static final int FORM_TOKENS = 30;

  private final Enricher settings;
  private final Path file;
  private final Map<String, ToolDefinition> tools;
  private final List<Request> requests;
  private final Map<String, ExampleEntry> gone;
  private final Map<String, String> warnings;

  EnrichmentPlan(
      Enricher settings,
      Path file,
      Map<String, ToolDefinition> tools,
      List<Request> requests,
      Map<String, ExampleEntry> gone,
      Map<String, String> warnings) {
    this.settings = settings;
    this.file = file;
    this.tools = tools;
    this.requests = List.copyOf(requests);
    this.gone = gone;
    this.warnings = warnings;
  }

  /** Returns the names of the tools to ask about, sorted. Each takes one request. */
  public List<String> tools() {
    return requests.stream().map(request -> request.question().tool().name()).toList();
  }

  /**
   * Returns the names of the entries that could serve no tool. They stay unless they are pruned.
   */
  public List<String> gone() {
    return List.copyOf(gone.keySet());
  }

  /** Counts the prompts' tokens with OpenAI's o200k tokenizer. Retries come on top. */
  public long inputTokens() {
    return requests.stream().mapToLong(request -> Tokens.ofText(request.prompt())).sum();
  }

  /** Estimates the answers' tokens, without any that a model spends on reasoning. */
  public long outputTokens() {
    return (long) FORM_TOKENS * requests.size()
        + requests.stream()
            .flatMap(request -> request.question().wanted().stream())
            .mapToLong(
                wanted ->
                    (long) wanted.total()
                        * (wanted.language().equals(Question.ENGLISH)
                            ? ENGLISH_QUERY_TOKENS
                            : OTHER_QUERY_TOKENS))
            .sum();
  }

  /**
   * Makes the requests, and saves each answer as it comes. A model's failures are in the report. To
   * go on after them, plan again.
   *
   * <p>Other runs and people may change the file meanwhile. Answers wait beside it, in a file whose
   * name ends in {@code .toolselect-answers}, and are moved into it from time to time and at the
   * end. If that fails or the process is killed, the next run moves them.
   *
   * @throws IOException if the file cannot be written
   * @throws InterruptedException if the thread is; what was saved stays
   */
  public EnrichmentReport run(LanguageModel model) throws IOException, InterruptedException {
    return run(model, (done, total) -> {});
  }

  /**
   * As {@link #run(LanguageModel)}, telling how far it is.
   *
   * @param progress called on this thread, after each save
   * @throws IOException if the file cannot be written
   * @throws InterruptedException if the thread is
   */
  public EnrichmentReport run(LanguageModel model, ToolIndex.Progress progress)
      throws IOException, InterruptedException {
    Checks.present(model, "model");
    Checks.present(progress, "progress");
    try (ExamplesFile target = new ExamplesFile(file, settings.charset)) {
      if (settings.prune && !gone.isEmpty()) {
        // An entry that has changed since the plan was made is in someone's use.
        target.save(entries -> gone.forEach(entries::remove));
      } else if (!requests.isEmpty()) {
        target.save(entries -> {}); // If answers cannot be saved, none should be paid for.
      }
      return new EnrichmentRun(tools, target, new PacedModel(model, settings.firstPause), warnings)
          .run(requests, settings.concurrency, progress);
    } catch (IOException e) {
      if (Thread.interrupted()) {
        throw (InterruptedException) new InterruptedException().initCause(e);
      }
      throw e;
    }
  }
}
