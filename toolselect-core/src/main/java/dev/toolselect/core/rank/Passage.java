package dev.toolselect.core.rank;

import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.List;

/**
 * One text of a run, to be matched with the tools.
 *
 * @param clauses the pieces that are embedded; none if the text is matched by its words alone
 * @param weight from 0 to 1, what it counts beside the other texts of its source
 * @param isPast whether it is from before the user's latest message
 */
record Passage(Source source, String text, List<String> clauses, float weight, boolean isPast) {

  enum Source {
    /** The user's own words in the latest message. */
    REQUEST(1),
    /** The other parts of that message, which a client may have added. */
    NOTES(0.6f),
    EARLIER(0.6f),
    MODEL(0.6f),
    INSTRUCTIONS(0.6f),
    /** It is not trusted, so it has no say in which tools are looked at. */
    RESULT(0);

    final float inSum;

    Source(float inSum) {
      this.inSum = inSum;
    }
  }

  /** The weight of a message, relative to the one after it. */
  static final float FADING = 0.9f;

  /** A system prompt says what the agent is for within this many characters. */
  private static final int OPENING = 400;

  private static final int MAX_DOCUMENT = 8_000;

  /** Returns the texts of a run in the order of their sources. The request is always there. */
  static List<Passage> of(Run run) {
    List<Passage> all = new ArrayList<>();
    String request = run.message().words();
    all.add(
        new Passage(
            Source.REQUEST,
            request,
            request.isEmpty() ? List.of() : Clauses.of(request),
            1,
            false));
    run.message()
        .others()
        .forEach(part -> add(Source.NOTES, part.text(), part.share(), false, all));
    float weight = 1;
    for (UserMessage message : run.earlier()) {
      add(Source.EARLIER, message.words(), weight * (1 - message.doubt()), true, all);
      weight *= FADING;
    }
    add(Source.MODEL, run.answer(), 1, !run.spokeInTurn(), all);
    run.offers().forEach(offer -> add(Source.MODEL, offer, FADING, true, all));
    String instructions = Excerpt.ends(run.instructions(), MAX_DOCUMENT);
    if (!instructions.isEmpty()) {
      List<String> opening = List.of(Excerpt.start(instructions, OPENING));
      all.add(new Passage(Source.INSTRUCTIONS, instructions, opening, 1, false));
    }
    if (!run.results().isEmpty()) {
      all.add(new Passage(Source.RESULT, run.results().get(0).text(), List.of(), 1, false));
    }
    return all;
  }

  private static void add(
      Source source, String text, float weight, boolean isPast, List<Passage> all) {
    if (!text.isEmpty()) {
      all.add(new Passage(source, text, Clauses.of(text), weight, isPast));
    }
  }

  static List<List<String>> toEmbed(List<Passage> passages) {
    return passages.stream().map(Passage::clauses).filter(parts -> !parts.isEmpty()).toList();
  }

  /** Returns the whole text and then, if there are several, its clauses. */
  List<String> rows() {
    List<String> rows = new ArrayList<>(List.of(text));
    rows.addAll(clauses.size() > 1 ? clauses : List.of());
    return rows;
  }

  /** Returns whether it is a long text that nobody typed as a request. */
  boolean isDocument() {
    return source == Source.INSTRUCTIONS || source == Source.RESULT;
  }
}
