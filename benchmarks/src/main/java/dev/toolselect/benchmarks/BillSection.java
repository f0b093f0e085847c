package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;
import static dev.toolselect.benchmarks.MarkdownTable.percent;
import static dev.toolselect.core.eval.bill.BillReplay.BINDING_MODEL;
import static dev.toolselect.core.eval.bill.BillReplay.UNBOUND_MODEL;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.Prices;
import dev.toolselect.core.eval.bill.AnthropicRun;
import dev.toolselect.core.eval.bill.BillReplay;
import dev.toolselect.core.eval.bill.SimulatedProvider;
import dev.toolselect.core.eval.bill.Tally;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the recorded runs cost with each way of delivering tools, at a provider with a cache. */
final class BillSection {
  private static final Prices PRICES = Prices.create();

  /** The filter is told of one model, and the provider of the same or another. */
  private record Way(String name, @Nullable Mode mode, String filterModel, String model) {}

  private static final List<Way> WAYS =
      List.of(
          new Way("all tools", null, BINDING_MODEL, BINDING_MODEL),
          new Way("REMOVE", Mode.REMOVE, UNBOUND_MODEL, UNBOUND_MODEL),
          new Way("APPEND", Mode.APPEND, BINDING_MODEL, BINDING_MODEL),
          new Way("REMOVE forced on a binding model", Mode.REMOVE, UNBOUND_MODEL, BINDING_MODEL));

  private BillSection() {}

  static List<MarkdownTable> run(Data data, Recorder model) throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "The bill",
            "Every model call, with forAgents() and a warm cache. Cost is thousands of uncached"
                + " input tokens a run, with reads at 0.1 and writes at 1.25.",
            "Set and delivery",
            "Cost",
            "Percent of all tools",
            "Tools in view",
            "First calls in view",
            "Whole runs",
            "400s",
            "Thinking dropped");
    for (String set : Data.RUNS) {
      List<AnthropicRun> runs = runs(data, set);
      BillReplay replay = new BillReplay(data.toolsOfRuns(set), runs);
      ToolSelector selector = ToolSelectors.forAgents().embeddingProvider(model).build();
      double all = Double.NaN;
      for (Way way : WAYS) {
        Tally tally = replay(replay, selector, way);
        // A bill that lacks the rejected requests would look cheap.
        double cost =
            tally.rejected() > 0
                ? Double.NaN
                : tally.usage().cost(PRICES.cacheRead(), PRICES.cacheWrite());
        all = way.mode == null ? cost : all;
        table.row(
            set + ", " + way.name,
            number(cost / runs.size() / 1_000, 1),
            percent(cost / all),
            number(tally.meanTools(), 1),
            percent(tally.inViewShare()),
            percent(tally.wholeShare()),
            number(tally.rejected(), 0) + " of " + number(tally.requests(), 0),
            tally.thinkingDropped());
      }
    }
    return List.of(table);
  }

  private static Tally replay(BillReplay replay, ToolSelector selector, Way way)
      throws IOException {
    try (LoopbackProvider provider =
        new LoopbackProvider(new SimulatedProvider(PRICES.minCacheTokens()))) {
      Mode mode = way.mode;
      return replay.replay(
          way.model,
          mode == null ? provider : replay.proxy(selector, mode, way.filterModel, provider));
    }
  }

  private static List<AnthropicRun> runs(Data data, String set) throws IOException {
    ObjectMapper json = new ObjectMapper();
    List<AnthropicRun> runs = new ArrayList<>();
    for (String line : Files.readAllLines(data.folder().resolve(set).resolve("runs.jsonl"))) {
      runs.add(new AnthropicRun(json.readTree(line).path("messages").toString()));
    }
    return runs;
  }
}
