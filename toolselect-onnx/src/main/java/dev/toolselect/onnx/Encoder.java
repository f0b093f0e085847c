package dev.toolselect.onnx;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import java.nio.FloatBuffer;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * A loaded model: token ids in, token vectors out, from any number of threads at once.
 *
 * <p>A run takes one text and stays on the calling thread. A quantised model takes its ranges from
 * the whole batch, so in a batch a text's vector would depend on its neighbours.
 */
final class Encoder implements AutoCloseable {
  /** Opens a session on a model's file or bytes. */
  interface Source {
    OrtSession open(OrtEnvironment environment, OrtSession.SessionOptions options)
        throws OrtException;
  }

  private final OrtEnvironment environment;
  private final OrtSession session;
  final ModelSignature signature;
  private final Queue<InputBuffers> idleBuffers = new ConcurrentLinkedQueue<>();

  // Runs share the read lock. Freeing the session under one of them would crash the JVM.
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private volatile boolean closed;
  private boolean freed;

  private Encoder(OrtEnvironment environment, OrtSession session, ModelSignature signature) {
    this.environment = environment;
    this.session = session;
    this.signature = signature;
  }

  /** Returns the process's one environment, loading the native library on first use. */
  static OrtEnvironment environment() {
    try {
      OrtEnvironment environment = OrtEnvironment.getEnvironment();
      environment.setTelemetry(false);
      return environment;
    } catch (OrtException | LinkageError e) {
      throw new IllegalStateException(
          "ONNX Runtime cannot start on %s %s. It unpacks its native library into java.io.tmpdir"
                  .formatted(System.getProperty("os.name"), System.getProperty("os.arch"))
              + ", which must be writable and allow execution, and on Linux it needs glibc: "
              + (e.getCause() == null ? e : e.getCause()),
          e);
    }
  }

  /** Throws {@link IllegalArgumentException} with a reason if the model is of no use. */
  static Encoder open(Source source) {
    OrtEnvironment environment = environment();
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      // With one thread there is no pool to wake or to spin; cores are spent across texts instead.
      options.setIntraOpNumThreads(1);
      options.setInterOpNumThreads(1);
      // The arena has one lock, on which concurrent runs queue, and it never gives memory back.
      options.setCPUArenaAllocator(false);
      // A known batch size lets the optimiser fold the graph's shape arithmetic away.
      options.setSymbolicDimensionValue("batch_size", 1);
      // Failures arrive as exceptions, and need not be on the application's stderr as well.
      options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
      OrtSession session = source.open(environment, options);
      try {
        return new Encoder(environment, session, ModelSignature.of(session));
      } catch (OrtException | RuntimeException e) {
        session.close();
        throw e;
      }
    } catch (OrtException e) {
      throw new IllegalArgumentException("ONNX Runtime cannot load it: " + e.getMessage(), e);
    }
  }

  TokenVectors run(long[] ids, String output) {
    checkOpen();
    lock.readLock().lock();
    try {
      checkOpen();
      return runLocked(ids, output);
    } catch (OrtException e) {
      throw new IllegalStateException(
          "The model failed on " + ids.length + " tokens: " + e.getMessage(), e);
    } finally {
      lock.readLock().unlock();
    }
  }

  private TokenVectors runLocked(long[] ids, String output) throws OrtException {
    InputBuffers idle = idleBuffers.poll();
    InputBuffers buffers = idle == null ? new InputBuffers(signature.inputs()) : idle;
    try (OrtSession.Result result = session.run(buffers.fill(environment, ids), Set.of(output))) {
      if (result.get(0) instanceof OnnxTensor tensor) {
        long[] shape = tensor.getInfo().getShape();
        FloatBuffer values = tensor.getFloatBuffer();
        boolean perToken = shape.length == 3 && shape[1] == ids.length;
        if (values != null && values.hasRemaining() && (perToken || shape.length == 2)) {
          return new TokenVectors(toArray(values), (int) shape[shape.length - 1]);
        }
      }
      throw new IllegalStateException(
          "The model's output %s must be float vectors, but is %s"
              .formatted(output, result.get(0).getInfo()));
    } finally {
      buffers.release();
      idleBuffers.add(buffers);
    }
  }

  /** ONNX Runtime copies single precision to the heap, but widens half precision off it. */
  private static float[] toArray(FloatBuffer values) {
    if (values.hasArray()) {
      return values.array();
    }
    float[] copy = new float[values.remaining()];
    values.get(copy);
    return copy;
  }

  void checkOpen() {
    if (closed) {
      throw new IllegalStateException("The embedding provider is closed");
    }
  }

  /** Refuses new runs, waits for those under way, and frees the model. */
  @Override
  public void close() {
    closed = true;
    lock.writeLock().lock();
    try {
      if (!freed) {
        freed = true;
        idleBuffers.clear();
        session.close();
      }
    } catch (OrtException e) {
      throw new IllegalStateException("ONNX Runtime failed to free the model", e);
    } finally {
      lock.writeLock().unlock();
    }
  }
}
