package dev.toolselect.core.rank;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.index.Profile;
import dev.toolselect.core.index.Searcher;
import dev.toolselect.core.index.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that is measured for one step: the run's texts against every tool, a shortlist of the likely
 * tools, and their vectors. Only making it waits for the provider or the store. A {@link Feature}
 * reads it, and gives a column with one value for each tool of the shortlist.
 */
final class Measures {
  /** A match below this is noise. Where scores are divided by the best, this is the minimum. */
  static final float FAINT = 0.1f;

  /**
   * How many of the best matches are shortlisted. It is fixed, so that changing topK never reorders
   * the tools.
   */
  private static final int BEST = 48;

  /**
   * In a conversation, this many of the tools that are most like those in use are shortlisted too.
   */
  private static final int ALIKE = 96;

  /** How many of the best matches, and of the latest calls, other tools are compared with. */
  private static final int ANCHORS = 8;

  /**
   * Tools are also compared with this many of the likely ones, which show the field that a run is
   * in.
   */
  private static final int FIELD = 24;

  /** What likeness to the anchors counts beside the plain sum, in choosing the shortlist. */
  private static final float LIKE = 1.5f;

  /** How fast an anchor's weight falls with its distance from the best match. */
  private static final float SHARP = 3;

  /** How many of the tools that could supply one argument are shortlisted. */
  static final int SUPPLIERS = 3;

  /** How many of the tools that may serve any task are shortlisted. */
  private static final int GENERAL = 8;

  final Run run;
  final AnalyzedList list;
  final TrainedRanker ranker;
  final boolean infers;
  final RunMatch match;
  final ListSample sample;
  final Copies copies;
  final BitSet inInstructions;

  /**
   * Whether this is an agent's step, and not a plain request. If so, every feature is computed, and
   * tools that match nothing are shortlisted for their likeness to others.
   */
  final boolean wide;

  /** The shortlist's positions in the list, in the order of their plain sums of cosine and BM25. */
  final int[] positions;

  final Profile[] tools;
  final float[] sums;
  final CentredVectors vectors;

  /** The positions of the tools that were called, latest first. */
  final int[] calls;

  /** What earlier runs did, if there were any and this is no search. */
  final @Nullable ListUsage taught;

  final Focus best;
  final Focus called;
  final Focus field;
  private final Map<Passage.Source, Matches> bySource = new EnumMap<>(Passage.Source.class);
  private final int[] indexes;

  /** Measures a step, given the context that a selector gave its ranker. */
  Measures(RankingInput input, TrainedRanker ranker) {
    Searcher searcher = input.searcher;
    this.ranker = ranker;
    run = input.run();
    list = searcher.list();
    sample = ListSample.of(list);
    infers = input.infersPrerequisites;
    match = RunMatch.of(run, searcher, ranker);
    calls = called(run, list);
    taught =
        input.usage != null
                && input.usage.runs > 0
                && input.request().purpose() != SelectionRequest.Purpose.SEARCH
            ? input.usage
            : null;
    wide = run.isOfAgent() || input.request().purpose() == SelectionRequest.Purpose.RUN;
    copies = new Copies(list, match.sum(), run, wide ? ALIKE : BEST);
    float[] sum = copies.applyTo(match.sum());
    inInstructions = list.namedIn(run.instructions(), "`\"'");
    float[] centre = wide && ranker.byMeaning() ? sample.centre(searcher::vectors) : new float[0];

    int[] lifters = Order.best(list, sum, Lifts.LIFTERS);
    int[] leaders = Arrays.copyOf(lifters, Math.min(lifters.length, ANCHORS));
    float[] lifted = infers ? Lifts.forImpliedSteps(Scores.of(list, sum), lifters) : sum;
    int[] matches = Order.best(list, lifted, BEST);
    float top = Math.max(FAINT, sum[leaders[0]]);
    // Of tools that tie, all are anchors or none, so that they still tie afterwards.
    float next = lifters.length > ANCHORS ? sum[lifters[ANCHORS]] : Scores.NO_MATCH;
    float[] leads =
        weights(
            leaders.length,
            i -> sum[leaders[i]] > next ? Math.exp(SHARP * (sum[leaders[i]] - top) / top) : 0);
    float[] recency = weights(calls.length, i -> 1);
    int[] alike = {};
    if (wide) {
      float[] both = likeness(searcher, centre, leaders, leads, recency);
      Vectors.mix(both, LIKE / Math.max(FAINT, Vectors.max(both)), match.sum(), 1 / top);
      alike = Order.best(list, copies.applyTo(both), ALIKE);
    }
    positions = Order.sorted(list, lifted, shortlist(sum, leaders, matches, alike));
    indexes = new int[list.size()];
    tools = new Profile[positions.length];
    for (int i = 0; i < positions.length; i++) {
      indexes[positions[i]] = i + 1;
      tools[i] = list.get(positions[i]).profile();
    }
    sums = column(i -> lifted[positions[i]]);
    vectors =
        new CentredVectors(
            centre, centre.length == 0 ? new float[0][] : searcher.vectors(positions));
    best = new Focus(this, leaders, leads);
    called = new Focus(this, calls, recency);
    int[] many = Arrays.copyOf(wide ? alike : matches, Math.min(matches.length, FIELD));
    float[] even = new float[many.length];
    Arrays.fill(even, 1);
    field = new Focus(this, many, even);
  }

  static int[] called(Run run, AnalyzedList list) {
    return run.calls().stream()
        .mapToInt(list::positionOf)
        .filter(i -> i >= 0)
        .limit(ANCHORS)
        .toArray();
  }

  private static float[] weights(int count, IntToDoubleFunction strength) {
    float[] weights = new float[count];
    float fading = 1;
    for (int i = 0; i < count; i++, fading *= Passage.FADING) {
      weights[i] = fading * (float) strength.applyAsDouble(i);
    }
    return weights;
  }

  /** Returns how like the best matches and the called tools each tool is, in one pass. */
  private float[] likeness(
      Searcher searcher, float[] centre, int[] leaders, float[] leads, float[] recency) {
    int[] anchors = IntStream.concat(IntStream.of(leaders), IntStream.of(calls)).toArray();
    float[] weights = Arrays.copyOf(leads, anchors.length);
    for (int i = 0; i < calls.length; i++) {
      weights[leaders.length + i] = 3 * recency[i];
    }
    float[] words = new float[list.size()];
    for (int i = 0; i < anchors.length && ranker.byWords(); i++) {
      Vectors.mix(words, 1, list.keywords().likeness(anchors[i]), weights[i]);
    }
    Vectors.rescale(words, FAINT / Math.max(1, Vectors.max(words)), 0);
    if (centre.length > 0) {
      CentredVectors own = new CentredVectors(centre, searcher.vectors(anchors));
      float[] direction = own.sum(IntStream.range(0, anchors.length).toArray(), weights);
      if (Vectors.length(direction) > 0) {
        float[] cosines = searcher.cosinesTo(Vectors.unit(direction));
        Vectors.rescale(cosines, 1, -Vectors.mean(cosines));
        Vectors.mix(words, 1, cosines, 2 * FAINT / Math.max(0.01f, Vectors.max(cosines)));
      }
    }
    return words;
  }

  private int[] shortlist(float[] sum, int[] leaders, int[] matches, int[] alike) {
    BitSet chosen = new BitSet(list.size());
    int[] general = among(list.having(Trait.GENERAL_WORDS), sum, GENERAL);
    for (int[] some :
        List.of(leaders, matches, alike, calls, general, among(inInstructions, sum, BEST))) {
      for (int position : some) {
        chosen.set(position);
      }
    }
    if (taught != null) {
      IntStream.of(taught.mostUsed).forEach(chosen::set);
      for (int anchor : IntStream.concat(IntStream.of(calls), IntStream.of(leaders)).toArray()) {
        taught.companionsOf(anchor, (position, share) -> chosen.set(position));
      }
    }
    for (int[] anchors : infers ? List.of(leaders, calls) : List.<int[]>of()) {
      for (int anchor : anchors) {
        for (List<AnalyzedList.Link> need : list.suppliersOf(anchor)) {
          for (int i = 0; i < Math.min(SUPPLIERS, need.size()); i++) {
            chosen.set(need.get(i).position());
          }
        }
      }
    }
    return chosen.stream().toArray();
  }

  private int[] among(BitSet some, float[] sum, int most) {
    int[] all = some.stream().toArray();
    return all.length <= most ? all : Arrays.copyOf(Order.sorted(list, sum, all), most);
  }

  /** Returns where a tool is in the shortlist, or -1. */
  int indexOf(int position) {
    return indexes[position] - 1;
  }

  Matches with(Passage.Source source) {
    return bySource.computeIfAbsent(source, same -> new Matches(this, source));
  }

  float[] column(IntToDoubleFunction value) {
    float[] column = new float[positions.length];
    for (int i = 0; i < column.length; i++) {
      column[i] = (float) value.applyAsDouble(i);
    }
    return column;
  }
}
