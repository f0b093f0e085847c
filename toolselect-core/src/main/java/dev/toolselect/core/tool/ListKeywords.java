package dev.toolselect.core.tool;

import dev.toolselect.core.keyword.Bm25;
import dev.toolselect.core.text.Fragments;
import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.text.Words;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keyword scores of one list: for whole words, and in other languages for their fragments. */
public final class ListKeywords {

  /** A language counts as one of the list's if this share of its tools have text in it. */
  private static final int ONE_IN = 16;

  /**
   * A word is found if one tool has this share of its fragments, as it has of an inflected form.
   */
  private static final float SAME_WORD = 0.6f;

  private final AnalyzedList list;
  private final Bm25 words;
  private final @Nullable Bm25 fragments;

  /** Whether a text in plain letters is likelier another language than terse English. */
  private final boolean multilingual;

  ListKeywords(AnalyzedList list) {
    int foreign = list.having(Trait.FRAGMENTS).cardinality();
    this.list = list;
    this.words = new Bm25(list.table.keywords(), list.rows);
    this.fragments = foreign == 0 ? null : new Bm25(list.table.fragments(), list.rows);
    this.multilingual =
        2 * foreign >= list.having(Trait.EXAMPLES).cardinality() && ONE_IN * foreign >= list.size();
  }

  /** Returns every tool's score for a text. */
  public float[] scores(String text) {
    float[] scores = new float[list.size()];
    words.addTo(scores, Words.terms(text));
    if (fragments != null && (multilingual || !Fragments.isPlain(text))) {
      fragments.addTo(scores, Fragments.of(text));
    }
    return scores;
  }

  /** Returns whether some tool has a word of a text. Any two texts share a fragment or two. */
  public boolean hasWordOf(String text) {
    float[] scores = new float[list.size()];
    words.addTo(scores, Words.terms(text));
    if (ScoreArrays.max(scores) > 0) {
      return true;
    }
    scores = scores(text);
    float best = ScoreArrays.max(scores);
    for (int i = 0; i < scores.length && best > 0; i++) {
      if (scores[i] == best && hasFormOfWord(list.get(i).fragments(), text)) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasFormOfWord(TermBag tool, String text) {
    for (String word : Words.spaced(text)) {
      List<String> pieces = Fragments.of(word);
      long found = pieces.stream().filter(piece -> tool.weightOf(TermBag.id(piece)) > 0).count();
      if (found > 2 && found >= SAME_WORD * pieces.size()) {
        return true;
      }
    }
    return false;
  }
}
