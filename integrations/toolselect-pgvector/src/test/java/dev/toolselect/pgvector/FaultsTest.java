package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import dev.toolselect.testservers.PgvectorServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Selections go on while the provider and the database fail, alone and together. */
@Tag("soak")
@Timeout(600)
class FaultsTest {
  private static final int ROUNDS = "long".equals(System.getProperty("toolselect.soak")) ? 10 : 1;
  private static final Duration DEADLINE = Duration.ofMillis(300);

  /** Room for a loaded machine. A call that waited for the hung provider would never return. */
  private static final Duration SLACK = Duration.ofSeconds(4);

  private final Provider provider = new Provider();
  private final List<ToolDefinition> tools = new ArrayList<>(TicketingCatalog.tools());

  @ParameterizedTest(name = "searchInStore={0}")
  @ValueSource(booleans = {false, true})
  void noCallThrowsOrOverrunsAndRankingComesBack(boolean searchInStore) throws Exception {
    try (PgvectorServer server = PgvectorServer.start();
        HikariDataSource pool = new Postgres(server.url()).pool()) {
      pool.setConnectionTimeout(1_000);
      ToolSelectors.Builder builder =
          ToolSelectors.builder().embeddingProvider(provider).store(PgVectorStore.of(pool));
      builder.build().index().sync(tools);
      ManagedToolSelector selector =
          builder.searchInStore(searchInStore).cachedQueries(0).deadline(DEADLINE).build();

      Traffic traffic = new Traffic(selector, List.copyOf(tools));
      try (traffic) {
        traffic.awaitAll(true);
        for (int round = 0; round < ROUNDS; round++) {
          loseTheDatabase(server, selector, traffic);
          loseTheProvider(selector, traffic);
          loseBoth(server, selector, traffic);
        }
      } finally {
        provider.recover();
      }

      Duration slowest = Duration.ofNanos(traffic.slowestNanos.get());
      System.out.printf(
          "searchInStore=%s: the slowest of %s calls took %s ms, with a deadline of %s ms%n",
          searchInStore, traffic.calls, slowest.toMillis(), DEADLINE.toMillis());
      assertThat(traffic.faults).isEmpty();
      assertThat(slowest).isLessThan(DEADLINE.plus(SLACK));
      assertThat(builder.build().index().sync(tools).reused()).isEqualTo(tools.size());
    }
  }

  private void loseTheDatabase(PgvectorServer server, ManagedToolSelector selector, Traffic traffic)
      throws Exception {
    server.kill();
    addTool(traffic, "water_plants", "Water the plants in the greenhouse.");
    traffic.awaitAll(true);
    assertRegenerationFails(selector);
    server.restart();
    regenerate(selector, traffic);
  }

  private void loseTheProvider(ManagedToolSelector selector, Traffic traffic) {
    provider.failing = true;
    traffic.awaitAll(false);
    assertRegenerationFails(selector);
    provider.recover();
    traffic.awaitAll(true);
  }

  private void loseBoth(PgvectorServer server, ManagedToolSelector selector, Traffic traffic)
      throws Exception {
    provider.gate = new CompletableFuture<>();
    traffic.awaitAll(false);
    server.kill();
    addTool(traffic, "tune_piano", "Book someone to tune the piano.");
    traffic.awaitAll(false);
    server.restart();
    provider.recover();
    traffic.awaitAll(true);
    regenerate(selector, traffic);
  }

  private void addTool(Traffic traffic, String name, String description) {
    tools.add(ToolDefinition.builder(name + "_" + tools.size()).description(description).build());
    traffic.offer(List.copyOf(tools));
  }

  private void assertRegenerationFails(ManagedToolSelector selector) {
    assertThatThrownBy(() -> selector.index().regenerate(tools))
        .isInstanceOf(SelectionException.class);
  }

  /** It is refused until the selector next probes the store. */
  private void regenerate(ManagedToolSelector selector, Traffic traffic) {
    traffic.eventually(
        "regeneration",
        () -> {
          try {
            return selector.index().regenerate(tools).embedded() == tools.size();
          } catch (SelectionException e) {
            return false;
          }
        });
    traffic.awaitAll(true);
  }

  /** Fails, or hangs without heeding interruption, as a socket read does. */
  private static final class Provider implements EmbeddingProvider {
    private final EmbeddingProvider working = StubProviders.deterministic();
    volatile boolean failing;
    volatile CompletableFuture<Boolean> gate = CompletableFuture.completedFuture(true);

    void recover() {
      failing = false;
      gate.complete(true);
    }

    @Override
    public float[] embed(String text) {
      gate.join();
      if (failing) {
        throw new IllegalStateException("the provider is down");
      }
      return working.embed(text);
    }

    @Override
    public int dimensions() {
      return working.dimensions();
    }

    @Override
    public String modelId() {
      return working.modelId();
    }
  }
}
