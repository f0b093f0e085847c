package dev.toolselect.core.enrich;

import dev.toolselect.core.enrich.ExamplesAnswer.UnusableException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls a model for all threads of one run. When the service asks one to wait, all wait. */
final class PacedModel {
  /** There is no answer, and no further try for this request. */
  static final class NoAnswerException extends Exception {
    private static final long serialVersionUID = 1L;

    NoAnswerException(String reason) {
      super(reason);
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(PacedModel.class);

  private static final int MAX_FAULTS = 3;

  /** With doubling pauses, these span several of the one-minute windows that services count in. */
  private static final int MAX_RATE_LIMITS = 10;

  private static final int MAX_DOUBLINGS = 6;

  /** A longer wait is a daily limit, and better spent with the program ended. */
  private static final Duration MAX_WAIT = Duration.ofMinutes(10);

  private static final Duration NOTICEABLE = Duration.ofSeconds(5);

  private final LanguageModel model;
  private final Duration firstPause;
  private long resumeAt = System.nanoTime();
  private long answers;
  private @Nullable String stopped;

  PacedModel(LanguageModel model, Duration firstPause) {
    this.model = model;
    this.firstPause = firstPause;
  }

  String answer(String prompt) throws NoAnswerException, UnusableException, InterruptedException {
    int faults = 0;
    int rateLimits = 0;
    long answersSeen = -1;
    while (true) {
      long answersNow = awaitTurn();
      if (answersNow != answersSeen) {
        rateLimits = 0; // Others get through, so the limit does lift.
        answersSeen = answersNow;
      }
      ModelFailure failure;
      try {
        String answer = Objects.requireNonNullElse(model.answer(prompt), "");
        countAnswer();
        return answer;
      } catch (LanguageModel.CutOffException e) {
        countAnswer();
        throw new UnusableException(ExamplesAnswer.CUT_OFF);
      } catch (InterruptedException e) {
        throw e;
      } catch (Exception e) {
        failure = ModelFailure.of(e);
      }
      switch (failure.kind()) {
        case RATE_LIMIT -> {
          if (++rateLimits == MAX_RATE_LIMITS) {
            stop(failure.reason() + ", and did not lift in " + MAX_RATE_LIMITS + " tries");
          }
          pause(failure, rateLimits);
        }
        case PASSING -> {
          if (++faults == MAX_FAULTS) {
            throw new NoAnswerException(failure.reason());
          }
          pause(failure, faults);
        }
        case REFUSED -> throw new NoAnswerException(failure.reason());
        case FATAL -> stop(failure.reason());
      }
    }
  }

  /** Lets no further request start. The first reason stays. */
  synchronized void stop(String reason) {
    if (stopped == null) {
      stopped = reason;
    }
    notifyAll();
  }

  synchronized Optional<String> stopped() {
    return Optional.ofNullable(stopped);
  }

  private synchronized void countAnswer() {
    answers++;
  }

  /** Waits out any pause, and returns the number of answers so far. */
  private synchronized long awaitTurn() throws NoAnswerException, InterruptedException {
    while (stopped == null && resumeAt - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, resumeAt - System.nanoTime());
    }
    if (stopped != null) {
      throw new NoAnswerException(stopped);
    }
    return answers;
  }

  private synchronized void pause(ModelFailure failure, int tries) {
    Duration wait =
        failure.retryAfter().isZero()
            ? firstPause.multipliedBy(1L << Math.min(tries - 1, MAX_DOUBLINGS))
            : failure.retryAfter();
    if (wait.compareTo(MAX_WAIT) > 0) {
      stop(failure.reason() + "; the service asks to wait " + wait.toMinutes() + " minutes");
      return;
    }
    long longer = System.nanoTime() + wait.toNanos() - resumeAt;
    if (longer > 0 && stopped == null) {
      resumeAt += longer;
      if (wait.compareTo(NOTICEABLE) >= 0 && longer >= NOTICEABLE.toNanos()) {
        LOG.warn("Waiting {} s for the model: {}", wait.toSeconds(), failure.reason());
      }
    }
  }
}
