package dev.toolselect.mcp.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.gateway.HttpSessions.Session;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class HttpSessionsTest {
  private long seconds;

  @Test
  void atTheLimitTheSessionThatIsLongestIdleForOverAMinuteMakesRoom() throws RefusedException {
    GatewaySettings settings =
        new GatewaySettings(
            McpCatalog.builder().build(),
            ToolSelectors.builder().build(),
            false,
            0,
            1,
            false,
            Set.of(),
            null,
            Integer.MAX_VALUE);
    Duration hour = Duration.ofHours(1);
    HttpSettings options =
        new HttpSettings("127.0.0.1", 0, null, Set.of(), Set.of(), 1, 3, hour, hour);
    try (GatewayRuntime service = new GatewayRuntime(settings);
        HttpSessions sessions =
            new HttpSessions(service, options, () -> TimeUnit.SECONDS.toNanos(seconds))) {
      Session busy = sessions.open();
      Session later = sessions.open();
      Session earlier = sessions.open();
      sessions.release(earlier);
      seconds = 10;
      sessions.release(later);

      seconds = 60;
      assertRefused(sessions::open, 503);

      seconds = 100;
      sessions.open();
      assertRefused(() -> sessions.hold(earlier.id), 404);
      sessions.release(sessions.hold(later.id));
      assertRefused(() -> sessions.enter(true), 503);

      seconds = 200;
      sessions.enter(true);
      assertRefused(() -> sessions.hold(later.id), 404);
      assertRefused(sessions::open, 503);
      assertThat(sessions.hold(busy.id)).isSameAs(busy);
    }
  }

  private static void assertRefused(ThrowingCallable attempt, int status) {
    assertThatThrownBy(attempt)
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.status).isEqualTo(status));
  }
}
