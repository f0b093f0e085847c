package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.tree;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.OnNoMatch;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.Generated.Format;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Judges filtered requests as trees, which the filter never builds. */
class RequestLawsTest {
  private static final List<String> TOOL_FIELDS =
      List.of("tools", "tool_choice", "parallel_tool_calls", "toolConfig", "tool_config");

  @Property(seed = "61", tries = 1500)
  void onlyToolsChangeAndTheNeededOnesStay(@ForAll Format format, @ForAll long seed)
      throws Exception {
    Random random = new Random(seed);
    Generated made = new Generated(format, random);
    List<String> picked = new ArrayList<>(made.names);
    picked.removeIf(name -> random.nextInt(4) > 0);
    if (made.required && picked.isEmpty()) {
      picked.add(made.names.get(0));
    }
    Picks selector = new Picks(picked.toArray(String[]::new));
    String body = made.write();

    FilteredRequest<String> result = RequestFilter.of(selector).filter(body);

    List<String> kept = new ArrayList<>(made.names);
    kept.removeIf(name -> !picked.contains(name) && !made.needed.contains(name));
    JsonNode after = tree(result.body());
    assertThat(functions(after))
        .as(body)
        .isEqualTo(functions(made.request).stream().filter(t -> kept.contains(name(t))).toList());
    assertThat(functions(after)).hasSameSizeAs(kept);
    assertThat(result.unchanged().isPresent()).isEqualTo(kept.equals(made.names));
    assertThat(without(after, TOOL_FIELDS)).isEqualTo(without(made.request, TOOL_FIELDS));
    assertAccepted(made, after, kept);
    assertThat(RequestFilter.of(selector).filter(body.getBytes(UTF_8)).body())
        .isEqualTo(result.body().getBytes(UTF_8));

    List<String> said = new ArrayList<>(selector.asked.history());
    said.add(selector.asked.query());
    said.replaceAll(text -> text.replaceFirst("\\s+Attached image\\.$", ""));
    assertThat(said).isEqualTo(made.messages);
  }

  @Property(seed = "62", tries = 200)
  void aRequiredCallKeepsAToolThoughNoneMatches(@ForAll Format format, @ForAll long seed)
      throws Exception {
    Generated made = new Generated(format, new Random(seed));
    RequestFilter filter =
        RequestFilter.of(ToolSelectors.builder().topK(1).onNoMatch(OnNoMatch.NO_TOOLS).build());

    JsonNode after = tree(filter.filter(made.write()).body());

    List<String> kept = functions(after).stream().map(RequestLawsTest::name).toList();
    assertThat(kept).containsAll(made.needed);
    assertThat(made.required && kept.isEmpty()).isFalse();
    assertAccepted(made, after, kept);
  }

  @Property(seed = "63", tries = 300)
  void allowedToolsChangesNothingButTheChoice(@ForAll boolean chat, @ForAll long seed)
      throws Exception {
    Generated made = new Generated(chat ? Format.CHAT : Format.RESPONSES, new Random(seed));
    RequestFilter filter =
        Bodies.preferring("tool_0").mode(RequestFilter.Mode.ALLOWED_TOOLS).build();

    FilteredRequest<String> result = filter.filter(made.write());

    JsonNode after = tree(result.body());
    assertThat(without(after, List.of("tool_choice")))
        .isEqualTo(without(made.request, List.of("tool_choice")));
    if (result.unchanged().isEmpty()) {
      JsonNode choice = after.get("tool_choice");
      assertThat(choice.findValuesAsText("name")).contains("tool_0").containsAll(made.needed);
      assertThat(choice.findValuesAsText("mode"))
          .containsExactly(made.required ? "required" : "auto");
      assertThat(choice.findValues("server_label")).hasSize(made.hasBuiltIn ? 1 : 0);
    }
  }

  @Property(seed = "64", tries = 200)
  void deferredToolsDoNotDependOnTheMessages(@ForAll long seed) throws Exception {
    Generated made = new Generated(Format.ANTHROPIC, new Random(seed));
    RequestFilter filter = Bodies.preferring().mode(RequestFilter.Mode.DEFER_LOADING).build();

    String first = filter.filter(made.write()).body();
    JsonNode after = tree(first);

    assertThat(without(after, List.of("tools"))).isEqualTo(without(made.request, List.of("tools")));
    assertThat(after.get("tools")).hasSize(made.request.get("tools").size() + 1);
    assertThat(after.get("tools")).noneMatch(t -> t.has("defer_loading") && t.has("cache_control"));
    assertThat(after.findValues("cache_control")).hasSize(made.marked ? 1 : 0);
    assertThat(filter.filter(first).body()).isSameAs(first);
    made.request.set(
        "messages", new Generated(Format.ANTHROPIC, new Random(~seed)).request.get("messages"));
    assertThat(tree(filter.filter(made.write()).body()).get("tools"))
        .hasToString(after.get("tools").toString());
  }

  /** The providers' rules for the tool list, and for the fields that depend on it. */
  private static void assertAccepted(Generated made, JsonNode after, List<String> kept) {
    if (kept.isEmpty() && !made.hasBuiltIn) {
      assertThat(TOOL_FIELDS).noneMatch(after::has);
      return;
    }
    JsonNode tools = list(after);
    assertThat(tools).isNotEmpty().noneMatch(JsonNode::isEmpty);
    assertThat(tools).allMatch(entry -> members(entry) == null || !members(entry).isEmpty());
    assertThat(builtIns(after)).isEqualTo(builtIns(made.request)).hasSize(made.hasBuiltIn ? 1 : 0);
    assertThat(tools.findValues("cache_control").size() + tools.findValues("cachePoint").size())
        .isEqualTo(made.marked ? 1 : 0);
    assertThat(tools.get(0).has("cachePoint")).isFalse();
    if (made.format == Format.GEMINI && kept.isEmpty()) {
      assertThat(after.has("toolConfig") || after.has("tool_config")).isFalse();
    } else if (made.format == Format.BEDROCK) {
      assertThat(after.at("/toolConfig/toolChoice"))
          .isEqualTo(made.request.at("/toolConfig/toolChoice"));
    } else {
      assertThat(without(after, List.of("tools")))
          .isEqualTo(without(made.request, List.of("tools")));
    }
  }

  private static JsonNode list(JsonNode request) {
    return request.has("tools") ? request.get("tools") : request.at("/toolConfig/tools");
  }

  private static JsonNode members(JsonNode entry) {
    return List.of("tools", "functionDeclarations", "function_declarations").stream()
        .filter(entry::has)
        .map(entry::get)
        .findFirst()
        .orElse(null);
  }

  /** Returns the tools as text, so that the order of keys counts, and without cache markers. */
  private static List<String> leaves(JsonNode request) {
    List<String> leaves = new ArrayList<>();
    for (JsonNode entry : list(request)) {
      for (JsonNode tool : members(entry) == null ? List.of(entry) : members(entry)) {
        if (!tool.has("cachePoint")) {
          leaves.add(without(tool, List.of("cache_control")));
        }
      }
    }
    return leaves;
  }

  private static List<String> functions(JsonNode request) {
    return leaves(request).stream().filter(tool -> name(tool).startsWith("tool_")).toList();
  }

  private static List<String> builtIns(JsonNode request) {
    return leaves(request).stream().filter(tool -> !name(tool).startsWith("tool_")).toList();
  }

  private static String name(String tool) {
    return tree(tool).findPath("name").asText();
  }

  private static String without(JsonNode object, List<String> keys) {
    return object.<ObjectNode>deepCopy().remove(keys).toString();
  }
}
