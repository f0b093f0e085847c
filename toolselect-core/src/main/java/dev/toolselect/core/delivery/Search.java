package dev.toolselect.core.delivery;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.SelectionRequest.Purpose;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Identifiers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The one answer to a model's search for tools, however it is delivered. It gives every tool that
 * the query names, and then the best matches. It never gives a tool for want of a ranking.
 *
 * @param names the tools to deliver, best first, by the names that the model knows
 * @param notes what else the model should be told
 */
public record Search(List<String> names, List<String> notes) {

  /** How many matches a search gives, unless its caller says otherwise. */
  public static final int MATCHES = 5;

  /** The most tools that one search gives. */
  public static final int MOST = 50;

  /** The characters of the definitions in one answer. Clients cut a result at about 100,000. */
  public static final int BUDGET = 60_000;

  /**
   * A best match below this probability is reported as a poor fit. That happens to 5% of real
   * searches, and to most searches that no tool fits.
   */
  private static final double DOUBTFUL = 0.28;

  /** The model is told that it has a tool, if that is among this many best matches. */
  private static final int TOLD = 2;

  private static final String SELECT = "select:";
  private static final Pattern WORD =
      Pattern.compile("[\\p{L}\\p{N}_]++(?:[-.:/][\\p{L}\\p{N}_]++)*+");
  private static final Pattern SEPARATORS = Pattern.compile("[^\\p{L}\\p{N}]+");
  private static final Set<Reason> MATCHING =
      Set.of(Reason.RANKED, Reason.PREREQUISITE, Reason.RELATED_CATEGORY, Reason.PINNED);

  /**
   * Searches.
   *
   * @param request has the model's words, and as {@code topK} the number of matches to give
   * @param tools all tools, by the names that the model knows; excluded ones are not found
   * @param has the names of those that the model has already
   */
  public static Search of(
      ToolSelector selector,
      SelectionRequest request,
      Map<String, ? extends ToolDefinition> tools,
      Set<String> has) {
    String query = Excerpt.strip(Excerpt.ofQuery(request.query()));
    if (!WORD.matcher(query).find()) {
      return new Search(
          List.of(),
          List.of("Nothing was searched. Send {\"query\": \"what the tool should do\"}."));
    }
    Map<String, String> known = new HashMap<>();
    tools.forEach((name, tool) -> known.putIfAbsent(tool.name(), name));
    List<ToolDefinition> all = List.copyOf(tools.values());
    List<ToolDefinition> admitted = selector.admitted(all);
    List<String> notes = new ArrayList<>();

    Set<String> found = new LinkedHashSet<>();
    boolean onlyNames = addNamed(query, admitted, known, found);
    Set<String> had = new LinkedHashSet<>(found);
    had.retainAll(has);
    found.removeAll(had);
    int wanted = request.topK().orElse(MATCHES);
    if (onlyNames) {
      selector.report(
          Selection.builder(List.of()).offered(all.size()).purpose(Purpose.SEARCH).build());
    } else {
      SelectionRequest deeper =
          request.toBuilder().purpose(Purpose.SEARCH).topK(wanted + has.size()).build();
      Selection<ToolDefinition> ranked = selector.select(deeper, all);
      if (ranked.fallback().isPresent()) {
        notes.add(
            "Ranking by meaning is not available for this search, so it goes by keywords only.");
      }
      List<String> matches = inOrder(ranked);
      if (found.isEmpty()
          && had.isEmpty()
          && !matches.isEmpty()
          && isDoubtful(ranked, matches.get(0))) {
        notes.add(
            "No tool fits these words well. If none of these will do, search with other words.");
      }
      for (int i = 0; i < matches.size() && found.size() < wanted; i++) {
        String name = Objects.requireNonNull(known.get(matches.get(i)));
        if (!has.contains(name)) {
          found.add(name);
        } else if (i < TOLD) {
          had.add(name);
        }
      }
    }
    if (!had.isEmpty()) {
      notes.add("You have these already, so call them directly: " + String.join(", ", had) + ".");
    } else if (found.isEmpty()) {
      notes.add("No tool matches these words. Use one that you have, or search with other words.");
    }
    return bounded(found, tools, notes);
  }

  /** Adds the tools that a query names, and returns whether it has nothing but their names. */
  private static boolean addNamed(
      String query, List<ToolDefinition> admitted, Map<String, String> known, Set<String> found) {
    boolean selects = query.regionMatches(true, 0, SELECT, 0, SELECT.length());
    List<String> words =
        WORD.matcher(selects ? query.substring(SELECT.length()) : query)
            .results()
            .map(MatchResult::group)
            .toList();
    // In a sentence, a plain word such as "search" does not mean the tool of that name.
    List<String> names =
        words.stream()
            .filter(word -> selects || words.size() == 1 || !Identifiers.in(word).isEmpty())
            .toList();
    Map<String, List<String>> whole = new HashMap<>();
    Map<String, List<String>> bare = new HashMap<>();
    for (ToolDefinition tool : names.isEmpty() ? List.<ToolDefinition>of() : admitted) {
      String name = Objects.requireNonNull(known.get(tool.name()));
      whole.computeIfAbsent(plain(name), key -> new ArrayList<>()).add(name);
      bare.computeIfAbsent(plain(Identifiers.bare(tool.name())), key -> new ArrayList<>())
          .add(name);
    }
    int matched = 0;
    for (String name : names) {
      // A client may have put prefixes of its own before the name, or left out the server's.
      List<String> meant = whole.get(plain(name));
      for (Matcher prefix = Pattern.compile("__|[.:/]").matcher(name);
          meant == null && prefix.find(); ) {
        meant = whole.get(plain(name.substring(prefix.end())));
      }
      meant = meant != null ? meant : bare.getOrDefault(plain(Identifiers.bare(name)), List.of());
      meant.stream().sorted().forEach(found::add);
      matched += !meant.isEmpty() && (selects || !Identifiers.in(name).isEmpty()) ? 1 : 0;
    }
    return matched > 0 && matched == words.size();
  }

  private static String plain(String name) {
    return SEPARATORS.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  private static boolean isDoubtful(Selection<?> ranked, String best) {
    return ranked.explain(best).map(why -> why.probability().orElse(1)).orElse(1.0) < DOUBTFUL;
  }

  /**
   * Returns the matches, best first. The best is followed by what it brings, without which it is of
   * no use.
   */
  private static List<String> inOrder(Selection<?> ranked) {
    List<? extends SelectedTool<?>> matches =
        ranked.details().stream().filter(tool -> MATCHING.contains(tool.reason())).toList();
    if (matches.isEmpty() || matches.get(0).reason() != Reason.RANKED) {
      return List.of();
    }
    Set<String> first = new LinkedHashSet<>(List.of(matches.get(0).name()));
    if (matches.get(0).tool() instanceof ToolDefinition best) {
      matches.stream()
          .filter(
              tool ->
                  best.prerequisites().contains(tool.name())
                      || (tool.reason() == Reason.PREREQUISITE
                          && tool.addedBy().equals(Optional.of(best.name()))))
          .forEach(tool -> first.add(tool.name()));
    }
    matches.forEach(tool -> first.add(tool.name()));
    return List.copyOf(first);
  }

  /** The first tool is always given, since the model has no other way to it. */
  private static Search bounded(
      Set<String> found, Map<String, ? extends ToolDefinition> tools, List<String> notes) {
    List<String> given = new ArrayList<>();
    List<String> left = new ArrayList<>();
    long size = 0;
    for (String name : found) {
      ToolDefinition tool = Objects.requireNonNull(tools.get(name));
      long own =
          (long) tool.description().length()
              + tool.inputSchema().length()
              + tool.outputSchema().length();
      boolean fits = given.isEmpty() || (given.size() < MOST && size + own <= BUDGET);
      (fits ? given : left).add(name);
      size += fits ? own : 0;
    }
    if (!left.isEmpty()) {
      notes.add(
          "%d more did not fit this answer. Search for one by its name: %s."
              .formatted(left.size(), Excerpt.start(String.join(", ", left), 2_000)));
    }
    return new Search(List.copyOf(given), List.copyOf(notes));
  }
}
