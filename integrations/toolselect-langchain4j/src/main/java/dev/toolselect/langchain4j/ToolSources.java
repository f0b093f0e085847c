package dev.toolselect.langchain4j;

import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.IllegalConfigurationException;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.langchain4j.service.tool.ToolProviderResult;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** The providers behind a selecting one, for one call of an AI service. Not thread-safe. */
final class ToolSources {
  private final List<Source> sources;
  private final InvocationContext context;
  private final Map<Integer, List<ProvidedTool>> answers = new HashMap<>();

  /** A provider, or the methods of some objects. */
  record Source(Function<ToolProviderRequest, List<ProvidedTool>> tools, BooleanSupplier dynamic) {
    static Source of(List<ProvidedTool> tools) {
      return new Source(request -> tools, () -> false);
    }

    static Source of(ToolProvider provider) {
      return new Source(
          request -> {
            ToolProviderResult result = provider.provideTools(request);
            return result == null ? List.of() : ProvidedTool.in(result);
          },
          () -> Feature.STEPS.isPresent() && provider.isDynamic());
    }
  }

  ToolSources(List<Source> sources, InvocationContext context) {
    this.sources = sources;
    // SelectingToolProvider keys its loops weakly by the invocation's UUID instance. Copy the id,
    // so that a loop and its tools do not keep their own key alive.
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
  List<ProvidedTool> tools(ToolProviderRequest step) {
    ToolProviderRequest.Builder builder =
        ToolProviderRequest.builder().invocationContext(context).userMessage(step.userMessage());
    ToolProviderRequest request =
        (Feature.STEPS.isPresent() ? builder.messages(step.messages()) : builder).build();
    Map<String, ProvidedTool> all = new LinkedHashMap<>();
    for (int i = 0; i < sources.size(); i++) {
      List<ProvidedTool> tools = answers.get(i);
      if (tools == null || sources.get(i).dynamic().getAsBoolean()) {
        tools = sources.get(i).tools().apply(request);
        answers.put(i, tools);
      }
      for (ProvidedTool tool : tools) {
        if (all.put(tool.name(), tool) != null) {
          throw new IllegalConfigurationException("Duplicated definition for tool: " + tool.name());
        }
      }
    }
    return List.copyOf(all.values());
  }
}
