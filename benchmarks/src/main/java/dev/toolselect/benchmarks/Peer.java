package dev.toolselect.benchmarks;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import dev.langchain4j.service.tool.search.ToolSearchRequest;
import dev.langchain4j.service.tool.search.vector.VectorToolSearchStrategy;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * LangChain4j's {@code VectorToolSearchStrategy}, set to return ten tools. It gets the user's
 * latest message, although in an application a model would write its query.
 */
final class Peer implements ToolSelector {
  private static final InvocationContext CONTEXT = InvocationContext.builder().build();

  private final VectorToolSearchStrategy strategy;
  private final int results;

  Peer(EmbeddingModel model) {
    this(model, 10);
  }

  private Peer(EmbeddingModel model, int results) {
    this.results = results;
    strategy = VectorToolSearchStrategy.builder().embeddingModel(model).maxResults(results).build();
  }

  /** Returns the peer with its own wrapper of the weights that toolselect bundles. */
  static Peer withModel() {
    return withModel(10);
  }

  static Peer withModel(int results) {
    Offline.enforce();
    return new Peer(new AllMiniLmL6V2QuantizedEmbeddingModel(), results);
  }

  /** Leaves out the schemas, which the strategy does not read. */
  static List<ToolSpecification> specifications(Collection<? extends ToolDefinition> tools) {
    return tools.stream()
        .map(
            tool ->
                ToolSpecification.builder()
                    .name(tool.name())
                    .description(tool.description())
                    .build())
        .toList();
  }

  /** Prepares a call, so that timing it counts only the strategy's own work. */
  Supplier<List<String>> call(String query, List<ToolSpecification> tools) {
    String arguments = JsonNodeFactory.instance.objectNode().put("query", query).toString();
    ToolSearchRequest request =
        ToolSearchRequest.builder()
            .toolExecutionRequest(
                ToolExecutionRequest.builder()
                    .name("tool_search_tool")
                    .arguments(arguments)
                    .build())
            .searchableTools(tools)
            .invocationContext(CONTEXT)
            .build();
    return () -> strategy.search(request).foundToolNames();
  }

  @Override
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> tools) {
    // The strategy cannot rank deeper for one call, so the ranks of its misses stay unknown.
    if (request.topK().orElse(results) != results) {
      return Selection.of(List.of());
    }
    Map<String, T> byName =
        tools.stream().collect(Collectors.toMap(ToolDefinition::name, tool -> tool));
    return Selection.of(
        call(request.query(), specifications(tools)).get().stream().map(byName::get).toList());
  }
}
