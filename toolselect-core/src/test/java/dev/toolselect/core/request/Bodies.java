package dev.toolselect.core.request;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;

/** Short ways to write bodies, with ' for ", and to filter them. */
final class Bodies {
  static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

  private Bodies() {}

  static String json(String text) {
    return text.replace('\'', '"');
  }

  static JsonNode tree(String json) {
    try {
      return JSON.readTree(json);
    } catch (JsonProcessingException e) {
      throw new AssertionError("not JSON: " + json, e);
    }
  }

  static String chatTool(String name) {
    return "{'type':'function','function':{'name':'" + name + "'}}";
  }

  static RequestFilter.Builder keeping(String... names) {
    return RequestFilter.builder(new Picks(names));
  }

  static void assertFilters(RequestFilter.Builder filter, String body, String expected) {
    FilteredRequest<String> result = filter.build().filter(json(body));
    assertThat(result.unchanged()).isEmpty();
    assertThat(result.body()).isEqualTo(json(expected));
    assertThat(new String(filter.build().filter(json(body).getBytes(UTF_8)).body(), UTF_8))
        .isEqualTo(json(expected));
  }

  /** Returns the message. */
  static String assertLeaves(RequestFilter.Builder filter, String body, Unchanged.Reason reason) {
    String sent = json(body);
    FilteredRequest<String> result = filter.build().filter(sent);
    assertThat(result.body()).isSameAs(sent);
    assertThat(result.unchanged().orElseThrow().reason()).as("%s", result).isEqualTo(reason);
    return result.unchanged().orElseThrow().message();
  }

  /** As {@link #keeping}, but the other tools are admitted too. */
  static RequestFilter.Builder preferring(String... names) {
    Picks picks = new Picks(names);
    picks.admitsAll = true;
    return RequestFilter.builder(picks);
  }
}
