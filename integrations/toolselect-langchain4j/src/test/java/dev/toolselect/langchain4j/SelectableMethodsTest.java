package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.service;
import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.agent.tool.P;
import dev.langchain4j.agent.tool.Tool;
import dev.toolselect.api.Selectable;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testservers.ScriptedModel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SelectableMethodsTest {
  @Selectable(category = "money", prerequisites = "logIn")
  static class Till {
    @Selectable(examples = "I want my cash back")
    @Tool("Refund an order")
    String refund() {
      return "";
    }

    @Selectable(category = "accounts")
    @Tool("Start a session")
    String logIn() {
      return "";
    }

    @Selectable(category = "accounts")
    @Tool(value = "Print a bill", metadata = "{\"category\": \"paper\"}")
    String bill() {
      return "";
    }
  }

  static class Desk {
    @Selectable(alwaysSend = true)
    @Tool("Tell the time")
    String clock() {
      return "";
    }

    @Selectable(alwaysSend = true)
    @Tool("Erase everything")
    String erase() {
      return "";
    }
  }

  @Selectable(category = "shop")
  static class Customers {
    @Tool("Search customers by name")
    String searchCustomers() {
      return "";
    }
  }

  @Selectable(category = "shop")
  static class Parcels {
    @Tool("Track parcels")
    String trackParcels(@P(name = "customerId") String customerId) {
      return customerId;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void examplesPrerequisitesAndAlwaysSendHoldButNotAgainstAnExclusion(boolean fixed) {
    var selector = ToolSelectors.builder().topK(1).exclude("erase").build();
    var provider = Fixtures.eachStep(selector).tools(new Till(), new Desk());

    assertThat(sent(provider.fixedList(fixed), "cash back"))
        .contains("refund", "logIn", "clock")
        .doesNotContain("erase", "bill");
  }

  @Test
  void theCategoryIsTheMetadatasThenTheMethodsThenTheClasssEvenInASubclass() {
    Map<String, String> categories = new HashMap<>();
    var selector =
        ToolSelectors.builder()
            .filter(
                tool -> {
                  categories.put(tool.name(), tool.category());
                  return true;
                })
            .build();

    sent(Fixtures.eachStep(selector).tools(new Till() {}, new Desk() {}), "time");

    assertThat(categories)
        .containsEntry("bill", "paper")
        .containsEntry("logIn", "accounts")
        .containsEntry("refund", "money")
        .containsEntry("clock", "Desk");
  }

  @Test
  void aLookupServesAnotherClassOfItsCategory() {
    var provider =
        Fixtures.eachStep(ToolSelectors.builder().topK(2).build())
            .tools(new Till(), new Customers(), new Parcels());

    assertThat(sent(provider, "track parcels")).contains("trackParcels", "searchCustomers");
  }

  private static List<String> sent(SelectingToolProvider.Builder provider, String message) {
    try (ScriptedModel model = ScriptedModel.start()) {
      service(model.thenSay("Done.")).toolProvider(provider.build()).build().chat(message);
      return model.toolsSent().get(0);
    }
  }
}
