package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.search.ToolSearchRequest;
import dev.langchain4j.service.tool.search.ToolSearchResult;
import dev.langchain4j.service.tool.search.ToolSearchStrategy;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.adapter.UnsentTools;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Answers LangChain4j's tool search with a selector: the model starts with {@code search_tools},
 * and is sent what it finds. Use it in place of a {@link SelectingToolProvider}. Thread-safe.
 *
 * <p>A search finds the best five tools that the model lacks, and what the selector adds to them,
 * such as prerequisites: ten at most, on a fallback too. The model also starts with the tools that
 * are marked {@code ALWAYS_VISIBLE}. Each find changes the list, so this suits neither a prompt
 * cache nor a model that binds its thinking.
 *
 * <p>A strategy sees only specifications. It reads their metadata but not {@code @Selectable}, and
 * can neither rename tools nor cap their total. For MCP names that providers reject, give the MCP
 * provider a {@code toolNameMapper} that calls {@code ToolNames.legal}. It cannot find the tools of
 * a {@link SelectingToolProvider}.
 */
public final class SelectingToolSearchStrategy implements ToolSearchStrategy {
  private final ToolSelector selector;

  private SelectingToolSearchStrategy(ToolSelector selector) {
    this.selector = selector;
  }

  /**
   * Returns a strategy that searches with this selector.
   *
   * @throws IllegalStateException before LangChain4j 1.14
   */
  public static SelectingToolSearchStrategy of(ToolSelector selector) {
    Feature.SPECIFICATION_JSON.require("SelectingToolSearchStrategy");
    return new SelectingToolSearchStrategy(
        Objects.requireNonNull(selector, "selector must not be null"));
  }

  @Override
  public List<ToolSpecification> getToolSearchTools(InvocationContext invocationContext) {
    return List.of(SearchTool.SPECIFICATION);
  }

  /** Searches. Bad arguments get a result that tells the model what to send. */
  @Override
  public ToolSearchResult search(ToolSearchRequest request) {
    Objects.requireNonNull(request, "request must not be null");
    List<String> found = new ArrayList<>();
    String answer =
        ToolSearch.answer(
            query -> {
              selector
                  .select(
                      UnsentTools.searchFor(query),
                      request.searchableTools(),
                      SpecificationConverter::of)
                  .tools()
                  .forEach(tool -> found.add(tool.name()));
              return found;
            },
            Objects.requireNonNullElse(request.toolExecutionRequest().arguments(), ""));
    return new ToolSearchResult(found, answer);
  }
}
