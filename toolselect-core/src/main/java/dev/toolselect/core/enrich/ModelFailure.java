package dev.toolselect.core.enrich;

import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a failed call means. Frameworks wrap the exceptions of whichever SDK they run on, and core
 * depends on none, so those are recognised by their shape.
 *
 * @param retryAfter the wait that the service asked for, or zero
 * @param reason safe to show: services echo keys in their errors, so it quotes none
 */
record ModelFailure(Kind kind, Duration retryAfter, String reason) {
  enum Kind {
    RATE_LIMIT,
    /** Another try may work. */
    PASSING,
    /** This request will never work. */
    REFUSED,
    /** No request will work. */
    FATAL
  }

  private static final int MAX_CAUSES = 10;

  /** Spring AI 1 keeps the status only at the start of its message. */
  private static final Pattern STATUS_IN_TEXT = Pattern.compile("^(?:HTTP )?([45]\\d\\d) - ");

  /** How OpenAI, Azure and Gemini word the wait, for clients that drop the headers. */
  private static final Pattern WAIT_IN_TEXT =
      Pattern.compile(
          "(?i)(?:try again|retry) (?:in|after) (?:(\\d{1,4})h)?(?:(\\d{1,6})m(?!s))?(\\d{1,9}(?:\\.\\d+)?) ?(ms|s)");

  /** How services word a limit on money. Most give it a 429 too, but no wait helps. */
  private static final Pattern NO_FUNDS =
      Pattern.compile(
          "(?i)insufficient.(quota|balance|credit)|spend(ing)?.(limit|cap)|usage.limit|credit.balance"
              + "|credits are depleted|budget.{1,10}exceeded");

  /** Anthropic gives it a 400. Such an error may quote the prompt, so whole phrases must match. */
  private static final Pattern NO_FUNDS_AS_REFUSAL =
      Pattern.compile("(?i)API usage limits|credit balance is too low|budget has been exceeded");

  static ModelFailure of(Throwable thrown) {
    List<Throwable> causes =
        Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES).toList();
    Duration wait =
        causes.stream()
            .flatMap(cause -> waitAskedBy(cause).stream())
            .findFirst()
            .or(() -> causes.stream().flatMap(cause -> waitInText(cause).stream()).findFirst())
            .orElse(Duration.ZERO);
    String root = causes.get(causes.size() - 1).getClass().getName();
    ModelFailure failure =
        causes.stream()
            .flatMap(cause -> status(cause).stream())
            .findFirst()
            .map(status -> ofStatus(status, wait))
            .orElseGet(() -> new ModelFailure(Kind.PASSING, wait, "the call failed with " + root));
    return causes.stream().anyMatch(failure::isUsedUp)
        ? new ModelFailure(
            Kind.FATAL, wait, "the account's credit, spending cap or quota is used up")
        : failure;
  }

  private boolean isUsedUp(Throwable cause) {
    String said =
        cause.getMessage() + " " + ask(cause, "code").orElse("") + ask(cause, "type").orElse("");
    return (kind == Kind.REFUSED ? NO_FUNDS_AS_REFUSAL : NO_FUNDS).matcher(said).find()
        || (kind == Kind.RATE_LIMIT && retryAfter.isZero() && said.contains(" per day"));
  }

  private static ModelFailure ofStatus(int status, Duration wait) {
    Kind kind =
        switch (status) {
          case 429 -> Kind.RATE_LIMIT;
          case 401, 402, 403, 404 -> Kind.FATAL;
          case 408, 409 -> Kind.PASSING;
          default -> status >= 500 ? Kind.PASSING : Kind.REFUSED;
        };
    String meaning =
        switch (status) {
          case 401 -> "the key was refused";
          case 402 -> "the account has no credit";
          case 403 -> "the key may not use this model";
          case 404 -> "there is no such model or path; check the model's name and the URL";
          case 429 -> "the rate limit is reached";
          default -> kind == Kind.PASSING ? "the service has a fault" : "the request was refused";
        };
    return new ModelFailure(kind, wait, "HTTP " + status + ", " + meaning);
  }

  private static Optional<Integer> status(Throwable cause) {
    // Google's SDK calls it the code.
    if (ask(cause, "statusCode").or(() -> ask(cause, "code")).orElse("") instanceof Integer status
        && status >= 400
        && status < 600) {
      return Optional.of(status);
    }
    Matcher text = STATUS_IN_TEXT.matcher(String.valueOf(cause.getMessage()));
    return text.find() ? Optional.of(Integer.valueOf(text.group(1))) : Optional.empty();
  }

  private static Optional<Duration> waitAskedBy(Throwable cause) {
    if (cause instanceof ModelCallException told) {
      return Optional.of(told.retryAfter()).filter(wait -> wait.compareTo(Duration.ZERO) > 0);
    }
    return header(cause, "retry-after-ms")
        .flatMap(value -> amount(value, 1))
        .or(() -> header(cause, "retry-after").flatMap(v -> amount(v, 1_000).or(() -> until(v))));
  }

  private static Optional<Duration> waitInText(Throwable cause) {
    Matcher text = WAIT_IN_TEXT.matcher(String.valueOf(cause.getMessage()));
    if (!text.find()) {
      return Optional.empty();
    }
    long minutes =
        60 * Long.parseLong(Objects.requireNonNullElse(text.group(1), "0"))
            + Long.parseLong(Objects.requireNonNullElse(text.group(2), "0"));
    return amount(text.group(3), text.group(4).length() == 2 ? 1 : 1_000)
        .map(rest -> rest.plusMinutes(minutes));
  }

  private static Optional<Duration> amount(String number, int unitMillis) {
    return number.matches("\\d{1,9}(\\.\\d+)?")
        ? Optional.of(Duration.ofMillis((long) Math.ceil(Double.parseDouble(number) * unitMillis)))
        : Optional.empty();
  }

  private static Optional<Duration> until(String date) {
    try {
      Instant end = ZonedDateTime.parse(date, DateTimeFormatter.RFC_1123_DATE_TIME).toInstant();
      return Optional.of(Duration.between(Instant.now(), end)).filter(wait -> !wait.isNegative());
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  private static Optional<String> header(Throwable cause, String name) {
    Object values = ask(cause, "headers").flatMap(all -> ask(all, "values", name)).orElse("");
    return values instanceof List<?> list && !list.isEmpty()
        ? Optional.of(String.valueOf(list.get(0)).strip())
        : Optional.empty();
  }

  /** Calls a public accessor, if the object has it. */
  private static Optional<Object> ask(Object target, String accessor, String... arguments) {
    Class<?>[] types = Stream.of(arguments).map(Object::getClass).toArray(Class<?>[]::new);
    try {
      return Optional.ofNullable(
          target.getClass().getMethod(accessor, types).invoke(target, (Object[]) arguments));
    } catch (ReflectiveOperationException e) {
      return Optional.empty();
    }
  }
}
