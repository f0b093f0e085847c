package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolProviderRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.adapter.ToolLoop;
import dev.toolselect.core.request.ToolNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tools of one call of an AI service. LangChain4j asks before each model request, and only ever
 * adds to what it has been given. Names here are those that the model knows.
 */
final class ProviderLoop {

  private static final Logger LOG = LoggerFactory.getLogger(ProviderLoop.class);

  final ToolLoop loop;

  private final ToolSources sources;

  /**
   * Whether a {@link TranslatingModel} stands before the model, so that LangChain4j can be given
   * every tool.
   */
  private final boolean translated;

  private final Set<String> seen = new HashSet<>();
  private final Map<String, ProvidedTool> tools = new LinkedHashMap<>();
  private boolean started;

  ProviderLoop(Delivery delivery, ToolSources sources, boolean translated) {

    this.sources = sources;
    this.translated = translated;
    // Before 1.14 a provider sees no messages, so it cannot choose a fixed list by the first one.
    loop =
        new ToolLoop(
            delivery,
            Feature.STEPS.isPresent() ? ToolLoop.Control.ADDITIONS : ToolLoop.Control.LIST);
  }

  /** Returns the tools that LangChain4j is to have for the next model request. */
  synchronized List<ProvidedTool> next(ToolProviderRequest request) {
    // If answerMiss is not the service's strategy, a miss shows only in the messages. Report it.
    TurnReader.latestCalls(TurnReader.messages(request)).stream()
        .filter(name -> started && tools.containsKey(name))
        .forEach(loop::refusal);
    List<ProvidedTool> offered = sources.tools(request);
    Map<String, ToolDefinition> definitions = new LinkedHashMap<>();
    tools.clear();
    for (ProvidedTool tool : offered) {
      String name = ToolNames.legal(tool.name());
      tools.put(name, tool);
      definitions.put(name, SpecificationConverter.of(tool.specification(), tool.declaration()));
    }
    // A tool that first appears after the first step was unlocked by a call. It is offered even if
    // nothing in the conversation matches it.
    List<String> fresh = tools.keySet().stream().filter(seen::add).toList();
    if (started) {
      loop.unlock(fresh, definitions);
    }
    started = true;
    if (offered.isEmpty()) {
      return List.of();
    }
    loop.next(
        TurnReader.context(request, offered, translated),
        TurnReader.read(request, offered),
        definitions);
    Map<String, Object> mark = loop.mark();
    if (!mark.isEmpty()) {
      UserMessage.findLast(request.messages())
          .ifPresent(message -> message.attributes().putAll(mark));
    }

    List<ProvidedTool> given = new ArrayList<>();
    loop.ownTools().forEach(tool -> given.add(OwnTool.of(tool, this)));
    Set<String> names = new LinkedHashSet<>(loop.sent());
    if (translated && loop.hasCallTool()) {
      loop.admitted().forEach(tool -> names.add(ToolNames.legal(tool.name())));
    }
    names.stream()
        .map(tools::get)
        .filter(Objects::nonNull)
        .forEach(tool -> given.add(SentTool.of(tool, translated ? Map.of() : mark)));
    return given;
  }

  /** Returns whether this loop has a tool of this name that is not in the model's list. */
  synchronized boolean hides(String name) {
    return tools.containsKey(name) && !loop.sent().contains(name);
  }

  /** Answers a call of a tool that was not sent. The tool runs outside the lock. */
  ToolExecutionResultMessage answerMiss(ToolExecutionRequest call) {
    String name = Objects.requireNonNullElse(call.name(), "");
    Optional<String> refusal = loop.refusal(name);
    if (refusal.isPresent()) {
      return ToolExecutionResultMessage.from(call, refusal.get());
    }
    ProvidedTool tool = toolOf(name);
    // Only a tool that LangChain4j knows can end the loop with its result.
    if (tool.returnBehavior() != ReturnBehavior.TO_LLM && loop.room() > 0) {
      return ToolExecutionResultMessage.from(
          call,
          "The tool %s was not run, as you did not have it. You have it now: call it again."
              .formatted(name));
    }
    ToolExecutionResultMessage.Builder answer =
        ToolExecutionResultMessage.builder().id(call.id()).toolName(call.name());
    try {
      ToolExecutionResult result =
          SentTool.of(tool, Map.of()).executor().executeWithContext(call, sources.context());
      // LangChain4j takes nothing but one text from the strategy.
      answer.text(TurnReader.text(result.resultContents().stream())).isError(result.isError());
    } catch (RuntimeException e) {
      // The service's error handlers are out of reach, and they may keep the message from the
      // model.
      LOG.warn("The tool {}, called unsent, threw {}", call.name(), e.getClass().getName());
      answer
          .text(
              "The call of %s failed. Check the tool's parameters before you call it again."
                  .formatted(name))
          .isError(true);
    }
    return answer.build();
  }

  synchronized ProvidedTool toolOf(String name) {
    return Objects.requireNonNull(tools.get(name));
  }
}
