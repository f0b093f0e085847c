package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Conversation;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.adapter.OwnDefinitions;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** How one conversation's requests get their tools, and how its searches are answered. */
interface Way {

  /** Returns the request's {@code tools}, given the user's first words and the system prompt. */
  List<ToolDefinition> tools(String system, String firstMessage);

  /** Returns the body as the provider is to get it, and its beta headers. */
  default Map.Entry<byte[], List<String>> filter(byte[] body) {
    return Map.entry(body, List.of());
  }

  /** Returns the content of the result of a search, which the model made in answer to this body. */
  default JsonNode answer(byte[] body, String arguments) {
    return MissingNode.getInstance();
  }

  /** Sends all tools. */
  static Supplier<Way> all(List<ToolDefinition> tools) {
    return () -> (system, firstMessage) -> tools;
  }

  /** Sends what a {@link Conversation} does with no settings. */
  static Supplier<Way> fixed(ToolSelector selector, List<ToolDefinition> tools) {
    ToolSelector own = OwnDefinitions.of(selector, tools, false);
    return () ->
        new Way() {
          private final Conversation<ToolDefinition> chat = Conversation.of(own);

          @Override
          public List<ToolDefinition> tools(String system, String firstMessage) {
            chat.system(system);
            chat.select(firstMessage, tools);
            return chat.definitions();
          }

          @Override
          public JsonNode answer(byte[] body, String arguments) {
            return TextNode.valueOf(ToolSearch.answer(chat, arguments));
          }
        };
  }

  /**
   * Sends all tools and {@code search_tools} through one filter, which takes every request to be
   * for a model.
   */
  static Supplier<Way> filtered(
      ToolSelector selector, List<ToolDefinition> tools, RequestFilter.Mode mode, String model) {
    List<ToolDefinition> withSearch = new ArrayList<>(tools);
    if (tools.stream().noneMatch(tool -> tool.name().equals(ToolSearch.NAME))) {
      withSearch.add(0, ToolSearch.definition());
    }
    RequestFilter filter =
        RequestFilter.builder(OwnDefinitions.of(selector, withSearch, false))
            .mode(mode)
            .model(model)
            .maxBytes(Integer.MAX_VALUE)
            .maxOffered(Integer.MAX_VALUE)
            .maxDepth(500) // The most that a filter allows.
            .build();
    return () ->
        new Way() {
          @Override
          public List<ToolDefinition> tools(String system, String firstMessage) {
            return withSearch;
          }

          @Override
          public Map.Entry<byte[], List<String>> filter(byte[] body) {
            FilteredRequest<byte[]> filtered = filter.filter(body);
            return Map.entry(filtered.body(), filtered.betas());
          }

          @Override
          public JsonNode answer(byte[] body, String arguments) {
            return AnthropicRun.objectOrList(filter.answerSearch(body, arguments));
          }
        };
  }
}
