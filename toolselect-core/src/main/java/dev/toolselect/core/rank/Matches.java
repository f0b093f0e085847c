package dev.toolselect.core.rank;

import dev.toolselect.core.index.Profile;
import dev.toolselect.core.index.Vectors;
import dev.toolselect.core.text.TermBag;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;

/** How the shortlist matches the texts of one source. Each tool counts with its best text. */
final class Matches {
  private final Measures step;
  private final List<RunMatch.Weighted> texts;

  /** How well each tool matches, by meaning and words together. */
  final float[] match;

  /** The best of those. */
  final float top;

  Matches(Measures step, Passage.Source source) {
    this.step = step;
    texts = Objects.requireNonNull(step.match.sources().get(source));
    match = best(text -> i -> text.scores[step.positions[i]]);
    top = Vectors.max(match);
  }

  float[] meaning() {
    return best(text -> i -> text.meaning(step.positions[i]));
  }

  float[] keywords() {
    double scale = 1 / Math.log(1.0 + step.list.size());
    return best(text -> i -> Math.sqrt(scale * text.keywords[step.positions[i]]));
  }

  /** Returns how near each tool comes to the best match of some clause. */
  float[] lead() {
    return best(text -> i -> text.lead(step.positions[i]));
  }

  /** Returns by how much each tool matches some clause better than any called tool does. */
  float[] unserved() {
    return step.calls.length == 0 ? Columns.NONE : best(this::unserved);
  }

  private IntToDoubleFunction unserved(TextMatch text) {
    float[] open = new float[step.positions.length];
    for (float[] row : text.rows) {
      float served = 0;
      for (int call : step.calls) {
        served = Math.max(served, row[call]);
      }
      Vectors.raise(open, step.column(i -> row[step.positions[i]]), 1, -served);
    }
    return i -> open[i];
  }

  /** Returns the share of some words of each tool that a text has. */
  float[] said(Function<Profile, long[]> words) {
    return best(
        text -> {
          TermWeights said = new TermWeights();
          for (long id : TermBag.distinctIds(text.terms)) {
            said.add(id, 1);
          }
          return i -> {
            long[] own = words.apply(step.tools[i]);
            return said.sum(own) / Math.max(1, own.length);
          };
        });
  }

  /** Returns the match with the latest of the texts alone. */
  float[] latest() {
    return texts.isEmpty()
        ? Columns.NONE
        : step.column(i -> texts.get(0).weight() * texts.get(0).text().lead(step.positions[i]));
  }

  private float[] best(Function<TextMatch, IntToDoubleFunction> value) {
    float[] best = Columns.NONE;
    for (int t = 0; t < texts.size(); t++) {
      float[] own = step.column(value.apply(texts.get(t).text()));
      Vectors.rescale(own, texts.get(t).weight(), 0);
      if (t > 0) {
        Vectors.raise(own, best, 1, 0);
      }
      best = own;
    }
    return best;
  }
}
