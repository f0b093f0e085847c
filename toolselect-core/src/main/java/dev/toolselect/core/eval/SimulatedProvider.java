package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Anthropic's Messages endpoint as its documents describe it, without a model. It shares no code
 * and no list of models with the filter, so that it can catch the filter's mistakes. Thread-safe.
 */
final class SimulatedProvider {
  private static final String MARKER = "cache_control";
  private static final String TOOL_CHANGES = "mid-conversation-tool-changes-2026-07-01";
  private static final String BINDING_CONTROLS = "thinking-binding-controls-2026-08-01";

  private static final Set<String> BINDING =
      Set.of(
          "claude-fable-5-1",
          "claude-fable-5-2",
          "claude-mythos-5-1",
          "claude-mythos-5-2",
          "claude-opus-5-5",
          "claude-sonnet-5-5",
          "claude-haiku-5-5");

  /** These take tool changes too, but do not check their thinking. */
  private static final Set<String> CHANGING =
      Set.of("claude-fable-5", "claude-mythos-5", "claude-opus-5", "claude-opus-4-8");

  private static final class Rejected extends Exception {
    private static final long serialVersionUID = 1L;

    Rejected(String why) {
      super(why, null, false, false);
    }
  }

  private final PrefixCache cache;

  /** Starts with an empty cache, which takes no prefix of fewer tokens than given. */
  SimulatedProvider(int minCacheTokens) {
    cache = new PrefixCache(minCacheTokens);
  }

  /** Answers a request that has these beta headers. */
  synchronized BilledReply send(byte[] body, List<String> betas) {
    try {
      return new Request(AnthropicRun.JSON.readTree(body), betas).answer();
    } catch (IOException e) {
      return BilledReply.rejection("the body is not JSON");
    } catch (Rejected e) {
      return BilledReply.rejection(String.valueOf(e.getMessage()));
    }
  }

  private static void require(boolean holds, String otherwise) throws Rejected {
    if (!holds) {
      throw new Rejected(otherwise);
    }
  }

  /** Returns what a block costs. Images and documents count as nothing. */
  private static String text(JsonNode content) {
    if (content.isArray()) {
      StringBuilder text = new StringBuilder();
      content.forEach(block -> text.append(text(block)));
      return text.toString();
    }
    return switch (content.path("type").asText()) {
      case "text" -> content.path("text").asText();
      case "tool_use" -> content.path("name").asText() + content.path("input");
      case "tool_result" -> text(content.path("content"));
      default -> content.asText();
    };
  }

  private final class Request {
    private final JsonNode body;
    private final List<String> betas;
    private final String model;
    private final PrefixCache.Prompt prompt = cache.new Prompt();
    private final Map<String, JsonNode> declared = new HashMap<>();
    private final Set<String> inView = new LinkedHashSet<>();
    private boolean dropped;
    private String lastType = "";

    Request(JsonNode body, List<String> betas) {
      this.body = body;
      this.betas = betas;
      this.model = body.path("model").asText();
    }

    BilledReply answer() throws Rejected {
      require(
          !body.path("thinking").has("block_binding") || betas.contains(BINDING_CONTROLS),
          "block_binding lacks its beta header");
      for (JsonNode tool : body.path("tools")) {
        declare(tool);
      }
      require(declared.isEmpty() || !inView.isEmpty(), "all tools are deferred");
      for (JsonNode block : AnthropicRun.blocks(body.path("system"))) {
        add("system", block, -1);
      }
      JsonNode messages = body.path("messages");
      for (int i = 0; i < messages.size(); i++) {
        for (JsonNode block : AnthropicRun.blocks(messages.get(i).path("content"))) {
          add(role(i) + i, block, i);
        }
      }
      return new BilledReply("", signature(), prompt.bill(), List.copyOf(inView), dropped);
    }

    private void declare(JsonNode tool) throws Rejected {
      String name = tool.path("name").asText();
      require(tool.isObject() && !name.isEmpty(), "a tool has no name");
      require(declared.put(name, tool) == null, "two tools have one name");
      boolean deferred = tool.path("defer_loading").asBoolean();
      boolean marked = tool.has(MARKER);
      require(!(deferred && marked), "a deferred tool has cache_control");
      ((ObjectNode) tool).remove(List.of(MARKER, "defer_loading"));
      if (!deferred) {
        show("tools", name, tool, false);
      }
      if (marked) {
        prompt.mark();
      }
    }

    private void show(String place, String name, JsonNode tool, boolean joins) {
      String definition = tool.toString();
      prompt.add(place, definition, definition, joins);
      inView.add(name);
    }

    private void add(String place, JsonNode block, int message) throws Rejected {
      boolean marked = block instanceof ObjectNode object && object.remove(MARKER) != null;
      String type = block.path("type").asText();
      switch (type) {
        case "tool_addition", "tool_removal" -> change(place, block, message);
        case "thinking" -> think(place, block);
        // A run of calls is one position for the cache, and so is a run of results.
        default ->
            prompt.add(
                place,
                block.toString(),
                text(block),
                type.startsWith("tool_") && type.equals(lastType));
      }
      lastType = type;
      for (JsonNode part : block.path("content")) {
        String name = part.path("tool_name").asText();
        require(
            name.isEmpty() || declared.containsKey(name), "a result refers to an undeclared tool");
        if (!name.isEmpty() && !inView.contains(name)) {
          show(place, name, Objects.requireNonNull(declared.get(name)), true);
        }
      }
      if (marked) {
        prompt.mark();
      }
    }

    private void change(String place, JsonNode block, int message) throws Rejected {
      require(
          BINDING.contains(model) || CHANGING.contains(model), "the model takes no tool changes");
      require(betas.contains(TOOL_CHANGES), "a tool change lacks its beta header");
      require(
          role(message).equals("system")
              && role(message - 1).equals("user")
              && List.of("assistant", "system", "").contains(role(message + 1)),
          "a tool change is misplaced");
      String name = block.path("tool").path("name").asText();
      JsonNode tool = declared.get(name);
      if (tool == null) {
        throw new Rejected("a tool change names an undeclared tool");
      }
      if (block.path("type").asText().equals("tool_addition")) {
        show(place, name, tool, false);
      } else {
        // The definition stays in the prefix, and so on the bill.
        prompt.add(place, block.toString(), name, false);
        inView.remove(name);
      }
    }

    private void think(String place, JsonNode block) throws Rejected {
      if (!BINDING.contains(model) || block.path("signature").asText().equals(signature())) {
        prompt.add(place, block.toString(), "", false);
        return;
      }
      require(
          body.at("/thinking/block_binding/prefix_mismatch_behavior").asText().equals("drop_block"),
          "the prefix of a thinking block has changed");
      dropped = true;
    }

    private String signature() {
      return "prefix-" + prompt.id();
    }

    private String role(int message) {
      return body.path("messages").path(message).path("role").asText();
    }
  }
}
