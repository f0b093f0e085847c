package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.langchain4j.service.tool.ToolService;
import dev.toolselect.core.adapter.Declaration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A tool in a form that every supported version of LangChain4j can give and take.
 *
 * @param original the {@code AiServiceTool} that it was read from, if any, to be handed back as it
 *     is
 */
record ProvidedTool(
    ToolSpecification specification,
    ToolExecutor executor,
    ReturnBehavior returnBehavior,
    Declaration declaration,
    @Nullable Object original) {

  static ProvidedTool of(
      ToolSpecification specification, ToolExecutor executor, ReturnBehavior returnBehavior) {
    return of(specification, executor, returnBehavior, null);
  }

  private static ProvidedTool of(
      ToolSpecification specification,
      ToolExecutor executor,
      ReturnBehavior returnBehavior,
      @Nullable Object original) {
    return new ProvidedTool(
        specification, executor, returnBehavior, ExecutorOrigin.declaration(executor), original);
  }

  /** ToolService is marked internal, but nothing else gives the tools that AiServices would. */
  static List<ProvidedTool> methodsOf(Object object) {
    if (Feature.STEPS.isPresent()) {
      return in(new ToolProviderResult(ToolService.findTools(object)));
    }
    ToolService service = new ToolService();
    service.tools(List.of(object));
    List<ProvidedTool> tools = new ArrayList<>();
    for (ToolSpecification tool : service.toolSpecifications()) {
      ToolExecutor executor = Objects.requireNonNull(service.toolExecutors().get(tool.name()));
      tools.add(of(tool, executor, ExecutorOrigin.returnBehavior(executor)));
    }
    return tools;
  }

  @SuppressWarnings("deprecation") // The older accessors are all that there is before 1.14.
  static List<ProvidedTool> in(ToolProviderResult result) {
    List<ProvidedTool> tools = new ArrayList<>();
    if (Feature.STEPS.isPresent()) {
      for (AiServiceTool tool : result.aiServiceTools()) {
        tools.add(of(tool.toolSpecification(), tool.toolExecutor(), tool.returnBehavior(), tool));
      }
    } else {
      for (var tool : result.tools().entrySet()) {
        boolean immediate = result.immediateReturnToolNames().contains(tool.getKey().name());
        ReturnBehavior behavior = immediate ? ReturnBehavior.IMMEDIATE : ReturnBehavior.TO_LLM;
        tools.add(of(tool.getKey(), tool.getValue(), behavior));
      }
    }
    return tools;
  }

  static ToolProviderResult result(List<ProvidedTool> tools) {
    ToolProviderResult.Builder result = ToolProviderResult.builder();
    for (ProvidedTool tool : tools) {
      if (tool.original == null) {
        result.add(tool.specification, tool.executor, tool.returnBehavior);
      } else {
        result.add((AiServiceTool) tool.original);
      }
    }
    return result.build();
  }

  String name() {
    return specification.name();
  }
}
