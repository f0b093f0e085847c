package dev.toolselect.mcp.connection;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.Level;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

class ChildLogTest {
  @Test
  void linesAreNamedCleanedLimitedAndOnlyForDebugging() {
    BlockingQueue<SubstituteLoggingEvent> events = new LinkedBlockingQueue<>();
    ChildLog log =
        new ChildLog(
            "files", new EventRecordingLogger(new SubstituteLogger("test", events, false), events));

    log.accept("\u001b[31mred\u001b[0m\u0007\u202e\tü {}");
    IntStream.range(0, 100_000).forEach(i -> log.accept("flood"));

    assertThat(events.element().getArgumentArray()).containsExactly("\"files\"", "red ü {}");
    assertThat(events)
        .hasSizeBetween(100, 10_000)
        .allMatch(event -> event.getLevel() == Level.DEBUG);
  }
}
