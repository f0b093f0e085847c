package dev.toolselect.core.rank;

import dev.toolselect.api.SelectionException;
import dev.toolselect.core.admit.NamePattern;
import dev.toolselect.core.run.Run;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.Words;
import dev.toolselect.core.tool.AnalyzedList;
import dev.toolselect.core.tool.GeneralKind;
import dev.toolselect.core.tool.Trait;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the tools that serve any task, and that users therefore do not ask for: by meaning, by
 * taking few arguments and no id, and by how often they are used.
 */
public final class GeneralTools {
  /** On the scale where the average tool has 0 and an identical text has 1. */
  private static final float LEAST_MATCH = 0.7f;

  /** What it adds if all words of a name are in the kind's description, as none narrows it. */
  private static final float PLAIN_NAME = 0.3f;

  /**
   * A kind's further tools count if they match nearly as well as its best, and the run somewhat.
   */
  private static final float NEAR = 0.85f;

  /** That is this share of the way from the mean score to the best. */
  private static final float RELEVANT = 0.1f;

  private static final int PER_KIND = 2;
  private static final int CANDIDATES = 8;

  /** Without the model, about two rare words in common. */
  private static final float LEAST_KEYWORDS = 6;

  private record Found(AnalyzedList list, Object vectors, Map<GeneralKind, List<Integer>> byKind) {}

  private final List<NamePattern> declared;
  private volatile @Nullable Found latest;

  /** Takes the names that the user has declared as general-purpose. */
  public GeneralTools(List<NamePattern> declared) {
    this.declared = declared;
  }

  /** Returns the positions of the declared tools. */
  public List<Integer> declared(AnalyzedList list) {
    IntStream named =
        IntStream.range(0, declared.isEmpty() ? 0 : list.size())
            .filter(i -> declared.stream().anyMatch(name -> name.matches(list.get(i).name())));
    return IntStream.concat(named, list.having(Trait.GENERAL_PURPOSE).stream()).boxed().toList();
  }

  /** Returns the positions of the recognised ones. A fetcher counts when there is a link. */
  public List<Integer> recognised(RankingInput input, Scores scores) {
    Found found;
    try {
      found = find(input, input.searcher.usesVectors());
    } catch (SelectionException e) {
      found = find(input, false); // The ranking stands, and the next selection reports the fault.
    }
    float mean = scores.mean();
    double relevant = mean + RELEVANT * ((double) ScoreArrays.max(scores.eligible()) - mean);
    List<Integer> tools = new ArrayList<>();
    for (GeneralKind kind : GeneralKind.ALL) {
      List<Integer> all = found.byKind().getOrDefault(kind, List.of());
      if (!all.isEmpty() && (!kind.equals(GeneralKind.FETCH) || hasLink(input.run()))) {
        tools.add(all.get(0));
        all.stream().skip(1).filter(i -> scores.of(i) > relevant).forEach(tools::add);
      }
    }
    if (input.usage != null) {
      input.usage.usedEverywhere().forEach(tools::add);
    }
    return tools;
  }

  private static boolean hasLink(Run run) {
    List<String> texts = new ArrayList<>(run.results());
    texts.addAll(List.of(run.message().words(), run.plan()));
    run.message().others().forEach(part -> texts.add(part.text()));
    run.earlier().forEach(turn -> turn.message().ifPresent(message -> texts.add(message.words())));
    return texts.stream().anyMatch(text -> text.contains("://") || text.contains("www."));
  }

  private Found find(RankingInput input, boolean byMeaning) {
    AnalyzedList list = input.searcher.list();
    Object vectors = byMeaning ? input.searcher.vectorsVersion() : "none";
    Found known = latest;
    if (known == null || !known.list().equals(list) || !known.vectors().equals(vectors)) {
      known = new Found(list, vectors, new HashMap<>());
      for (GeneralKind kind : GeneralKind.ALL) {
        known.byKind().put(kind, ofKind(kind, input, byMeaning));
      }
      latest = input.searcher.unindexed().isEmpty() ? known : null;
    }
    return known;
  }

  private static List<Integer> ofKind(GeneralKind kind, RankingInput input, boolean byMeaning) {
    AnalyzedList list = input.searcher.list();
    float[] row =
        byMeaning
            ? input.similarities(kind.description())
            : input.keywordScores(kind.description());
    if (byMeaning) {
      Meaning.calibrate(row);
      List<String> words = Words.terms(kind.description() + " " + kind.otherNames());
      for (int i : Scores.of(list, row).best(CANDIDATES)) {
        List<String> name = Words.ofName(Identifiers.bare(list.get(i).name()));
        float share =
            Words.terms(String.join(" ", name)).stream().filter(words::contains).count()
                / Math.max(1f, name.size());
        row[i] += PLAIN_NAME * share * share;
      }
    }
    float least = byMeaning ? LEAST_MATCH : LEAST_KEYWORDS;
    List<Integer> tools = new ArrayList<>();
    for (int i : Scores.of(list, row).best(CANDIDATES)) {

      if (row[i] >= least && tools.size() < PER_KIND && list.get(i).isSimple(kind.arguments())) {
        tools.add(i);
        least = Math.max(least, NEAR * row[i]);
      }
    }
    return tools;
  }
}
