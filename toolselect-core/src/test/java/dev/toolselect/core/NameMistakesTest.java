package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class NameMistakesTest {

  static Stream<Arguments> slips() {
    return Stream.of(
        slip(
            b -> b.pin("get_ordr"),
            "pin: no tool is named \"get_ordr\"; the nearest is \"get_order\""),
        slip(b -> b.pin("xyz"), "pin: no tool is named \"xyz\""),
        slip(
            b -> b.exclude("delete_custmer"),
            "exclude: no tool matches \"delete_custmer\"; the nearest is \"delete_customer\""),
        slip(
            b -> b.include("*_*", "event*"),
            "include: no tool matches \"event*\"; the nearest is \"list_events\""),
        slip(
            b -> b.generalPurpose("order_get"),
            "generalPurpose: no tool matches \"order_get\"; the nearest is \"get_order\""),
        slip(
            b -> b.expandCategory("refund", "orders"),
            "expandCategory: no tool has the category \"refund\"; the nearest is \"refunds\""),
        slip(
            b -> b.expandCategory("refunds", "Orders"),
            "expandCategory: no tool has the category \"Orders\"; the nearest is \"orders\""));
  }

  private static Arguments slip(UnaryOperator<ToolSelectors.Builder> setting, String warning) {
    return arguments(setting, warning);
  }

  @ParameterizedTest
  @MethodSource("slips")
  void anUnknownNameIsLoggedOnceIsInEverySelectionAndThrowsWhenStrict(
      UnaryOperator<ToolSelectors.Builder> setting, String warning) {
    ToolSelector selector = setting.apply(ToolSelectors.builder()).build();
    try (CapturedLog log = new CapturedLog()) {
      for (List<ToolDefinition> tools : List.of(SHOP, SHOP.subList(0, 3), SHOP)) {
        assertThat(select(selector, "refund", tools).warnings()).containsExactly(warning);
      }
      assertThat(log.warnings()).singleElement().asString().endsWith(warning);
    }
    ToolSelector strict = setting.apply(ToolSelectors.builder()).strict(true).build();
    for (int call = 0; call < 2; call++) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> strict.select("refund", SHOP))
          .withMessage(warning);
    }
  }

  @Test
  void anUnknownPrerequisiteNamesItsToolUntilItIsOffered() {
    ToolDefinition refund =
        ToolDefinition.builder("refund").prerequisites(List.of("get_orders")).build();
    ToolSelector selector = ToolSelectors.builder().build();
    assertThat(select(selector, "refund", List.of(refund, SHOP.get(1))).warnings())
        .containsExactly(
            "a prerequisite of \"refund\": no tool is named \"get_orders\"; the nearest is \"get_order\"");
    assertThat(select(selector, "refund", List.of(refund, tool("get_orders", ""))).warnings())
        .isEmpty();
  }

  @Test
  void aPartOfTheListOrAnExcludedToolIsNoMistake() {
    ToolSelector selector =
        ToolSelectors.builder().pin("send_campaign").exclude("delete_*").strict(true).build();
    assertThat(selector.select("refund", List.<ToolDefinition>of())).isEmpty();
    assertThat(select(selector, "refund", SHOP).warnings()).isEmpty();
    assertThat(select(selector, "refund", SHOP.subList(0, 2)).warnings()).isEmpty();
  }

  @Test
  void aQueryThatMatchesNothingSaysWhyItGetsAllToolsAlsoWhenStrict() {
    Selection<ToolDefinition> selection =
        select(ToolSelectors.builder().strict(true).build(), "zebra", SHOP);
    assertThat(selection.tools()).isEqualTo(SHOP);
    assertThat(selection.warnings())
        .singleElement()
        .asString()
        .startsWith("no tool shares a word with the query");
    assertThat(selection.map(ToolDefinition::name).toString())
        .contains("no tool shares a word")
        .doesNotContain("zebra");
  }
}
