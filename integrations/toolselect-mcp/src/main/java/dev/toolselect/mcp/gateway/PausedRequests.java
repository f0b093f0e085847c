package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Turns a server's questions into rounds of {@code input_required} for a stateless client. The
 * server's request stays open in between, under a random state that works once.
 */
final class PausedRequests {
  private static final String PREFIX = "toolselect-paused-";
  private static final long MAX_PAUSE_MINUTES = 10;

  /**
   * Each paused request holds a thread and a server session, and its client may have left. So the
   * oldest is cancelled at this limit, well below a server's default of 100 sessions.
   */
  private static final int MAX_PAUSED = 64;

  private record Work(
      List<String> subject, RequestCaller caller, Future<Map<String, Object>> answer) {}

  private final Map<String, Work> paused = Collections.synchronizedMap(new LinkedHashMap<>());
  private final ExecutorService threads =
      Threads.pool("input", GatewayRuntime.MAX_RUNNING + MAX_PAUSED);
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, Threads.named("expiry"));

  /** Does or resumes a request's work. Returns a {@code result} or an {@code error}. */
  Map<String, Object> run(
      ClientRequest request, RequestCaller caller, Callable<Map<String, Object>> work)
      throws Exception {
    if (!request.isStateless() || !request.takesInput()) {
      return caller.during(work);
    }
    if (request.params().get("requestState") instanceof String state && state.startsWith(PREFIX)) {
      Work earlier = paused.get(state);
      if (earlier == null
          || !earlier.subject().equals(subject(request))
          || !paused.remove(state, earlier)) {
        return Relay.invalid(
            "The requestState is unknown, used or expired. Start the request again.");
      }
      earlier.caller().reply = caller.reply;
      Json.members(request.params().get("inputResponses"))
          .forEach(
              (key, response) -> {
                RequestCaller.Question question = earlier.caller().questions.get(key);
                if (question != null && response instanceof Map<?, ?>) {
                  question.answer().complete(Map.of("result", response));
                }
              });
      return await(earlier);
    } else if (caller.capabilities().isEmpty()) {
      return caller.during(work);
    }
    FutureTask<Map<String, Object>> task =
        new FutureTask<>(() -> caller.during(work)) {
          @Override
          protected void done() {
            caller.news.release();
          }
        };
    threads.execute(task);
    return await(new Work(subject(request), caller, task));
  }

  void close() {
    threads.shutdownNow();
    timer.shutdownNow();
  }

  private Map<String, Object> await(Work work) throws InterruptedException, ExecutionException {
    Map<String, RequestCaller.Question> questions = work.caller().questions;
    try {
      while (!work.answer().isDone()) {
        questions.values().removeIf(question -> question.answer().isDone());
        Map<String, Object> requests = new TreeMap<>();
        questions.forEach((key, question) -> requests.put(key, question.request()));
        if (requests.isEmpty()) {
          work.caller().news.acquire();
        } else {
          return Map.of(
              "result",
              Json.object(
                  "resultType",
                  "input_required",
                  "inputRequests",
                  requests,
                  "requestState",
                  pause(work)));
        }
      }
      return work.answer().get();
    } catch (InterruptedException e) {
      work.answer().cancel(true);
      throw e;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling does not throw.
  private String pause(Work work) {
    String state = PREFIX + UUID.randomUUID();
    synchronized (paused) {
      paused.put(state, work);
      if (paused.size() > MAX_PAUSED) {
        expire(paused.keySet().iterator().next());
      }
    }
    timer.schedule(() -> expire(state), MAX_PAUSE_MINUTES, TimeUnit.MINUTES);
    return state;
  }

  private void expire(String state) {
    Optional.ofNullable(paused.remove(state)).ifPresent(left -> left.answer().cancel(true));
  }

  private static List<String> subject(ClientRequest request) {
    Map<String, Object> params = request.params();
    return List.of(
        request.method(), String.valueOf(params.getOrDefault("name", params.get("uri"))));
  }
}
