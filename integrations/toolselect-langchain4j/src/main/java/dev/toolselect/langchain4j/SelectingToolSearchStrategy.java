package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.search.ToolSearchRequest;
import dev.langchain4j.service.tool.search.ToolSearchResult;
import dev.langchain4j.service.tool.search.ToolSearchStrategy;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.delivery.CallersSelector;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.guard.Checks;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Answers LangChain4j's tool search with a selector: the model starts with {@code search_tools},
 * and is sent what it finds. Use it in place of a {@link SelectingToolProvider}. Thread-safe.
 *
 * <p>A search finds the tools that it names, and the best matches up to five. The model also starts
 * with the tools that are marked {@code ALWAYS_VISIBLE}. Each find changes the list, so this suits
 * neither a prompt cache nor a model that binds its thinking.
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
    return new SelectingToolSearchStrategy(Checks.present(selector, "selector"));
  }

  @Override
  public List<ToolSpecification> getToolSearchTools(InvocationContext invocationContext) {
    return List.of(SpecificationConverter.from(MetaTools.ADDING_SEARCH));
  }

  /** Searches. Bad arguments get a result that tells the model what to send. */
  @Override
  public ToolSearchResult search(ToolSearchRequest request) {
    Checks.present(request, "request");
    Map<String, ToolDefinition> tools = new LinkedHashMap<>();
    request
        .searchableTools()
        .forEach(tool -> tools.put(tool.name(), SpecificationConverter.of(tool)));
    String arguments = Objects.requireNonNullElse(request.toolExecutionRequest().arguments(), "");
    SelectionRequest caller =
        CallersSelector.caller("", TurnReader.attributes(request.invocationContext()));
    Search search =
        Search.of(
            new CallersSelector(selector, () -> caller),
            MetaTools.query(arguments).build(),
            tools,
            Set.of());
    return new ToolSearchResult(search.names(), MetaTools.withNames(search, search.names()));
  }
}
