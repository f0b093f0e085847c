package dev.toolselect.testfixtures;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Stands between a selector and a ranker, and notes what the ranker does in its latest call. */
final class RecordingRanker implements Ranker {
  private final Ranker subject;
  private final Duration pause;

  /** The array that the ranker returned. */
  volatile float @Nullable [] returned;

  /** The scores as they were on return, by tool name. */
  volatile Map<String, Float> scores = Map.of();

  /** What the context threw at the ranker. */
  volatile @Nullable Throwable thrownByContext;

  /** What the ranker threw. */
  volatile @Nullable Throwable thrownByRanker;

  /** Its contexts wait before each answer, to make racing calls overlap. */
  RecordingRanker(Ranker subject, Duration pause) {
    this.subject = subject;
    this.pause = pause;
  }

  @Override
  public float[] score(RankingContext context) {
    AtomicReference<@Nullable Thread> owner = new AtomicReference<>(Thread.currentThread());
    try {
      float[] result = subject.score(watched(context, owner));
      Map<String, Float> byName = new HashMap<>();
      for (int i = 0; result != null && i < Math.min(result.length, context.tools().size()); i++) {
        byName.put(context.tools().get(i).name(), result[i]);
      }
      returned = result;
      scores = byName;
      return result;
    } catch (RuntimeException e) {
      thrownByRanker = e;
      throw e;
    } finally {
      owner.set(null);
    }
  }

  /** A proxy, because the interface may gain methods. */
  private RankingContext watched(RankingContext context, AtomicReference<@Nullable Thread> owner) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (!Thread.currentThread().equals(owner.get())) {
            throw new IllegalStateException(
                "a context is valid only during its call and on its thread, but "
                    + method.getName()
                    + " was called outside them");
          }
          LockSupport.parkNanos(pause.toNanos());
          try {
            return method.invoke(context, arguments);
          } catch (InvocationTargetException e) {
            Throwable thrown = Objects.requireNonNullElse(e.getCause(), e);
            thrownByContext = thrown;
            throw thrown;
          }
        };
    Class<?>[] types = {RankingContext.class};
    return (RankingContext)
        Proxy.newProxyInstance(RankingContext.class.getClassLoader(), types, handler);
  }
}
