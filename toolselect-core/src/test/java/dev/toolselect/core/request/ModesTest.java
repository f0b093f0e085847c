package dev.toolselect.core.request;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds in every mode. */
class ModesTest {

  private final List<Selection<?>> heard = new ArrayList<>();
  private final ToolSelector selector =
      ToolSelectors.builder().topK(1).exclude("wipe").listener(heard::add).build();

  private FilteredRequest<String> filter(RequestFilter.Mode mode, String body) {
    return RequestFilter.builder(selector).mode(mode).build().filter(body.replace('\'', '"'));
  }

  static Stream<Arguments> combinations() {
    List<Arguments> all = new ArrayList<>();
    for (RequestFilter.Mode mode : RequestFilter.Mode.values()) {
      for (String model : List.of("claude-opus-4-8", "claude-opus-5-5", "gpt-5.6")) {
        for (String deferred : List.of("", "wipe", "pay", "wipe pay")) {
          all.add(Arguments.of(mode, model, deferred, true));
          all.add(Arguments.of(mode, model, deferred, false));
        }
      }
    }
    return all.stream();
  }

  @ParameterizedTest
  @MethodSource("combinations")
  void anExcludedToolIsOutOfReach(
      RequestFilter.Mode mode, String model, String deferred, boolean providerSearches)
      throws IOException {
    boolean claude = model.startsWith("claude");
    String tools =
        Stream.of("look", "wipe", "pay")
            .map(
                name ->
                    "{%s,'name':'%s'%s}"
                        .formatted(
                            claude ? "'input_schema':{}" : "'type':'function'",
                            name,
                            deferred.contains(name) ? ",'defer_loading':true" : ""))
            .collect(Collectors.joining(","));
    String search =
        !providerSearches
            ? ""
            : claude
                ? ",{'type':'tool_search_tool_bm25_20251119','name':'find'}"
                : ",{'type':'tool_search'}";

    String sent =
        filter(
                mode,
                "{'model':'%s','tools':[%s%s],'%s':[{'role':'user','content':'look and wipe'}]}"
                    .formatted(model, tools, search, claude ? "messages" : "input"))
            .body();

    JsonNode request = new ObjectMapper().readTree(sent);
    JsonNode reachable = request.has("tool_choice") ? request.get("tool_choice") : request;
    assertThat(reachable.findValuesAsText("name")).contains("look").doesNotContain("wipe");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          REMOVE        | THINKING_BOUND     | 'model':'databricks-gpt-6-2','input':'pay'
          REMOVE        | CACHE_WARMING      | 'model':'gpt-5.6','input':'pay','prompt_cache_options':{'prewarm':true}
          REMOVE        | CACHE_WARMING      | 'model':'gpt-5.6','input':'pay','generate':false
          REMOVE        | THINKING_BOUND     | 'model':'smart','messages':[{'role':'assistant','thinking_blocks':[{'type':'thinking','signature':'s'}]},{'role':'user','content':'pay'}]
          REMOVE        | THINKING_BOUND     | 'model':'smart','messages':[{'role':'assistant','reasoning_details':[{'format':'anthropic-claude-v1'}]},{'role':'user','content':'pay'}]
          DEFER_LOADING | MODE_NOT_SUPPORTED | 'model':'claude-opus-4-1-20250805','system':'','messages':[{'role':'user','content':'pay'}]
          """)
  void listenersHearWhyAllToolsAreSent(
      RequestFilter.Mode mode, Unchanged.Reason reason, String fields) {
    FilteredRequest<String> filtered =
        filter(mode, "{" + fields + ",'tools':[{'name':'look'},{'name':'pay'}]}");

    assertThat(filtered.unchanged().orElseThrow().reason()).isEqualTo(reason);
    assertThat(heard).hasSize(1);
    assertThat(heard.get(0).tools()).hasSize(2);
    assertThat(heard.get(0).fallback().orElseThrow().message()).startsWith(reason.name());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gpt-41-mini",
        "gpt-35-turbo",
        "gpt-4-32k",
        "gpt-5-2025-08-07",
        "databricks-gpt-5-4"
      })
  void aHostsSpellingOfAnOlderModelIsFiltered(String model) {
    assertThat(
            filter(
                    RequestFilter.Mode.REMOVE,
                    "{'model':'"
                        + model
                        + "','input':'pay','tools':[{'name':'look'},{'name':'pay'}]}")
                .body())
        .doesNotContain("look");
  }
}
