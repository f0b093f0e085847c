package dev.toolselect.core.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.toolselect.api.Fallback.Reason;
import dev.toolselect.api.SelectionException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class GuardTest {
  private final Guard guard = Guard.ofCode("the plug-in", Reason.RANKER_FAILED);

  @Test
  void callsOnADaemonWithTheCallersClassLoaderAndNoneOfItsThreadLocals() {
    InheritableThreadLocal<String> user = new InheritableThreadLocal<>();
    user.set("alice");
    assertThat(guard.callHere(Thread::currentThread)).isSameAs(Thread.currentThread());
    assertThat(guard.call(() -> Thread.currentThread().isDaemon(), Deadline.NONE)).isTrue();
    assertThat(guard.call(() -> Thread.currentThread().getContextClassLoader(), Deadline.NONE))
        .isSameAs(Thread.currentThread().getContextClassLoader());
    assertThat(guard.call(user::get, Deadline.NONE)).isNull();
  }

  @Test
  void namesWhatWasThrownByItsClassAlone() {
    Error thrown = new UnsatisfiedLinkError("secret");
    Supplier<Object> task =
        () -> {
          throw thrown;
        };
    for (SelectionException e :
        List.of(
            failure(() -> guard.callHere(task)), failure(() -> guard.call(task, Deadline.NONE)))) {
      assertThat(e).hasMessage("the plug-in threw java.lang.UnsatisfiedLinkError").hasCause(thrown);
      assertThat(e.reason()).isEqualTo(Reason.RANKER_FAILED);
    }
  }

  @Test
  void aFailureFromFurtherDownKeepsItsReason() {
    SelectionException inner = new SelectionException(Reason.EMPTY_INDEX, "empty");
    assertThat(
            failure(
                () ->
                    guard.call(
                        () -> {
                          throw inner;
                        },
                        Deadline.NONE)))
        .isSameAs(inner);
  }

  @Test
  void pastTheDeadlineNothingIsCalled() {
    AtomicBoolean called = new AtomicBoolean();
    Deadline passed = Deadline.after(Duration.ZERO);
    assertThat(failure(() -> guard.call(() -> called.getAndSet(true), passed)).reason())
        .isEqualTo(Reason.TIMED_OUT);
    assertThat(called).isFalse();
  }

  @Test
  void anInterruptReachesTheCallAndStaysSet() throws InterruptedException {
    Thread caller = Thread.currentThread();
    CountDownLatch stopped = new CountDownLatch(1);
    Supplier<Object> task =
        () -> {
          caller.interrupt();
          try {
            return new CountDownLatch(1).await(1, TimeUnit.HOURS);
          } catch (InterruptedException e) {
            stopped.countDown();
            return false;
          }
        };
    SelectionException e = failure(() -> guard.call(task, Deadline.NONE));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(e.reason()).isEqualTo(Reason.INTERRUPTED);
    stopped.await();
  }

  @Test
  void callsThatNeverReturnTakeABoundedNumberOfThreads() throws InterruptedException {
    Semaphore stuck = new Semaphore(0);
    Supplier<Object> task =
        () -> {
          stuck.acquireUninterruptibly();
          return true;
        };
    String message = "";
    for (int i = 0; i < 2_000 && !message.contains("have not returned"); i++) {
      message = failure(() -> guard.call(task, Deadline.after(Duration.ofMillis(2)))).getMessage();
    }
    stuck.release(2_000);
    assertThat(message).isEqualTo("128 calls to the plug-in have not returned");
    while (failure(() -> guard.call(() -> true, Deadline.NONE)) != null) {
      Thread.sleep(1); // The places are freed as the calls return.
    }
  }

  @Test
  void aServiceIsGivenUpOnAfterItsPatience() {
    Guard service = Guard.ofService("the service", Reason.STORE_FAILED, Duration.ofMillis(20));
    Semaphore stuck = new Semaphore(0);
    SelectionException e =
        failure(
            () ->
                service.call(
                    () -> {
                      stuck.acquireUninterruptibly();
                      return true;
                    },
                    Deadline.NONE));
    stuck.release();
    assertThat(e).hasMessage("the service gave no answer in 20 ms");
    assertThat(e.reason()).isEqualTo(Reason.TIMED_OUT);
  }

  private static SelectionException failure(ThrowingCallable call) {
    return catchThrowableOfType(SelectionException.class, call);
  }
}
