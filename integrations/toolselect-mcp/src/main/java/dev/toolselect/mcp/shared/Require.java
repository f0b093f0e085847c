package dev.toolselect.mcp.shared;

import java.time.Duration;
import java.util.Objects;

/** Checks the arguments of public methods. Each returns its value, or throws and names it. */
public final class Require {
  private Require() {}

  public static <T> T present(T value, String name) {
    return Objects.requireNonNull(value, name + " must not be null");
  }

  public static int inRange(int value, int least, int most, String name) {
    String rule = most == Integer.MAX_VALUE ? least + " or more" : least + " to " + most;
    return check(value >= least && value <= most, value, name + " must be " + rule);
  }

  public static Duration positive(Duration value, String name) {
    boolean positive = present(value, name).compareTo(Duration.ZERO) > 0;
    return check(positive, value, name + " must be more than zero");
  }

  public static Duration notNegative(Duration value, String name) {
    return check(!present(value, name).isNegative(), value, name + " must not be negative");
  }

  private static <T> T check(boolean holds, T value, String rule) {
    if (!holds) {
      throw new IllegalArgumentException(rule + ", but is " + value);
    }
    return value;
  }

  public static String token(String token) {
    if (!present(token, "token").matches("[!-~]+")) {
      throw new IllegalArgumentException(
          "the bearer token must be one or more visible ASCII characters, with no spaces or line ends");
    }
    return token;
  }
}
