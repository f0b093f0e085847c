package dev.toolselect.core.index;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Guard;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The indexing that is under way, so that threads that meet the same new tools embed them once. */
final class IndexingJobs {
  /** The most jobs that nobody waits for. They would pile up if the tool list kept changing. */
  private static final int MAX_UNATTENDED = 16;

  private final ToolVectors vectors;
  private final Map<ToolVectors.Key, Job> byContent = new HashMap<>();
  private int running;

  IndexingJobs(ToolVectors vectors) {
    this.vectors = vectors;
  }

  /**
   * The jobs that cover some tools.
   *
   * @param own the new job, which the claimant must run; null if none is needed
   * @param all every job to wait for
   */
  record Claim(@Nullable Job own, Set<Job> all) {}

  /** Claims the tools that have no vector and that no job is working on. */
  synchronized Claim claim(String modelId, List<AnalyzedTool> tools, boolean attended) {
    Job own = new Job(modelId);
    Set<Job> all = new LinkedHashSet<>();
    for (AnalyzedTool tool : vectors.lacking(tools, modelId)) {
      ToolVectors.Key key = new ToolVectors.Key(modelId, tool.key());
      Job job = byContent.get(key);
      if (job == null) {
        if (!attended && running >= MAX_UNATTENDED) {
          throw notReady();
        }
        job = own;
        own.tools.add(tool);
        byContent.put(key, own);
      }
      all.add(job);
    }
    if (own.tools.isEmpty()) {
      return new Claim(null, all);
    }
    running++;
    return new Claim(own, all);
  }

  static SelectionException notReady() {
    return new SelectionException(
        Fallback.Reason.INDEX_NOT_READY, "the tools are still being indexed");
  }

  private synchronized void release(Job job) {
    job.tools.forEach(tool -> byContent.remove(new ToolVectors.Key(job.modelId, tool.key())));
    running--;
  }

  /** Some tools that one thread is finding vectors for. */
  final class Job {
    private final String modelId;
    private final List<AnalyzedTool> tools = new ArrayList<>();
    private final CountDownLatch done = new CountDownLatch(1);
    private volatile @Nullable Fallback failure;
    private volatile boolean overdue;

    private Job(String modelId) {
      this.modelId = modelId;
    }

    int size() {
      return tools.size();
    }

    /** Does the work on this thread, and returns how it failed, if it did. */
    @Nullable Fallback run(Consumer<List<AnalyzedTool>> work) {
      try {
        work.accept(tools);
      } catch (SelectionException e) {
        failure = e.asFallback();
      } finally {
        release(this);
        done.countDown();
      }
      return failure;
    }

    /** Waits for the end. Once one selection has waited in vain, later ones do not. */
    void await(Deadline deadline) {
      if (overdue && deadline.isSet() && done.getCount() > 0) {
        throw notReady();
      }
      try {
        if (!done.await(deadline.remainingNanos(), TimeUnit.NANOSECONDS)) {
          overdue = true;
          throw new SelectionException(
              Fallback.Reason.TIMED_OUT, "the deadline passed during indexing");
        }
      } catch (InterruptedException e) {
        throw Guard.interrupted();
      }
      Fallback failed = failure;
      // Another thread's interruption is not this one's failure: the waiter claims the tools anew.
      if (failed != null && failed.reason() != Fallback.Reason.INTERRUPTED) {
        throw new SelectionException(failed);
      }
    }
  }
}
