package dev.toolselect.cli;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Rankers;
import dev.toolselect.core.Risk;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.Shaping;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The selector's settings. One that is not given keeps the library's default. */
final class SelectorOptions {
  private static final int DEFAULT_TOP_K = 10;

  enum RankerKind {
    HYBRID,
    SEMANTIC,
    KEYWORD;

    Ranker ranker() {
      return switch (this) {
        case HYBRID -> Rankers.hybrid();
        case SEMANTIC -> Rankers.semantic();
        case KEYWORD -> Rankers.keyword();
      };
    }
  }

  @Option(names = "--top-k", paramLabel = "N", description = "Tools to take by rank (default: 10).")
  private @Nullable Integer topK;

  @Option(
      names = "--target-recall",
      paramLabel = "R",
      description =
          "The share of runs that are to get every tool, such as 0.95. It takes the place of --top-k.")
  private @Nullable Double targetRecall;

  private boolean targetIsOnlyChecked;

  @Option(
      names = "--ranker",
      paramLabel = "KIND",
      description = "hybrid (the default), semantic, or keyword, which loads no model.")
  private @Nullable RankerKind ranker;

  @Option(
      names = "--min-similarity",
      paramLabel = "COSINE",
      description = "Ranks only tools at least this similar (default: the model's own).")
  private @Nullable Double minSimilarity;

  @Option(
      names = "--include",
      paramLabel = "PATTERN",
      split = ",",
      description = "Admits only these names; * and ? are wildcards. Repeatable.")
  private List<String> include = new ArrayList<>();

  @Option(
      names = "--exclude",
      paramLabel = "PATTERN",
      split = ",",
      description = "Keeps these names out. Repeatable.")
  private List<String> exclude = new ArrayList<>();

  @Option(
      names = "--max-risk",
      paramLabel = "RISK",
      description = "read_only, write or destructive (the default).")
  private @Nullable Risk maxRisk;

  @Option(
      names = "--pin",
      paramLabel = "TOOL",
      split = ",",
      description = "Always keeps these tools. Repeatable.")
  private List<String> pinned = new ArrayList<>();

  @Option(
      names = "--expand-category",
      paramLabel = "A=B,C",
      description = "A strong match in category A brings the tools of B and C. Repeatable.")
  private List<String> expansions = new ArrayList<>();

  @Option(names = "--max-tools", paramLabel = "N", description = "Caps the tools, with additions.")
  private @Nullable Integer maxTools;

  @Option(names = "--token-budget", paramLabel = "N", description = "Caps the tools' tokens.")
  private @Nullable Integer tokenBudget;

  int topK() {
    return topK == null ? DEFAULT_TOP_K : topK;
  }

  boolean hasTopK() {
    return topK != null;
  }

  @Nullable Double targetRecall() {
    if (targetRecall != null && !(targetRecall >= 0 && targetRecall <= 1)) {
      throw new IllegalArgumentException(
          "--target-recall must be from 0 to 1, such as 0.95, but is " + targetRecall);
    }
    return targetRecall;
  }

  /** Keeps the target from setting the number of tools. */
  void onlyCheckTarget() {
    targetIsOnlyChecked = true;
  }

  boolean needsModel() {
    return ranker != RankerKind.KEYWORD || minSimilarity != null;
  }

  ToolSelectors.Builder builder() {
    return addTo(ToolSelectors.builder());
  }

  ToolSelectors.Builder addTo(ToolSelectors.Builder builder) {
    include.forEach(pattern -> builder.include(pattern.strip()));
    exclude.forEach(pattern -> builder.exclude(pattern.strip()));
    Optional.ofNullable(maxRisk).ifPresent(builder::maxRisk);
    return addRankingTo(builder);
  }

  /** Leaves out the {@link #admission}, for a selector behind a catalog that has applied it. */
  ToolSelectors.Builder addRankingTo(ToolSelectors.Builder builder) {
    Optional.ofNullable(topK).ifPresent(builder::topK);
    Optional.ofNullable(targetRecall())
        .filter(share -> share > 0 && !targetIsOnlyChecked)
        .ifPresent(builder::targetRecall);
    Optional.ofNullable(ranker).map(RankerKind::ranker).ifPresent(builder::ranker);
    Optional.ofNullable(minSimilarity).ifPresent(builder::minSimilarity);
    Optional.ofNullable(maxTools).ifPresent(builder::maxTools);
    Optional.ofNullable(tokenBudget).ifPresent(builder::tokenBudget);
    pinned.forEach(name -> builder.pin(name.strip()));
    for (String rule : expansions) {
      String[] names = categories(rule);
      builder.expandCategory(names[0], Arrays.copyOfRange(names, 1, names.length));
    }
    return builder;
  }

  /** Returns the rules of admission in the form that a catalog enforces on calls too. */
  Shaping admission() {
    Shaping.Builder shaping = Shaping.builder();
    include.forEach(pattern -> shaping.include(pattern.strip()));
    exclude.forEach(pattern -> shaping.exclude(pattern.strip()));
    Optional.ofNullable(maxRisk).ifPresent(shaping::maxRisk);
    return shaping.build();
  }

  /**
   * The library only warns of names that are not on offer. With one fixed list, they are typing
   * slips.
   */
  void checkNames(List<ToolDefinition> tools) {
    for (String name : pinned) {
      checkKnown(name.strip(), tools, ToolDefinition::name, "--pin: no tool has the name");
    }
    for (String rule : expansions) {
      for (String name : categories(rule)) {
        checkKnown(
            name, tools, ToolDefinition::category, "--expand-category: no tool has the category");
      }
    }
  }

  private static void checkKnown(
      String name,
      List<ToolDefinition> tools,
      Function<ToolDefinition, String> property,
      String problem) {
    List<String> known = tools.stream().map(property).filter(p -> !p.isEmpty()).distinct().toList();
    if (!known.contains(name)) {
      throw new IllegalArgumentException(
          problem + " \"" + name + '"' + Suggestions.forName(name, known));
    }
  }

  private static String[] categories(String rule) {
    if (!rule.matches("[^=,]+=[^=]+")) {
      throw new IllegalArgumentException(
          "--expand-category must look like refunds=orders,payments, but is \"" + rule + '"');
    }
    return Arrays.stream(rule.split("[=,]", -1)).map(String::strip).toArray(String[]::new);
  }
}
