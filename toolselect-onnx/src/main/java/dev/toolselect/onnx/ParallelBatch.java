package dev.toolselect.onnx;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * Embeds a list of texts on the calling thread and on as many more as are spare.
 *
 * <p>Starting a thread costs a small part of one model run, so there is no pool: no thread is ever
 * idle, and none outlives the call.
 */
final class ParallelBatch {
  private final List<String> texts;
  private final Function<String, float[]> embed;
  private final Semaphore spareThreads;
  private final float[][] vectors;
  private final AtomicInteger next = new AtomicInteger();
  private final List<BackgroundTask<?>> workers = new ArrayList<>();

  private ParallelBatch(
      List<String> texts, Function<String, float[]> embed, Semaphore spareThreads) {
    this.texts = texts;
    this.embed = embed;
    this.spareThreads = spareThreads;
    this.vectors = new float[texts.size()][];
  }

  /** Batches that run at the same time share {@code spareThreads}. */
  static List<float[]> embed(
      List<String> texts, Function<String, float[]> embed, Semaphore spareThreads) {
    return new ParallelBatch(texts, embed, spareThreads).run();
  }

  private List<float[]> run() {
    try {
      do {
        if (Thread.currentThread().isInterrupted()) {
          throw new CancellationException("Embedding was interrupted");
        }
        startSpareThreads();
      } while (embedNext());
    } finally {
      stop();
      // Each has at most one text left, so this is short.
      workers.forEach(BackgroundTask::awaitEnd);
    }
    workers.forEach(BackgroundTask::await);
    return Arrays.asList(vectors);
  }

  // Asked before each text, to take over the threads of a batch that has ended meanwhile.
  private void startSpareThreads() {
    while (workers.size() < texts.size() - next.get() - 1 && spareThreads.tryAcquire()) {
      try {
        workers.add(BackgroundTask.start(this::work));
      } catch (OutOfMemoryError noThread) {
        spareThreads.release();
        throw noThread;
      }
    }
  }

  private ParallelBatch work() {
    try {
      while (embedNext()) {}
      return this;
    } finally {
      stop();
      spareThreads.release();
    }
  }

  private boolean embedNext() {
    int index = next.getAndIncrement();
    if (index >= texts.size()) {
      return false;
    }
    vectors[index] = embed.apply(texts.get(index));
    return true;
  }

  /** Leaves no text to take. After a failure, this keeps the other threads from starting more. */
  private void stop() {
    next.set(texts.size());
  }
}
