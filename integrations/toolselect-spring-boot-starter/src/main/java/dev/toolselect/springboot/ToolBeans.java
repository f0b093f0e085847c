package dev.toolselect.springboot;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.springai.ToolSelectionAdvisor;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.ai.support.ToolCallbacks;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The tools among the beans: callbacks, their providers, and objects with tool methods. */
record ToolBeans(ListableBeanFactory beans, ObjectProvider<ToolSelectionAdvisor> advisors)
    implements ToolFinder {
  private static final Logger LOG = LoggerFactory.getLogger(ToolBeans.class);

  @Override
  public List<ToolDefinition> find() {
    // Each advisor describes tools in its own way, and another's texts would be embedded in vain.
    ToolSelectionAdvisor advisor = advisors.getIfUnique();
    if (advisor == null) {
      return List.of();
    }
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
    return advisor.definitions(byName.values());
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
}
