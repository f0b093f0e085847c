package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.toolselect.core.adapter.Declaration;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Finds the method or the MCP client behind an executor, which keeps them in private fields. */
final class ExecutorOrigin {
  private static final String METHOD = "originalMethod";

  private ExecutorOrigin() {}

  static Declaration declaration(ToolExecutor executor) {
    if (field(executor, METHOD) instanceof Method method) {
      return Declaration.of(method, field(executor, "object"));
    }
    Object client = field(executor, "mcpClient");
    return client == null ? Declaration.NONE : Declaration.ofServer(key(client));
  }

  static ReturnBehavior returnBehavior(ToolExecutor executor) {
    Tool tool =
        field(executor, METHOD) instanceof Method method ? method.getAnnotation(Tool.class) : null;
    return tool == null ? ReturnBehavior.TO_LLM : tool.returnBehavior();
  }

  /** Uses reflection, as LangChain4j's MCP module is optional and has its own versions. */
  private static String key(Object client) {
    try {
      Method key = client.getClass().getMethod("key");
      return key.trySetAccessible() && key.invoke(client) instanceof String name ? name : "";
    } catch (ReflectiveOperationException e) {
      return "";
    }
  }

  private static @Nullable Object field(Object target, String name) {
    for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(name) && field.trySetAccessible()) {
          try {
            return field.get(target);
          } catch (IllegalAccessException e) {
            throw new IllegalStateException("the field " + name + " was made accessible", e);
          }
        }
      }
    }
    return null;
  }
}
