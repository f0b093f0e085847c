package dev.toolselect.springboot;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.springai.ToolSelectionAdvisor;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.DefaultAroundAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.support.ToolCallbacks;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The tools among the beans: callbacks, their providers, and objects with tool methods. */
record ToolBeans(ListableBeanFactory beans) implements ToolFinder {
  private static final Logger LOG = LoggerFactory.getLogger(ToolBeans.class);

  @Override
  public List<ToolDefinition> find() {
    Map<String, ToolCallback> byName = new LinkedHashMap<>();
    for (String name : beans.getBeanNamesForType(Object.class, false, false)) {
      try {
        for (ToolCallback tool : toolsOf(name)) {
          byName.putIfAbsent(tool.getToolDefinition().name(), tool);
        }
      } catch (RuntimeException | LinkageError e) {
        LOG.warn(
            "The tools of the bean {} were not indexed at start ({})",
            name,
            e.getClass().getName());
      }
    }
    return byName.isEmpty() ? List.of() : describe(List.copyOf(byName.values()));
  }

  private List<ToolCallback> toolsOf(String name) {
    Class<?> type = beans.getType(name, false);
    if (type == null) {
      return List.of();
    }
    if (ToolCallback.class.isAssignableFrom(type)) {
      return List.of(beans.getBean(name, ToolCallback.class));
    }
    if (ToolCallbackProvider.class.isAssignableFrom(type)) {
      return List.of(beans.getBean(name, ToolCallbackProvider.class).getToolCallbacks());
    }
    if (List.class.isAssignableFrom(type) && beans.getBean(name) instanceof List<?> list) {
      return list.stream()
          .filter(ToolCallback.class::isInstance)
          .map(ToolCallback.class::cast)
          .toList();
    }
    return hasToolMethods(type) ? List.of(ToolCallbacks.from(beans.getBean(name))) : List.of();
  }

  private static boolean hasToolMethods(Class<?> type) {
    try {
      return Arrays.stream(ReflectionUtils.getDeclaredMethods(ClassUtils.getUserClass(type)))
          .anyMatch(method -> AnnotationUtils.findAnnotation(method, Tool.class) != null);
    } catch (IllegalStateException e) {
      return false; // Its methods name an optional library that is absent.
    }
  }

  /** Asks an advisor, so that the definitions are exactly those of later selections. */
  private static List<ToolDefinition> describe(List<ToolCallback> tools) {
    DefinitionRecorder recorder = new DefinitionRecorder(new ArrayList<>());
    Prompt prompt =
        new Prompt("warm up", ToolCallingChatOptions.builder().toolCallbacks(tools).build());
    DefaultAroundAdvisorChain.builder(ObservationRegistry.NOOP)
        .pushAll(List.<Advisor>of(ToolSelectionAdvisor.of(recorder), recorder))
        .build()
        .nextCall(ChatClientRequest.builder().prompt(prompt).build());
    return List.copyOf(recorder.seen());
  }

  /** Stands on both sides of the advisor: as its selector, and in place of the model. */
  private record DefinitionRecorder(List<ToolDefinition> seen)
      implements ToolSelector, CallAdvisor {
    @Override
    public <T extends ToolDefinition> Selection<T> select(
        SelectionRequest request, Collection<T> tools) {
      seen.clear();
      seen.addAll(tools);
      return Selection.of(List.of());
    }

    @Override
    public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
      return ChatClientResponse.builder().build();
    }

    @Override
    public String getName() {
      return "Definition Recorder";
    }

    @Override
    public int getOrder() {
      return Ordered.LOWEST_PRECEDENCE;
    }
  }
}
