package dev.toolselect.core;

import static dev.toolselect.core.Tools.outcome;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * A generated use of a selector.
 *
 * @param settings for ranking, cutting and expanding
 * @param caps the hard caps, apart because some laws set them aside
 */
record Scenario(
    List<ToolDefinition> tools,
    List<Rule> rules,
    List<Setting> settings,
    List<Setting> caps,
    SelectionRequest request,
    int dimensions,
    boolean suggestsFloor) {

  /** A call on the builder, with a label for jqwik's report. */
  record Setting(String label, Consumer<ToolSelectors.Builder> change) {
    @Override
    public String toString() {
      return label;
    }
  }

  /** A rule of admission, and what it should let in. */
  record Rule(Setting setting, Predicate<ToolDefinition> admits) {}

  FakeProvider provider() {
    FakeProvider provider = new FakeProvider(dimensions);
    provider.floor = suggestsFloor ? OptionalDouble.of(0.3) : OptionalDouble.empty();
    return provider;
  }

  ToolSelectors.Builder uncapped() {
    ToolSelectors.Builder builder =
        (dimensions % 3 == 0 ? ToolSelectors.forAgents() : ToolSelectors.builder())
            .embeddingProvider(provider())
            .tokenCounter(each -> 1 + each.description().length());
    rules.forEach(rule -> rule.setting().change().accept(builder));
    settings.forEach(setting -> setting.change().accept(builder));
    return builder;
  }

  ToolSelectors.Builder builder() {
    ToolSelectors.Builder builder = uncapped();
    caps.forEach(cap -> cap.change().accept(builder));
    return builder;
  }

  List<ToolDefinition> admitted() {
    return tools.stream()
        .filter(each -> rules.stream().allMatch(rule -> rule.admits().test(each)))
        .toList();
  }

  /** Returns how a selector with these settings answers its very first call. */
  List<Object> firstOutcome(SelectionRequest asked, List<? extends ToolDefinition> offered) {
    return outcome(builder().build().select(asked, offered));
  }

  @Override
  public String toString() {
    return List.of(
            tools,
            rules.stream().map(Rule::setting).toList(),
            settings,
            caps,
            request.query(),
            request,
            dimensions,
            suggestsFloor)
        .toString();
  }
}
