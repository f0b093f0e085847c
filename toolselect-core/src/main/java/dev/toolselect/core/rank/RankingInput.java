package dev.toolselect.core.rank;

import dev.toolselect.api.Explanation;
import dev.toolselect.api.Message;
import dev.toolselect.api.RankingContext;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.index.AnalyzedList.Trait;
import dev.toolselect.core.index.Searcher;
import dev.toolselect.core.text.Excerpt;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All that rankers and signals read: a request, and the admitted tools or a shortlist of them. */
public final class RankingInput implements RankingContext {
  final Searcher searcher;
  final @Nullable ListUsage usage;
  private final SelectionRequest request;
  private final String query;
  private @Nullable Run run;
  boolean infersPrerequisites = true;
  private final Map<TrainedRanker, Estimate> estimates = new LinkedHashMap<>();
  private final List<ToolDefinition> admitted;
  private final List<ToolDefinition> tools;
  private final int @Nullable [] shortlist;
  private final float @Nullable [] firstStage;

  /** Joins a request to a list, whose instances are given beside it. */
  public RankingInput(
      SelectionRequest request,
      List<ToolDefinition> tools,
      Searcher searcher,
      @Nullable ListUsage usage) {
    this(request, tools, searcher, usage, null, null);
  }

  private RankingInput(
      SelectionRequest request,
      List<ToolDefinition> tools,
      Searcher searcher,
      @Nullable ListUsage usage,
      int @Nullable [] shortlist,
      float @Nullable [] firstStage) {
    this.request = request;
    this.query = Excerpt.ofQuery(request.query());

    this.admitted = tools;
    this.tools = shortlist == null ? tools : Arrays.stream(shortlist).mapToObj(tools::get).toList();
    this.searcher = searcher;
    this.usage = usage;
    this.shortlist = shortlist;
    this.firstStage = firstStage;
  }

  /** Returns a re-ranker's view of some tools, given the scores of all. */
  RankingInput narrowedTo(int[] positions, float[] scores) {

    return new RankingInput(request, admitted, searcher, usage, positions, scores);
  }

  /** Returns the same request and tools with no provider, store or learning behind them. */
  RankingInput byKeywordsOnly() {
    Searcher keywords = new Searcher(searcher.list(), null, null, Deadline.NONE);
    return new RankingInput(request, tools, keywords, null);
  }

  Estimate estimate(TrainedRanker ranker) {
    return estimates.computeIfAbsent(
        ranker,
        same ->
            new Estimate(
                new Measures(this, ranker), request.purpose() == SelectionRequest.Purpose.RUN));
  }

  /** Returns the estimate of the first built-in ranker that took part, if one did. */
  @Nullable Estimate estimateSoFar() {
    return estimates.isEmpty() ? null : estimates.values().iterator().next();
  }

  /**
   * Returns a built-in ranker's estimate, and makes one if none took part. A new one uses
   * embeddings only if the user's ranker did.
   */
  public Estimate estimate() {
    Estimate known = estimateSoFar();
    try {
      return known != null
          ? known
          : estimate(searcher.usesVectors() ? TrainedRanker.HYBRID : TrainedRanker.KEYWORD);
    } catch (SelectionException e) {
      return estimate(TrainedRanker.KEYWORD); // The ranking stands; the next one reports the fault.
    }
  }

  /** Returns what explains the final scores, by a tool's name. */
  public Function<String, Optional<Explanation>> explainer(Scores scores) {
    return new Explainer(scores, this);
  }

  /** Returns whether the ranking was a guess, because the model cannot read what the user wrote. */
  public boolean isUnreadable() {
    return Readability.isGuess(this);
  }

  /** Returns the positions of the tools that serve any task. */
  public List<Integer> generalTools() {
    return GeneralTools.of(this);
  }

  /**
   * Returns the latest results that are skills, which the application wrote, or else the others,
   * which are not trusted.
   */
  public String results(boolean skills) {
    return run().results().stream()
        .filter(result -> GeneralTools.isSkill(result, searcher.list()) == skills)
        .map(Run.Result::text)
        .collect(Collectors.joining("\n"));
  }

  /** Returns each tool's BM25 score for a text of the run. Do not change the array. */
  float[] keywords(Passage text) {
    Estimate known = estimateSoFar();
    return known != null && known.step.ranker.byWords()
        ? known.step.match.texts().get(run().passages().indexOf(text)).keywords
        : searcher.keywords(text.text());
  }

  @Override
  public String query() {
    return query;
  }

  @Override
  public List<String> history() {
    List<String> said = run().texts(Message.Kind.USER);
    return said.subList(0, Math.max(0, said.size() - 1));
  }

  @Override
  public List<String> called() {
    return request.called();
  }

  @Override
  public List<Message> messages() {
    return request.messages();
  }

  public SelectionRequest request() {
    return request;
  }

  /** Returns the run as the built-in rankers read it. */
  public Run run() {
    if (run == null) {
      run = new Run(request.messages());
    }
    return run;
  }

  @Override
  public Optional<ToolDefinition> tool(String name) {
    int position = searcher.list().positionOf(name);
    return position < 0 ? Optional.empty() : Optional.of(admitted.get(position));
  }

  @Override
  public float[] similaritiesTo(ToolDefinition tool) {
    int position = searcher.list().positionOf(tool.name());
    float[] vector = position < 0 ? new float[0] : searcher.vectors(new int[] {position})[0];
    return vector.length == 0
        ? RankingContext.super.similaritiesTo(tool)
        : own(searcher.cosinesTo(vector));
  }

  @Override
  public Map<String, Object> attributes() {
    return request.attributes();
  }

  @Override
  public List<ToolDefinition> tools() {
    return tools;
  }

  @Override
  public Optional<float[]> firstStageScores() {
    return Optional.ofNullable(firstStage).map(this::own);
  }

  @Override
  public float[] similarities(String text) {
    return similaritiesByPart(List.of(bounded(text)))[0];
  }

  @Override
  public float[][] similaritiesByPart(List<String> parts) {
    float[][] measured = cosines(List.copyOf(parts));
    float[][] rows = new float[parts.size() <= 1 ? 1 : parts.size() + 1][];
    for (int r = 0; r < rows.length; r++) {
      rows[r] = own(measured[r < measured.length ? r : 0]);
    }
    return rows;
  }

  /** Returns the searcher's own rows. Parts that break the contract are taken as one text. */
  float[][] cosines(List<String> parts) {
    long length = 0;
    boolean usable = !parts.isEmpty();
    for (String part : parts) {
      length += part.length();
      usable &= !Excerpt.isBlank(part) && length <= Excerpt.MAX_QUERY + 1;
    }
    List<String> asked = usable ? parts : List.of(bounded(String.join("", parts)));
    return Excerpt.isBlank(asked.get(0))
        ? new float[1][searcher.list().size()]
        : searcher.cosines(asked);
  }

  @Override
  public float[] keywordScores(String text) {
    return own(searcher.keywords(bounded(text)));
  }

  @Override
  public BitSet withExamples() {
    BitSet all = searcher.list().having(Trait.EXAMPLES);
    if (shortlist == null) {
      return (BitSet) all.clone();
    }
    BitSet some = new BitSet();
    for (int i = 0; i < shortlist.length; i++) {
      some.set(i, all.get(shortlist[i]));
    }
    return some;
  }

  @Override
  public boolean cannotRead(String text) {
    return searcher.cannotRead(bounded(text));
  }

  private static String bounded(String text) {
    return Excerpt.ofQuery(Checks.present(text, "text"));
  }

  float[] own(float[] all) {
    if (shortlist == null) {
      return all.clone();
    }
    float[] some = new float[shortlist.length];
    for (int i = 0; i < some.length; i++) {
      some[i] = all[shortlist[i]];
    }
    return some;
  }
}
