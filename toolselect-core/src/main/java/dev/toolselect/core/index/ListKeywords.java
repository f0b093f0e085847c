package dev.toolselect.core.index;

import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.text.Words;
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
    this.words = new Bm25(list.table.keywords.get(), list.rows);
    this.fragments = foreign == 0 ? null : new Bm25(list.table.fragments.get(), list.rows);
    this.multilingual =
        2 * foreign >= list.having(Trait.EXAMPLES).cardinality() && ONE_IN * foreign >= list.size();
  }

  /**
   * Returns a text's terms.
   *
   * @param typed whether to add what its values are, and what its slips and initials stand for
   */
  public List<String> terms(String text, boolean typed) {
    List<String> terms = Words.terms(text);
    if (typed) {
      for (int i = 0, count = terms.size(); i < count; i++) {
        if (Spellings.mayBeSlip(terms.get(i)) && !words.has(terms.get(i))) {
          terms.addAll(list.table.spellings.get().corrected(terms.get(i), list.rows));
        }
      }
      for (String initials : Identifiers.initialsIn(text)) {
        terms.addAll(list.table.spellings.get().spelledOut(initials, list.rows));
      }
      Values.addKinds(text, terms);
    }
    return terms;
  }

  /** Returns every tool's score for the words of one tool's name and required arguments. */
  public float[] likeness(int position) {
    float[] scores = new float[list.size()];
    words.addTo(scores, list.get(position).profile().name());
    words.addTo(scores, list.get(position).profile().needs());
    return scores;
  }

  /** Returns every tool's score for a text. */
  public float[] scores(String text) {
    return scores(text, Words.terms(text));
  }

  /** Returns the same, given the text's {@link #terms}. */
  public float[] scores(String text, List<String> terms) {
    float[] scores = new float[list.size()];
    words.addTo(scores, terms);
    if (fragments != null && (multilingual || !Fragments.isPlain(text))) {
      fragments.addTo(scores, Fragments.of(text));
    }
    return scores;
  }

  /** Returns whether some tool has a word of a text. Any two texts share a fragment or two. */
  public boolean hasWordOf(String text) {
    float[] scores = new float[list.size()];
    words.addTo(scores, Words.terms(text));
    if (Vectors.max(scores) > 0) {
      return true;
    }
    scores = scores(text);
    float best = Vectors.max(scores);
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
