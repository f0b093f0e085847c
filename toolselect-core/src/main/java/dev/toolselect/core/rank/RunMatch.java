package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.index.ListKeywords;
import dev.toolselect.core.index.Searcher;
import dev.toolselect.core.index.Vectors;
import dev.toolselect.core.rank.Passage.Source;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Every text of a run against every tool.
 *
 * @param weakness from 0 to 1, how likely the latest message means little without those before it
 * @param isClear whether the latest message surely matches some tool
 * @param sum for each tool, the plain sum of its best match with each kind of text
 */
@SuppressWarnings("ArrayRecordComponent")
record RunMatch(
    List<TextMatch> texts,
    Map<Source, List<Weighted>> sources,
    float[] sum,
    float weakness,
    boolean isClear) {
  record Weighted(TextMatch text, float weight) {}

  // Ranges of word count and of best match. At or below the first value of a range a message counts
  // as a reply, and at or above the second as a request. Between them it is interpolated.
  private static final float[] REPLY_WORDS = {Run.SHORT_REPLY, 7};
  private static final float[] REPLY_MATCH = {0.15f, 0.28f};

  /** Each word is some tool's keyword by chance, which adds this to the best match. */
  private static final float CHANCE_PER_WORD = 0.008f;

  /** How much of its weight a request loses if it says nothing about any tool. */
  private static final float VAGUE_LOSS = 0.4f;

  /** What the system prompt counts beside a clear request. Beside a vague one it counts in full. */
  private static final float LEAST_INSTRUCTIONS = 0.3f;

  /** Embeds all the texts in one call of the provider, and matches them. */
  static RunMatch of(Run run, Searcher searcher, TrainedRanker ranker) {
    List<Passage> passages = run.passages();
    if (ranker.byMeaning()) {
      searcher.prepare(Passage.toEmbed(passages), false);
    }
    ListKeywords keywords = searcher.list().keywords();
    List<TextMatch> texts = new ArrayList<>();
    for (Passage passage : passages) {
      List<String> rows = passage.rows();
      float[][] words = new float[rows.size()][];
      List<String> all = new ArrayList<>();
      // Row 0, the whole text, is scored last so that it can reuse its clauses' terms.
      for (int r = rows.size() - 1; r >= 0; r--) {
        boolean reads = ranker.byWords() && (r > 0 || rows.size() == 1);
        List<String> terms = reads ? keywords.terms(rows.get(r), !passage.isDocument()) : List.of();
        all.addAll(terms);
        words[r] = keywords.scores(ranker.byWords() ? rows.get(r) : "", r == 0 ? all : terms);
      }
      boolean embedded = ranker.byMeaning() && !passage.clauses().isEmpty();
      // In Latin letters, a model still catches the roots that a language shares with its own.
      boolean unreadable =
          embedded
              && !Words.isMostlyLatin(passage.clauses().get(0))
              && searcher.cannotRead(Excerpt.ofQuery(passage.text()));
      float[][] cosines = embedded ? searcher.cosines(passage.clauses()) : new float[0][];
      texts.add(
          new TextMatch(
              passage, cosines, words, all, unreadable, searcher.list().having(Trait.EXAMPLES)));
    }
    return of(run, texts, ranker);
  }

  /** Matches the texts through a context that is not the selector's own. */
  static RunMatch of(RankingContext context, TrainedRanker ranker) {
    List<TextMatch> texts = new ArrayList<>();
    Run run = new Run(context.messages());
    for (Passage passage : run.passages()) {
      float[][] cosines =
          ranker.byMeaning() && !passage.clauses().isEmpty()
              ? context.similaritiesByPart(passage.clauses())
              : new float[0][];
      float[][] words =
          passage.rows().stream()
              .map(row -> context.keywordScores(ranker.byWords() ? row : ""))
              .toArray(float[][]::new);
      texts.add(new TextMatch(passage, cosines, words, List.of(), false, context.withExamples()));
    }
    return of(run, texts, ranker);
  }

  private static RunMatch of(Run run, List<TextMatch> texts, TrainedRanker ranker) {
    TextMatch request = texts.get(0);
    float vagueness = Math.max(run.message().doubt(), vagueness(request, ranker));
    float weakness = Math.max(vagueness, brevity(request));
    Map<Source, List<Weighted>> sources = new EnumMap<>(Source.class);
    Stream.of(Source.values()).forEach(source -> sources.put(source, new ArrayList<>()));
    // A reply is also matched by the earlier texts that it answers, through any chain of replies.
    List<Weighted> asked = new ArrayList<>();
    asked.add(new Weighted(request, run.isOneRequest() ? 1 : 1 - VAGUE_LOSS * vagueness));
    float leaning = weakness;
    for (TextMatch text : texts.subList(1, texts.size())) {
      Passage passage = text.passage;
      if (run.isOfAgent() || !passage.isPast()) {
        float share =
            passage.source() == Source.INSTRUCTIONS ? Math.max(LEAST_INSTRUCTIONS, vagueness) : 1;
        Objects.requireNonNull(sources.get(passage.source()))
            .add(new Weighted(text, share * passage.weight()));
      }
      float lean = passage.source() == Source.MODEL ? weakness : leaning;
      if (passage.isPast() && lean > Measures.FAINT) {
        asked.add(new Weighted(text, lean * passage.weight()));
        leaning *= Math.max(vagueness(text, ranker), brevity(text));
      }
    }
    sources.put(Source.REQUEST, asked);
    float[] sum = new float[request.scores.length];
    sources.forEach(
        (source, some) -> {
          if (!some.isEmpty()) {
            float[] best = some.get(0).text().scores.clone();
            Vectors.rescale(best, some.get(0).weight(), 0);
            some.subList(1, some.size())
                .forEach(each -> Vectors.raise(best, each.text().scores, each.weight(), 0));
            Vectors.mix(sum, 1, best, source.inSum);
          }
        });
    return new RunMatch(texts, sources, sum, weakness, vagueness == 0);
  }

  /** Returns, from 0 to 1, how little a message says about any tool. */
  private static float vagueness(TextMatch message, TrainedRanker ranker) {
    if (!ranker.byMeaning()) {
      return message.tops[0] > 0 ? 0 : 1; // BM25 is small on a short list, so any word counts.
    }
    float chance = ranker.byWords() ? CHANCE_PER_WORD : 0;
    return falling(message.tops[0] - chance * Math.min(20, message.contentWords), REPLY_MATCH);
  }

  private static float brevity(TextMatch message) {
    return 0.8f * falling(Words.count(message.passage.text(), (int) REPLY_WORDS[1]), REPLY_WORDS);
  }

  private static float falling(float value, float[] range) {
    return Math.max(0, Math.min(1, (range[1] - value) / (range[1] - range[0])));
  }

  /** Returns the scores of the tools whose evidence is above a limit. The others do not match. */
  static float[] onlyAbove(float limit, float[] evidence, float[] scores) {
    float[] kept = new float[scores.length];
    for (int i = 0; i < kept.length; i++) {
      kept[i] = evidence[i] > limit ? scores[i] : Scores.NO_MATCH;
    }
    return kept;
  }
}
