package dev.toolselect.core.eval;

import static dev.toolselect.core.eval.AnthropicRun.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.Words;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * A client that sends every model call of some runs, and a model that calls only what it can see.
 * The client keeps the thinking blocks that it is given, never sees what a filter adds, and puts a
 * cache marker on its last tool, its system prompt and its last message.
 *
 * <p>For a tool that it cannot see, the model searches with the words of that tool's name. If that
 * does not find it, it searches again by the name itself. Each search is one more request.
 */
final class BillReplay {

  /** A model that rejects a changed prefix. */
  static final String BINDING_MODEL = "claude-opus-5-5";

  /** A model whose tools may change from one request to the next. */
  static final String UNBOUND_MODEL = "claude-opus-4-8";

  private final SimulatedProvider provider;
  private final String model;
  private final Set<String> offered;
  private final Map<List<ToolDefinition>, String> written = new HashMap<>();

  BillReplay(SimulatedProvider provider, String model, List<ToolDefinition> tools) {
    this.provider = provider;
    this.model = model;
    offered = tools.stream().map(tool -> tool.name().strip()).collect(Collectors.toSet());
  }

  /**
   * Replays the runs in order. Two requests that are not billed go first, with the first run's
   * system prompt, to warm the cache as earlier traffic would have: one with all tools, and one in
   * the given way.
   */
  Tally replay(List<AnthropicRun> runs, List<ToolDefinition> tools, Supplier<Way> ways) {
    for (Way way : List.of(Way.all(tools).get(), ways.get())) {
      Chat warmUp = new Chat(runs.get(0), way, "Warm the cache.", new Tally());
      warmUp.add("user").addObject().put("type", "text").put("text", "Warm the cache.");
      warmUp.send();
    }
    Tally tally = new Tally();
    for (AnthropicRun run : runs) {
      String first =
          run.turns.stream()
              .filter(turn -> !turn.ofModel())
              .findFirst()
              .map(turn -> text(turn.blocks()))
              .orElse("");
      new Chat(run, ways.get(), first, tally).replay();
    }
    return tally;
  }

  private static String text(ArrayNode blocks) {
    return blocks
        .valueStream()
        .map(block -> block.path("text").asText())
        .collect(Collectors.joining("\n"));
  }

  private final class Chat {

    private final AnthropicRun run;
    private final Way way;
    private final Tally tally;
    private final String tools;
    private final ArrayNode history = JSON.createArrayNode();
    private final Set<String> called = new HashSet<>();

    /**
     * The tools whose schemas a search has shown, which the model runs through {@code call_tool}.
     */
    private final Set<String> found = new HashSet<>();

    private byte[] body = {};
    private boolean whole = true;

    Chat(AnthropicRun run, Way way, String firstMessage, Tally tally) {
      this.run = run;
      this.way = way;
      this.tally = tally;
      if (written.size() > 2) {
        written.clear();
      }
      tools = written.computeIfAbsent(way.tools(text(run.system), firstMessage), BillReplay::json);
    }

    void replay() {
      for (AnthropicRun.Turn turn : run.turns) {
        // A greeting that opens a run answers no request.
        if (turn.ofModel() && !history.isEmpty()) {
          answer(turn.blocks());
        } else {
          add(turn.ofModel() ? "assistant" : "user").addAll(turn.blocks());
        }
      }
      if (!called.isEmpty()) {
        tally.run(whole);
      }
    }

    private void answer(ArrayNode blocks) {
      BilledReply reply = send();
      List<String> first =
          blocks
              .valueStream()
              .filter(Chat::isCall)
              .map(block -> block.path("name").asText().strip())
              .filter(called::add)
              .toList();
      int unseen = first.size() - (int) first.stream().filter(reply.inView()::contains).count();
      tally.calls(first.size(), unseen);
      whole &= unseen == 0;
      for (String name : first) {
        for (String query : List.of(String.join(" ", Words.ofName(Identifiers.bare(name))), name)) {
          if (offered.contains(name)
              && reply.inView().contains(ToolSearch.NAME)
              && !reply.inView().contains(name)
              && !found.contains(name)) {
            reply = search(query, reply);
          }
        }
      }
      ArrayNode said = think(reply);
      for (JsonNode block : blocks) {
        if (isCall(block) && found.contains(block.path("name").asText())) {
          ObjectNode call =
              said.addObject()
                  .put("type", "tool_use")
                  .put("id", block.path("id").asText())
                  .put("name", ToolSearch.CALL_NAME);
          call.putObject("input")
              .put("name", block.path("name").asText())
              .put("arguments", block.path("input").toString());
        } else {
          said.add(block);
        }
      }
    }

    private static boolean isCall(JsonNode block) {
      return block.path("type").asText().equals("tool_use");
    }

    private BilledReply search(String query, BilledReply reply) {
      tally.search();
      String id = "search" + history.size();
      ObjectNode call =
          think(reply)
              .addObject()
              .put("type", "tool_use")
              .put("id", id)
              .put("name", ToolSearch.NAME);
      JsonNode content = way.answer(body, call.putObject("input").put("query", query).toString());
      add("user")
          .addObject()
          .put("type", "tool_result")
          .put("tool_use_id", id)
          .set("content", content);
      String text = content.asText();
      AnthropicRun.objectOrList(text.substring(text.lastIndexOf('\n') + 1))
          .forEach(tool -> found.add(tool.path("name").asText()));
      return send();
    }

    private ArrayNode think(BilledReply reply) {
      ArrayNode blocks = add("assistant");
      if (reply.error().isEmpty()) {
        blocks
            .addObject()
            .put("type", "thinking")
            .put("thinking", "")
            .put("signature", reply.signature());
      }
      return blocks;
    }

    ArrayNode add(String role) {
      return history.addObject().put("role", role).putArray("content");
    }

    BilledReply send() {
      ArrayNode messages = JSON.createArrayNode().addAll(history);
      ObjectNode last = messages.remove(messages.size() - 1).deepCopy();
      marked(last.withArrayProperty("content"));
      String system = run.system.isEmpty() ? "" : ",\"system\":" + marked(run.system.deepCopy());
      body =
          "{\"model\":\"%s\",\"max_tokens\":1024,\"tools\":%s%s,\"messages\":%s}"
              .formatted(model, tools, system, messages.add(last))
              .getBytes(UTF_8);
      Map.Entry<byte[], List<String>> request = way.filter(body);
      BilledReply reply = provider.send(request.getKey(), request.getValue());
      tally.request(reply);
      return reply;
    }
  }

  private static String json(List<ToolDefinition> tools) {
    ArrayNode list = JSON.createArrayNode();
    for (ToolDefinition tool : tools) {
      list.addObject()
          .put("name", tool.name().strip())
          .put("description", tool.description())
          .set("input_schema", AnthropicRun.objectOrList(tool.inputSchema()));
    }
    return marked(list).toString();
  }

  private static ArrayNode marked(ArrayNode list) {
    if (list.path(list.size() - 1) instanceof ObjectNode last) {
      last.putObject("cache_control").put("type", "ephemeral");
    }
    return list;
  }
}
