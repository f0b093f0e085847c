package dev.toolselect.core.rank;

import static dev.toolselect.core.rank.Columns.NONE;
import static dev.toolselect.core.rank.Columns.all;
import static dev.toolselect.core.rank.Columns.among;
import static dev.toolselect.core.rank.Columns.centred;
import static dev.toolselect.core.rank.Columns.fewBest;
import static dev.toolselect.core.rank.Columns.place;
import static dev.toolselect.core.rank.Columns.share;
import static dev.toolselect.core.rank.Passage.Source.EARLIER;
import static dev.toolselect.core.rank.Passage.Source.INSTRUCTIONS;
import static dev.toolselect.core.rank.Passage.Source.MODEL;
import static dev.toolselect.core.rank.Passage.Source.NOTES;
import static dev.toolselect.core.rank.Passage.Source.REQUEST;
import static dev.toolselect.core.rank.Passage.Source.RESULT;

import dev.toolselect.core.index.Profile;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Function;

/**
 * All that the {@link Model} sees. A feature is a pure function of a step's {@link Measures}. It
 * gives a value for each tool of the shortlist, or one value for them all. The first word of its
 * name is its {@link Group}.
 */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
enum Feature {
  SUM_MATCH(m -> m.sums),
  SUM_SHARE(m -> share(m.sums)),
  SUM_PLACE(m -> place(m.sums)),

  REQUEST_MATCH(m -> m.with(REQUEST).match),
  REQUEST_SHARE(m -> share(m.with(REQUEST).match)),
  REQUEST_PLACE(m -> place(m.with(REQUEST).match)),
  REQUEST_MEANING(m -> m.with(REQUEST).meaning()),
  REQUEST_KEYWORDS(m -> m.with(REQUEST).keywords()),
  REQUEST_CLAUSE(m -> m.with(REQUEST).lead()),
  REQUEST_NAME(m -> m.with(REQUEST).said(Profile::name)),
  REQUEST_ARGUMENTS(m -> m.with(REQUEST).said(Profile::needs)),
  REQUEST_UNSERVED(m -> m.with(REQUEST).unserved()),

  NOTES_MATCH(m -> m.with(NOTES).match),
  NOTES_CLAUSE(m -> m.with(NOTES).lead()),

  EARLIER_MATCH(m -> m.with(EARLIER).match),
  EARLIER_PLACE(m -> place(m.with(EARLIER).match)),
  EARLIER_CLAUSE(m -> m.with(EARLIER).lead()),
  EARLIER_NAME(m -> m.with(EARLIER).said(Profile::name)),
  EARLIER_ARGUMENTS(m -> m.with(EARLIER).said(Profile::needs)),
  EARLIER_UNSERVED(m -> m.with(EARLIER).unserved()),
  EARLIER_LATEST(m -> m.with(EARLIER).latest()),

  MODEL_MATCH(m -> m.with(MODEL).match),
  MODEL_PLACE(m -> place(m.with(MODEL).match)),
  MODEL_CLAUSE(m -> m.with(MODEL).lead()),
  MODEL_NAME(m -> m.with(MODEL).said(Profile::name)),
  MODEL_PLAN(m -> m.run.spokeInTurn() ? m.with(MODEL).latest() : NONE),

  INSTRUCTIONS_MEANING(m -> m.with(INSTRUCTIONS).meaning()),
  INSTRUCTIONS_CLAUSE(m -> m.with(INSTRUCTIONS).lead()),
  INSTRUCTIONS_NAME(m -> m.with(INSTRUCTIONS).said(Profile::name)),
  INSTRUCTIONS_NAMED(m -> among(m, m.inInstructions)),

  RESULT_MATCH(m -> fewBest(m.with(RESULT).match)),

  BEST_MEANING(m -> m.best.meaning()),
  BEST_NAME(m -> m.best.shared(Profile::name)),
  BEST_ARGUMENTS(m -> m.best.shared(Profile::arguments)),
  BEST_GROUP(m -> m.best.shared(Profile::group)),
  BEST_TAKES(m -> m.best.takes()),

  FIELD_MEANING(m -> m.field.meaning()),
  FIELD_NAME(m -> m.field.shared(Profile::name)),
  FIELD_ARGUMENTS(m -> m.field.shared(Profile::arguments)),

  CALLED_MEANING(m -> m.called.meaning()),
  CALLED_PLACE(m -> place(m.called.meaning())),
  CALLED_NEAREST(m -> m.called.nearest()),
  CALLED_NAME(m -> m.called.shared(Profile::name)),
  CALLED_ARGUMENTS(m -> m.called.shared(Profile::arguments)),
  CALLED_GROUP(m -> m.called.shared(Profile::group)),
  CALLED_TAKES(m -> m.called.takes()),

  SUPPLY_BEST(m -> m.best.supplies()),
  SUPPLY_CALLED(m -> m.called.supplies()),
  SUPPLY_FIELD(m -> m.field.supplies()),
  SUPPLY_SPOKEN_OF(m -> m.field.speaksOf()),
  SUPPLY_WORDS(m -> m.best.gives()),
  SUPPLY_DEMAND(m -> m.field.gives()),

  TOOL_REQUIRED(m -> centred(m.column(i -> Math.sqrt(Math.min(9, m.tools[i].required()))))),
  TOOL_GENERAL(m -> m.column(i -> Math.max(0, m.tools[i].general() - 0.5))),

  STEP_MEANING(m -> all(m.ranker.byMeaning() ? 1 : 0)),
  STEP_WORDS(m -> all(m.ranker.byWords() ? 1 : 0)),
  STEP_TOOLS(m -> all(Math.log(Math.min(1000, m.list.size())))),
  STEP_BEST_MATCH(m -> all(m.with(REQUEST).top)),
  STEP_WEAKNESS(m -> all(m.match.weakness())),
  STEP_LENGTH(m -> all(Math.log1p(m.match.texts().get(0).contentWords))),
  STEP_TURNS(m -> all(Math.log1p(m.run.earlier().size()))),
  STEP_CALLS(m -> all(Math.log1p(m.calls.length))),
  STEP_UNDER_WAY(m -> all(m.run.callsInTurn() > 0 ? 1 : 0)),
  STEP_WIDE(m -> all(m.wide ? 1 : 0)),
  STEP_ASKED(m -> all(m.run.answer().contains("?") ? 1 : 0)),
  STEP_INSTRUCTED(m -> all(m.run.instructions().isEmpty() ? 0 : 1));

  /** Features that are explained, and measured in training, together. */
  enum Group {
    SUM("its match with all that was said"),
    REQUEST("its match with the latest message"),
    NOTES("its match with the other parts of the latest message"),
    EARLIER("its match with the user's earlier messages"),
    MODEL("its match with what the model said last"),
    INSTRUCTIONS("its match with the system prompt"),
    RESULT("its match with the latest result"),
    BEST("its likeness to the best matches"),
    FIELD("its likeness to the other likely tools"),
    CALLED("its likeness to the tools that were called"),
    SUPPLY("whether it supplies what a likely tool needs"),
    TOOL("the kind of tool that it is"),
    STEP("the state of the run");

    final String words;

    Group(String words) {
      this.words = words;
    }
  }

  /**
   * All that is measured for a plain request, with no call and no system prompt. There the other
   * features cost time, and in the folds they did no better than these.
   */
  private static final Set<Feature> NARROW =
      EnumSet.of(
          SUM_MATCH,
          SUM_SHARE,
          SUM_PLACE,
          REQUEST_CLAUSE,
          REQUEST_NAME,
          NOTES_MATCH,
          NOTES_CLAUSE,
          BEST_GROUP,
          SUPPLY_BEST,
          TOOL_GENERAL);

  private final Function<Measures, float[]> function;
  private final Group group = Group.valueOf(name().substring(0, name().indexOf('_')));

  Feature(Function<Measures, float[]> function) {
    this.function = function;
  }

  Group group() {
    return group;
  }

  /** Returns where this feature is among the {@link #columns}. */
  @SuppressWarnings("EnumOrdinal") // The columns are in this order.
  int index() {
    return ordinal();
  }

  /** Returns every feature's column. Do not change them. */
  static float[][] columns(Measures step) {
    Feature[] all = values();
    float[][] columns = new float[all.length][];
    Arrays.setAll(
        columns,
        f ->
            step.wide || all[f].group == Group.STEP || NARROW.contains(all[f])
                ? all[f].function.apply(step)
                : NONE);
    return columns;
  }
}
