package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.adapter.SteadyList;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** {@code search_tools} as a LangChain4j tool. */
final class SearchTool implements ToolExecutor {
  static final ToolSpecification SPECIFICATION =
      SpecificationConverter.from(ToolSearch.definition());
  static final ToolSpecification OF_FIXED_LIST = SpecificationConverter.from(SteadyList.SEARCH);

  private final UnaryOperator<String> answer;

  private SearchTool(UnaryOperator<String> answer) {
    this.answer = answer;
  }

  /** Returns the tool, which passes each call's arguments to a function. */
  static ProvidedTool answeredBy(ToolSpecification specification, UnaryOperator<String> answer) {
    return ProvidedTool.of(specification, new SearchTool(answer), ReturnBehavior.TO_LLM);
  }

  @Override
  public String execute(ToolExecutionRequest call, Object memoryId) {
    return answer.apply(Objects.requireNonNullElse(call.arguments(), ""));
  }

  /** It may block: LangChain4j starts each tool on its tool executor. */
  @Override
  public CompletableFuture<ToolExecutionResult> executeAsync(
      ToolExecutionRequest call, InvocationContext context) {
    return CompletableFuture.completedFuture(executeWithContext(call, context));
  }
}
