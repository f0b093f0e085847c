package dev.toolselect.core.eval.bill;

import static dev.toolselect.core.eval.bill.AnthropicRun.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A client that sends every model call of some runs, always with all tools. It keeps the thinking
 * blocks that it is given, never sees what a filter adds, and puts a cache marker on its last tool,
 * its system prompt and its last message.
 */
public final class BillReplay {
  /** A model that rejects a changed prefix. */
  public static final String BINDING_MODEL = "claude-opus-5-5";

  /** A model whose tools may change from one request to the next. */
  public static final String UNBOUND_MODEL = "claude-opus-4-8";

  /** The most that a filter allows. */
  private static final int MAX_DEPTH = 500;

  /** Where requests go. */
  @FunctionalInterface
  public interface Endpoint {
    BilledReply send(byte[] body, List<String> betas);
  }

  private final List<ToolDefinition> tools;
  private final String toolsJson;
  private final List<AnthropicRun> runs;

  /** Takes one or more tools and runs. */
  public BillReplay(List<ToolDefinition> tools, List<AnthropicRun> runs) {
    this.tools = tools;
    this.runs = runs;
    ArrayNode list = JSON.createArrayNode();
    for (ToolDefinition tool : tools) {
      list.addObject()
          .put("name", tool.name().strip())
          .put("description", tool.description())
          .set("input_schema", AnthropicRun.objectOrList(tool.inputSchema()));
    }
    toolsJson = marked(list).toString();
  }

  /** Returns a proxy with a new filter, which takes every request to be for the given model. */
  public Endpoint proxy(ToolSelector selector, Mode mode, String model, Endpoint provider) {
    RequestFilter filter =
        RequestFilter.builder(new OwnDefinitions(selector, tools))
            .mode(mode)
            .model(model)
            .maxBytes(Integer.MAX_VALUE)
            .maxOffered(Integer.MAX_VALUE)
            .maxDepth(MAX_DEPTH)
            .build();
    return (body, betas) -> {
      FilteredRequest<byte[]> filtered = filter.filter(body);
      return provider.send(filtered.body(), filtered.betas());
    };
  }

  /**
   * Replays the runs in order. One request that is not billed goes first, with the first run's
   * system prompt, to warm the cache as earlier traffic would have.
   */
  public Tally replay(String model, Endpoint endpoint) {
    ArrayNode warmUp = JSON.createArrayNode();
    warmUp.addObject().put("role", "user").put("content", "Warm the cache.");
    endpoint.send(body(model, runs.get(0), warmUp), List.of());
    Tally tally = new Tally();
    runs.forEach(run -> replay(run, model, endpoint, tally));
    return tally;
  }

  private void replay(AnthropicRun run, String model, Endpoint endpoint, Tally tally) {
    ArrayNode history = JSON.createArrayNode();
    Set<String> called = new HashSet<>();
    boolean whole = true;
    for (AnthropicRun.Turn turn : run.turns) {
      ArrayNode blocks = JSON.createArrayNode();
      // A greeting that opens a run answers no request.
      if (turn.ofModel() && !history.isEmpty()) {
        BilledReply reply = endpoint.send(body(model, run, history), List.of());
        whole &= tally.request(reply, firstCalls(turn, called));
        if (reply.error().isEmpty()) {
          blocks
              .addObject()
              .put("type", "thinking")
              .put("thinking", "")
              .put("signature", reply.signature());
        }
      }
      history
          .addObject()
          .put("role", turn.ofModel() ? "assistant" : "user")
          .set("content", blocks.addAll(turn.blocks()));
    }
    if (!called.isEmpty()) {
      tally.run(whole);
    }
  }

  private static List<String> firstCalls(AnthropicRun.Turn turn, Set<String> called) {
    List<String> names = new ArrayList<>();
    for (JsonNode block : turn.blocks()) {
      String name = block.path("name").asText().strip();
      if (block.path("type").asText().equals("tool_use") && called.add(name)) {
        names.add(name);
      }
    }
    return names;
  }

  private byte[] body(String model, AnthropicRun run, ArrayNode history) {
    ArrayNode messages = history.deepCopy();
    ObjectNode last = (ObjectNode) messages.get(messages.size() - 1);
    last.set("content", marked(AnthropicRun.blocks(last.path("content"))));
    String system = run.system.isEmpty() ? "" : ",\"system\":" + marked(run.system.deepCopy());
    return "{\"model\":\"%s\",\"max_tokens\":1024,\"tools\":%s%s,\"messages\":%s}"
        .formatted(model, toolsJson, system, messages)
        .getBytes(UTF_8);
  }

  private static ArrayNode marked(ArrayNode list) {
    if (list.path(list.size() - 1) instanceof ObjectNode last) {
      last.putObject("cache_control").put("type", "ephemeral");
    }
    return list;
  }
}
