package dev.toolselect.core;

import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.scoring;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class InferredPrerequisitesTest {
  private static final ToolDefinition RIVAL = tool("rival", "Unrelated");

  private static ToolDefinition needing(String name, String argument, String description) {
    return ToolDefinition.builder(name)
        .inputSchema(
            "{\"properties\": {\"%s\": {\"description\": \"%s\"}}, \"required\": [\"%s\"]}"
                .formatted(argument, description, argument))
        .build();
  }

  /** Returns the runner-up, when the ranker likes the first tool most and the second least. */
  private static String second(ToolDefinition dependant, ToolDefinition other) {
    var ranker = scoring(Map.of(dependant.name(), 1, RIVAL.name(), 0.4, other.name(), 0));
    List<String> best =
        names(
            ToolSelectors.builder()
                .ranker(ranker)
                .inferPrerequisites(true)
                .topK(2)
                .build()
                .select("anything", List.of(RIVAL, other, dependant)));
    assertThat(best).hasSize(2).startsWith(dependant.name());
    return best.get(1);
  }

  @Test
  void aRequiredIdLiftsTheToolsThatFindSuchThings() {
    ToolDefinition credits = needing("get_credits", "movieId", "");
    assertThat(second(credits, tool("search_movies", ""))).isEqualTo("search_movies");
    assertThat(second(credits, tool("list_movies", ""))).isEqualTo("list_movies");
    assertThat(second(credits, tool("find", "Finds movies or people"))).isEqualTo("find");
    ToolDefinition latest =
        ToolDefinition.builder("get_latest")
            .outputSchema("{\"properties\": {\"movie_id\": {}}}")
            .build();
    assertThat(second(credits, latest)).isEqualTo("get_latest");
  }

  @Test
  void aGetterOfTheCurrentThingSuppliesThatThingOnly() {
    ToolDefinition create = needing("create_list", "user_id", "");
    assertThat(second(create, tool("get_current_user", ""))).isEqualTo("get_current_user");
    assertThat(second(create, tool("get_users_current_plan", ""))).isEqualTo("rival");
  }

  @Test
  void requiredCoordinatesLiftAToolThatGivesThemAndTakesNone() {
    ToolDefinition forecast = needing("forecast", "startLat", "");
    ToolDefinition geocode = tool("geocode", "Gives an address's latitude and longitude");
    assertThat(second(forecast, geocode)).isEqualTo("geocode");
    assertThat(second(forecast, needing("altitude", "latitude", ""))).isEqualTo("rival");
    assertThat(second(needing("render", "template", ""), geocode)).isEqualTo("rival");
  }

  @Test
  void aLookupInAnotherCategoryServesWhenTheToolsOwnHasNone() {
    ToolDefinition cancel =
        ToolDefinition.builder("cancel_order")
            .from(needing("any", "id", "The order's id"))
            .category("OrderTools")
            .build();
    assertThat(second(cancel, tool("find_orders", "", "Lookups"))).isEqualTo("find_orders");
  }

  @Test
  void aBareIdIsReadFromItsDescription() {
    assertThat(second(needing("get_album", "id", "The ID of the album"), tool("search_albums", "")))
        .isEqualTo("search_albums");
  }

  @Test
  void aToolThatCannotSupplyTheIdIsNotLifted() {
    ToolDefinition credits = needing("get_credits", "movie_id", "");
    assertThat(second(credits, tool("search_people", ""))).isEqualTo("rival");
    assertThat(second(credits, tool("delete_movie", ""))).isEqualTo("rival");
    assertThat(second(credits, tool("other__search_movies", "", "other"))).isEqualTo("rival");
    assertThat(second(credits, needing("list_movie_images", "movie_id", ""))).isEqualTo("rival");
    assertThat(second(needing("get_credits", "movie_title", ""), tool("search_movies", "")))
        .isEqualTo("rival");
  }

  @Test
  void aDescriptionThatNamesAToolLiftsItUnderItsServersPrefixToo() {
    assertThat(second(tool("docs", "Call resolve-id first."), tool("resolve-id", "")))
        .isEqualTo("resolve-id");
    assertThat(second(tool("web__docs", "Call `resolveId`"), tool("web__resolveId", "")))
        .isEqualTo("web__resolveId");
    assertThat(second(tool("docs", "Reads a page"), tool("page", ""))).isEqualTo("rival");
  }

  @Test
  void itIsOnForBuiltInRankersAndOffForOthers() {
    List<ToolDefinition> tools =
        List.of(needing("get_credits", "movie_id", ""), tool("search_movies", ""), RIVAL);
    assertThat(names(ToolSelectors.builder().build().select("credits", tools)))
        .containsExactly("get_credits", "search_movies");
    assertThat(ToolSelectors.builder().inferPrerequisites(false).build().select("credits", tools))
        .hasSize(1);
    var own = ToolSelectors.builder().ranker(scoring(Map.of("get_credits", 1))).build();
    assertThat(own.select("credits", tools)).hasSize(1);
  }
}
