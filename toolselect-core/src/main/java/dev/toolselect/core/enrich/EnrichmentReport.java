package dev.toolselect.core.enrich;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a run did, by tool name. Immutable, and safe to log. */
public final class EnrichmentReport {
  private final List<String> written;
  private final List<String> remaining;
  private final Map<String, String> failures;
  private final Map<String, String> warnings;
  private final @Nullable String stopped;

  EnrichmentReport(
      Collection<String> written,
      Collection<String> remaining,
      Map<String, String> failures,
      Map<String, String> warnings,
      @Nullable String stopped) {
    this.written = List.copyOf(written);
    this.remaining = List.copyOf(remaining);
    this.failures = Collections.unmodifiableMap(new TreeMap<>(failures));
    this.warnings = Collections.unmodifiableMap(new TreeMap<>(warnings));
    this.stopped = stopped;
  }

  /** Returns the tools whose answers are in the file. */
  public List<String> written() {
    return written;
  }

  /** Returns the tools that failed or were not reached. The next run asks about them. */
  public List<String> remaining() {
    return remaining;
  }

  /** Returns why each tool that failed did so. Its entry is as it was. */
  public Map<String, String> failures() {
    return failures;
  }

  /**
   * Returns what was left out of an answer, such as an invented tool name, or why a tool was not
   * asked about.
   */
  public Map<String, String> warnings() {
    return warnings;
  }

  /** Returns why the run ended early, such as a key that was refused. */
  public Optional<String> stopped() {
    return Optional.ofNullable(stopped);
  }

  @Override
  public String toString() {
    return "EnrichmentReport[%s written, %s remaining, failures=%s%s]"
        .formatted(
            written.size(), remaining.size(), failures, stopped == null ? "" : ", " + stopped);
  }
}
