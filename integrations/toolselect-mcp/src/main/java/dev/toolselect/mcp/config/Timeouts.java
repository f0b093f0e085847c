package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.ConfigSection.quote;

import dev.toolselect.mcp.ServerConfig;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a server's durations. */
final class Timeouts {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|m|h)");
  private static final Map<String, Integer> MILLIS =
      Map.of("ms", 1, "s", 1_000, "m", 60_000, "h", 3_600_000);

  /** Far enough to mean never, and near enough to count in nanoseconds. */
  private static final Duration LONGEST = Duration.ofDays(365);

  /** Roo Code, which counts "timeout" in seconds, takes no more than this. */
  private static final int MOST_SECONDS = 3_600;

  /** Claude Code, which counts it in milliseconds, takes no less than this. */
  private static final int FEWEST_MILLIS = 1_000;

  private Timeouts() {}

  /** Validates the durations now, and returns an action that applies them to a builder. */
  static Consumer<ServerConfig.Builder> read(ConfigSection server, Consumer<String> warn) {
    Optional<Duration> start =
        positive(server, "startTimeout")
            .or(() -> inUnit(server, "startup_timeout_sec", 1_000))
            .or(() -> inUnit(server, "startup_timeout_ms", 1));
    Optional<Duration> call =
        positive(server, "callTimeout")
            .or(() -> inUnit(server, "tool_timeout_sec", 1_000))
            .or(() -> foreign(server, warn));
    Optional<Duration> idle = duration(server, "idleTimeout");
    Optional<Duration> poll = positive(server, "pollInterval");
    Optional<Duration> ping = positive(server, "pingInterval");
    return builder -> {
      ping.ifPresent(builder::pingInterval);
      start.ifPresent(builder::startTimeout);
      call.ifPresent(builder::callTimeout);
      idle.ifPresent(builder::idleTimeout);
      poll.ifPresent(builder::pollInterval);
    };
  }

  /** Reads other clients' "timeout", which has no unit. An ambiguous number is taken as seconds. */
  private static Optional<Duration> foreign(ConfigSection server, Consumer<String> warn) {
    String text = server.text("timeout").orElse("0");
    if (!text.matches("-?\\d{1,18}(\\.\\d{1,9})?")) {
      return positive(server, "timeout");
    }
    double number = Double.parseDouble(text);
    if (number >= FEWEST_MILLIS && number <= MOST_SECONDS) {
      String doubt =
          "\"timeout\" could be seconds or milliseconds, and is taken as seconds;"
              + " add \"callTimeout\" with a unit, such as \"30s\"";
      warn.accept(server.placed(doubt));
    }
    long millis = (long) (number <= MOST_SECONDS ? number * 1_000 : number);
    return millis > 0 ? Optional.of(bounded(millis)) : Optional.empty();
  }

  /** Codex has the unit in the key. */
  private static Optional<Duration> inUnit(ConfigSection server, String key, int millis) {
    Optional<String> text = server.text(key);
    if (text.filter(number -> !number.matches("\\d{1,12}(\\.\\d{1,9})?")).isPresent()) {
      throw server.error(quote(key) + " must be a number");
    }
    return text.map(number -> bounded((long) (Double.parseDouble(number) * millis)))
        .filter(duration -> !duration.isZero());
  }

  static Optional<Duration> positive(ConfigSection server, String key) {
    Optional<Duration> duration = duration(server, key);
    if (duration.filter(Duration::isZero).isPresent()) {
      throw server.error(quote(key) + " must be at least 1ms");
    }
    return duration;
  }

  private static Optional<Duration> duration(ConfigSection server, String key) {
    return server.text(key).map(text -> parse(server, key, text.strip()));
  }

  private static Duration parse(ConfigSection server, String key, String text) {
    Matcher parts = DURATION.matcher(text.equals("0") ? "0s" : text);
    if (!parts.matches()) {
      throw server.error(quote(key) + " must be a number with ms, s, m or h, such as \"30s\"");
    }
    BigDecimal unit = BigDecimal.valueOf(MILLIS.getOrDefault(parts.group(2), 1));
    return bounded(new BigDecimal(parts.group(1)).multiply(unit).longValue());
  }

  private static Duration bounded(long millis) {
    return Duration.ofMillis(Math.min(millis, LONGEST.toMillis()));
  }
}
