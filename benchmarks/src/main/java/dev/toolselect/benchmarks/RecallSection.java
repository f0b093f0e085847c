package dev.toolselect.benchmarks;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.eval.Evaluation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Recall with default settings, beside the peer's. */
final class RecallSection {
  private RecallSection() {}

  static List<MarkdownTable> run(Data data, Recorder model) {
    List<String> columns = List.of("toolselect @10", "Peer @10", "toolselect @5", "Peer @5");
    MarkdownTable sets =
        new MarkdownTable(
            "Recall",
            "Percent. toolselect is given the history but not the tools already called; the peer, the user's latest message.",
            "Set",
            "Tools",
            "Queries",
            columns);
    List<double[]> all = new ArrayList<>();
    for (DataSet set : data.sets()) {
      double[] figures = measure(data, set, model);
      all.add(figures);
      sets.row(set.name(), set.tools().size(), set.queries().size(), percents(figures));
    }
    double[] means = new double[columns.size()];
    Arrays.setAll(means, c -> all.stream().mapToDouble(row -> row[c]).average().orElseThrow());
    sets.row("Mean", "", "", percents(means));

    MarkdownTable turns =
        new MarkdownTable(
            "History",
            "Percent, on bfcl-multiturn. Content replies are model-written: a city, a number, a date or a name in place of each follow-up.",
            "Queries",
            columns);
    DataSet bfcl = data.set(Data.BFCL);
    for (DataSet set :
        List.of(
            bfcl.with("new requests, with history", request -> request),
            bfcl.with(
                "new requests, without history", request -> SelectionRequest.of(request.query())),
            data.followUps(),
            data.contentReplies(),
            data.confirmations(),
            data.acceptedOffers(),
            data.changesOfTopic())) {
      turns.row(set.name(), percents(measure(data, set, model)));
    }
    return List.of(sets, turns);
  }

  private static double[] measure(Data data, DataSet set, Recorder model) {
    Evaluation ours = set.evaluate(model.selector(data, set.source()).build());
    Evaluation peer = set.evaluate(Peer.withModel());
    return new double[] {ours.recallAt(10), peer.recallAt(10), ours.recallAt(5), peer.recallAt(5)};
  }

  private static List<String> percents(double[] shares) {
    return Arrays.stream(shares).mapToObj(MarkdownTable::percent).toList();
  }
}
