package dev.toolselect.langchain4j;

import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.Turn;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The tools of one call of an AI service. LangChain4j asks a dynamic provider before each model
 * request and only ever adds to what it has sent, so selecting afresh could pass the limit.
 */
final class ToolLoop {
  private final ToolSelector selector;
  private final int toolLimit;
  private final Set<String> seen = new HashSet<>();
  private final Set<String> sent = new HashSet<>();
  private boolean started;

  ToolLoop(ToolSelector selector, int toolLimit) {
    this.selector = selector;
    this.toolLimit = toolLimit;
  }

  synchronized List<AiServiceTool> select(
      ToolProviderRequest request, List<AiServiceTool> offered) {
    List<AiServiceTool> unseen =
        offered.stream().filter(tool -> !seen.contains(tool.name())).toList();
    if (!unseen.isEmpty()) {
      int room = toolLimit - sent.size();
      // A tool that appears later was unlocked by a call, and the user's words may not describe it.
      Turn.Builder turn =
          started && unseen.size() <= room ? Turn.builder() : TurnReader.read(request, unseen);
      turn.toolLimit(room)
          .build()
          .select(selector, unseen, tool -> SpecificationConverter.of(tool.toolSpecification()))
          .tools()
          .forEach(tool -> sent.add(tool.name()));
      unseen.forEach(tool -> seen.add(tool.name()));
    }
    started = true;
    return offered.stream().filter(tool -> sent.contains(tool.name())).toList();
  }
}
