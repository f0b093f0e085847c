package dev.toolselect.core.rank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.toolselect.core.index.Indexer.Query;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class UsageStatsTest {
  private final UsageStats usage = new UsageStats(100);

  private void served(String tool, String model, float... query) {
    usage.add(new UsageReport(tool, true, new Query(model, query), List.of(), 0, false, true));
  }

  @Test
  void troubleHalvesEveryHour() {
    usage.add(new UsageReport("a", false, null, List.of(), 0, false, true));
    usage.add(new UsageReport("a", false, null, List.of(), 0, false, true));
    ToolStats failing = usage.tools.get("a");
    assertThat(failing.troubleAt(0)).isEqualTo(0.4375f);
    assertThat(failing.troubleAt(Duration.ofHours(2).toMillis())).isEqualTo(0.4375f / 4);
  }

  @Test
  void aNewModelDropsTheVectorsAndKeepsTheCounts() {
    served("a", "old", 1, 0);
    served("b", "new", 0, 1);
    assertThat(usage.tools.get("a").queries()).isNull();
    assertThat(usage.tools.get("a").calls()).isEqualTo(1);
    assertThat(usage.background.queries().sum()).containsExactly(0, 1);
  }

  @Test
  void oldQueriesFadeAndCompanionsAreFew() {
    for (int i = 0; i < 1_000; i++) {
      served("a", "m", i < 500 ? 1 : 0, i < 500 ? 0 : 1);
      usage.add(new UsageReport("a", true, null, List.of("often", "once" + i), 0, false, true));
    }
    ToolStats a = usage.tools.get("a");
    assertThat(a.queries().sum()).containsExactly(new float[] {0, 30}, within(0.01f));
    assertThat(a.companions()).hasSize(32).containsEntry("often", 1_000f);
  }
}
