package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.AnalyzedTool;
import dev.toolselect.core.text.Ban;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.NamePattern;
import dev.toolselect.core.text.Nearest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the names in a selector's settings and in tools' prerequisites that no tool has. Callers
 * often pass only a part of their tools, so a name that has once been offered stays known.
 */
final class NameCheck {

  private static final Logger LOG = LoggerFactory.getLogger("dev.toolselect");
  private static final int MAX_WARNINGS = 100;

  /**
   * A name from a setting or a prerequisite, which some tool must match. For a name that none
   * matches, {@code label} gives each tool's value from which the nearest is suggested.
   */
  private record Claim(
      String subject,
      Predicate<ToolDefinition> metBy,
      String name,
      Function<ToolDefinition, String> label) {}

  private final boolean strict;
  private final List<Claim> unchecked = new ArrayList<>();
  private final Map<String, Claim> unmet = new LinkedHashMap<>();
  private volatile List<String> standing = List.of();

  NameCheck(SelectorSettings settings) {
    strict = settings.strict;
    settings.pinned.forEach(name -> unchecked.add(toolNamed("pin", name)));
    settings.includes.forEach(pattern -> unchecked.add(toolMatching("include", pattern)));
    settings.excludes.forEach(pattern -> unchecked.add(toolBanned(pattern)));
    settings.generalPurpose.forEach(
        pattern -> unchecked.add(toolMatching("generalPurpose", pattern)));
    Set<String> categories = new TreeSet<>(settings.related.keySet());
    settings.related.values().forEach(categories::addAll);
    for (String name : categories) {
      String subject = "expandCategory: no tool has the category ";
      unchecked.add(
          new Claim(subject, tool -> tool.category().equals(name), name, ToolDefinition::category));
    }
  }

  /**
   * Returns the mistakes that stand after this list, and logs each new one.
   *
   * @throws IllegalArgumentException if there is one and the selector is strict
   */
  List<String> warnings(AnalyzedList offered) {
    offered.derived(NameCheck.class, () -> hasUnchecked(offered) ? check(offered) : this);
    List<String> warnings = standing;
    if (strict && !warnings.isEmpty()) {
      throw new IllegalArgumentException(String.join("\n", warnings));
    }
    return warnings;
  }

  private static boolean hasUnchecked(AnalyzedList list) {
    for (int i = 0; i < list.size(); i++) {
      if (!list.get(i).isChecked()) {
        return true;
      }
    }
    return false;
  }

  private synchronized NameCheck check(AnalyzedList list) {
    List<ToolDefinition> fresh =
        list.tools().stream().filter(tool -> !tool.isChecked()).map(AnalyzedTool::tool).toList();
    unmet.values().removeIf(claim -> fresh.stream().anyMatch(claim.metBy()));
    if (!fresh.isEmpty()) {
      unchecked.stream()
          .filter(claim -> fresh.stream().noneMatch(claim.metBy()))
          .forEach(claim -> report(claim, list));
      unchecked.clear();
    }
    for (ToolDefinition tool : fresh) {
      for (String name : tool.prerequisites()) {
        if (list.positionOf(name) < 0) {
          report(toolNamed("a prerequisite of " + Excerpt.quoted(tool.name()), name), list);
        }
      }
    }
    standing = List.copyOf(unmet.keySet());
    list.tools().forEach(AnalyzedTool::markChecked);
    return this;
  }

  private void report(Claim claim, AnalyzedList list) {
    if (unmet.size() < MAX_WARNINGS) {
      List<String> labels =
          list.tools().stream()
              .map(AnalyzedTool::tool)
              .map(claim.label())
              .filter(label -> !label.isEmpty())
              .distinct()
              .toList();
      String warning =
          claim.subject()
              + Excerpt.quoted(claim.name())
              + Nearest.names(claim.name(), labels, 1).stream()
                  .map(nearest -> "; the nearest is " + Excerpt.quoted(nearest))
                  .collect(Collectors.joining());
      if (unmet.putIfAbsent(warning, claim) == null) {
        LOG.warn("{}", warning);
      }
    }
  }

  private static Claim toolBanned(String pattern) {
    Ban ban = new Ban(List.of(pattern));
    return new Claim(
        "exclude: no tool matches ",
        tool -> ban.covers(tool.category(), tool.name()),
        pattern,
        ToolDefinition::name);
  }

  private static Claim toolNamed(String setting, String name) {
    return new Claim(
        setting + ": no tool is named ",
        tool -> tool.name().equals(name),
        name,
        ToolDefinition::name);
  }

  private static Claim toolMatching(String setting, NamePattern pattern) {
    return new Claim(
        setting + ": no tool matches ",
        tool -> pattern.matches(tool.name()),
        pattern.pattern(),
        ToolDefinition::name);
  }
}
