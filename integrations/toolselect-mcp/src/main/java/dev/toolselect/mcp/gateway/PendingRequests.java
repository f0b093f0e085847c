package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's requests that have no answer yet. */
final class PendingRequests {
  static final String TOO_BUSY =
      "The gateway is too busy: it runs %s requests at once, and did not run this one. Try again later."
          .formatted(GatewayRuntime.MAX_RUNNING);

  private static final Logger LOG = LoggerFactory.getLogger(PendingRequests.class);

  private final Map<Object, Job> jobs = new ConcurrentHashMap<>();
  private final Executor workers;

  PendingRequests(Executor workers) {
    this.workers = workers;
  }

  /** Starts work that finishes its reply whatever happens, or else returns the error to send. */
  @Nullable Frame start(Object id, Reply reply, Callable<Frame> work) {
    Job job = new Job(id, reply, work);
    if (jobs.putIfAbsent(id, job) != null) {
      return Frame.error(
          id, ErrorCodes.INVALID_REQUEST, "A request with this id is still running.");
    }
    try {
      workers.execute(job);
    } catch (RejectedExecutionException e) {
      job.abort(TOO_BUSY);
    }
    return null;
  }

  /** Interrupts a request, which then gets no answer. */
  void cancel(Object id) {
    Optional.ofNullable(jobs.get(id)).ifPresent(job -> job.cancel(true));
  }

  /** Interrupts every request, and answers each with an error. */
  void abort() {
    jobs.values().forEach(job -> job.abort("The connection ended before the request finished."));
  }

  synchronized void awaitAll(Duration most) throws InterruptedException {
    Threads.awaitOn(this, jobs::isEmpty, most);
  }

  private final class Job extends FutureTask<Frame> {
    private final Object id;
    private final Reply reply;
    private volatile @Nullable Frame abortAnswer;

    Job(Object id, Reply reply, Callable<Frame> work) {
      super(work);
      this.id = id;
      this.reply = reply;
    }

    void abort(String why) {
      abortAnswer = Frame.error(id, ErrorCodes.INTERNAL_ERROR, why);
      cancel(true);
    }

    @Override
    protected void done() {
      Frame answer = answer();
      synchronized (PendingRequests.this) {
        jobs.remove(id); // First, since a client that has the answer may use the id again.
        reply.finish(answer);
        PendingRequests.this.notifyAll();
      }
    }

    private @Nullable Frame answer() {
      try {
        return get();
      } catch (CancellationException e) {
        return abortAnswer;
      } catch (ExecutionException | InterruptedException e) { // A task that is done never waits.
        Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
        LOG.warn("A request failed with {}", cause.getClass().getName()); // Text may be private.
        return Frame.error(id, ErrorCodes.INTERNAL_ERROR, "The request failed in the gateway.");
      }
    }
  }
}
