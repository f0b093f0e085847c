package dev.toolselect.langchain4j;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.search.ToolSearchRequest;
import dev.langchain4j.service.tool.search.ToolSearchResult;
import dev.langchain4j.service.tool.search.ToolSearchStrategy;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Answers LangChain4j's tool search with a selector: the model starts with {@code search_tools},
 * and is sent what it finds. Use it in place of a {@link SelectingToolProvider}. Thread-safe.
 *
 * <p>A search finds the best five tools that the model lacks, and what the selector adds to them,
 * such as prerequisites: ten at most, on a fallback too.
 */
public final class SelectingToolSearchStrategy implements ToolSearchStrategy {
  private static final int FOUND_BY_RANK = 5;
  private static final int FOUND_AT_MOST = 10;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ToolSpecification SEARCH_TOOL =
      ToolSpecification.fromJson(
          JSON.createObjectNode()
              .put("name", ToolSearch.NAME)
              .put("description", ToolSearch.definition().description())
              .putRawValue("parameters", new RawValue(ToolSearch.definition().inputSchema()))
              .toString());

  private final ToolSelector selector;

  private SelectingToolSearchStrategy(ToolSelector selector) {
    this.selector = selector;
  }

  /** Returns a strategy that searches with this selector. */
  public static SelectingToolSearchStrategy of(ToolSelector selector) {
    return new SelectingToolSearchStrategy(
        Objects.requireNonNull(selector, "selector must not be null"));
  }

  @Override
  public List<ToolSpecification> getToolSearchTools(InvocationContext invocationContext) {
    return List.of(SEARCH_TOOL);
  }

  /** Searches. Bad arguments get a result that tells the model what to send. */
  @Override
  public ToolSearchResult search(ToolSearchRequest request) {
    Objects.requireNonNull(request, "request must not be null");
    List<String> found = new ArrayList<>();
    String answer =
        ToolSearch.answer(
            query -> {
              SelectionRequest search =
                  SelectionRequest.builder(query)
                      .topK(FOUND_BY_RANK)
                      .maxTools(FOUND_AT_MOST)
                      .build();
              selector
                  .select(search, request.searchableTools(), SpecificationConverter::of)
                  .tools()
                  .forEach(tool -> found.add(tool.name()));
              return found;
            },
            Objects.requireNonNullElse(request.toolExecutionRequest().arguments(), ""));
    return new ToolSearchResult(found, answer);
  }
}
