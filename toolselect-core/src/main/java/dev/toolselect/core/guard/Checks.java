package dev.toolselect.core.guard;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Checks the arguments of public methods. Each message names the parameter and the rule. */
public final class Checks {
  private Checks() {}

  public static <T> T present(T value, String name) {
    return Objects.requireNonNull(value, () -> name + " must not be null");
  }

  public static int atLeast(int least, int value, String name) {
    return inRange(value, least, Integer.MAX_VALUE, name);
  }

  public static int inRange(int value, int least, int most, String name) {
    String rule = most == Integer.MAX_VALUE ? least + " or more" : "from " + least + " to " + most;
    return check(value >= least && value <= most, value, name + " must be " + rule);
  }

  public static double inRange(double value, int least, int most, String name) {
    return check(
        value >= least && value <= most, value, name + " must be from " + least + " to " + most);
  }

  public static Duration positive(Duration value, String name) {
    return check(
        present(value, name).compareTo(Duration.ZERO) > 0, value, name + " must be more than zero");
  }

  public static Duration notNegative(Duration value, String name) {
    return check(!present(value, name).isNegative(), value, name + " must not be negative");
  }

  public static String notBlank(String value, String name) {
    if (present(value, name).isBlank()) {
      throw new IllegalArgumentException(name + " must not be blank, but is \"" + value + '"');
    }
    return value;
  }

  public static List<String> notBlank(String[] values, String name) {
    return Stream.of(present(values, name)).map(value -> notBlank(value, name)).toList();
  }

  /** Checks a bearer token, and never quotes it. */
  public static String token(String token) {
    if (!present(token, "token").matches("[!-~]+")) {
      throw new IllegalArgumentException(
          "the bearer token must be one or more visible ASCII characters, with no spaces or line ends");
    }
    return token;
  }

  private static <T> T check(boolean holds, T value, String rule) {
    if (!holds) {
      throw new IllegalArgumentException(rule + ", but is " + value);
    }
    return value;
  }
}
