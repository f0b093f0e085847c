package dev.toolselect.micrometer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.FirstCall;
import dev.toolselect.core.ToolSelectors;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SelectionObservationsTest {
  @Test
  void anObservationHasTheConversationAndTheToolsAndNoWordsOfTheUsers() {
    List<Observation.Context> stopped = new ArrayList<>();
    ObservationRegistry registry = ObservationRegistry.create();
    registry
        .observationConfig()
        .observationHandler(
            new io.micrometer.observation.ObservationHandler<Observation.Context>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return true;
              }

              @Override
              public void onStop(Observation.Context context) {
                stopped.add(context);
              }
            });

    ToolSelectors.builder()
        .topK(1)
        .tracer(SelectionObservations.of(registry))
        .build()
        .select(
            SelectionRequest.builder("refund Zoe").conversation("c1").build(),
            List.of(
                ToolDefinition.builder("refund").build(), ToolDefinition.builder("email").build()));

    assertThat(stopped)
        .singleElement()
        .asString()
        .contains(
            "toolselect.select", "gen_ai.conversation.id='c1'", "offered='2'", "refund:ranked")
        .doesNotContain("Zoe");
  }

  @Test
  void theRecallIsTheShareOfRunsWithNoMiss() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    SelectionMetrics metrics = SelectionMetrics.of(registry);

    for (int run = 0; run < 4; run++) {
      metrics.called(new FirstCall("", "a", true, true, false));
    }
    metrics.called(new FirstCall("", "b", false, false, true));
    metrics.called(new FirstCall("", "c", false, false, false));

    assertThat(registry.get("toolselect.recall").gauge().value()).isBetween(0.74, 0.76);
    assertThat(registry.get("toolselect.calls").tag("sent", "false").counter().count())
        .isEqualTo(2);
  }
}
