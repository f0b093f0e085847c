package dev.toolselect.langchain4j;

import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The providers behind a selecting one, for one call of an AI service. Not thread-safe. */
final class ToolSources {
  private final List<ToolProvider> providers;
  private final InvocationContext context;
  private final Map<Integer, List<AiServiceTool>> answers = new HashMap<>();

  ToolSources(List<ToolProvider> providers, InvocationContext context) {
    this.providers = providers;
    // A tool loop is held weakly by the instance of its id, so neither it nor a tool may hold that.
    UUID id = context.invocationId();
    this.context =
        id == null
            ? context
            : context.toBuilder()
                .invocationId(new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits()))
                .build();
  }

  InvocationContext context() {
    return context;
  }

  /** Returns all tools for a step. As in LangChain4j, only a dynamic provider is asked again. */
  List<AiServiceTool> tools(ToolProviderRequest step) {
    ToolProviderRequest request =
        ToolProviderRequest.builder()
            .invocationContext(context)
            .userMessage(step.userMessage())
            .messages(step.messages())
            .build();
    // Through LangChain4j's builder, which refuses a name that two providers share.
    ToolProviderResult.Builder all = ToolProviderResult.builder();
    for (int i = 0; i < providers.size(); i++) {
      List<AiServiceTool> tools = answers.get(i);
      if (tools == null || providers.get(i).isDynamic()) {
        ToolProviderResult result = providers.get(i).provideTools(request);
        tools = result == null ? List.of() : result.aiServiceTools();
        answers.put(i, tools);
      }
      all.addAll(tools);
    }
    return all.build().aiServiceTools();
  }
}
