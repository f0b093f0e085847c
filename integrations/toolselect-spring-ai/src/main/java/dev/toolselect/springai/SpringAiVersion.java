package dev.toolselect.springai;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.BaseChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.api.MemoryAdvisor;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.util.ClassUtils;

/**
 * What differs between Spring AI 1.1 and 2.0. This module is compiled against 2.0, so it reaches
 * what only 1.1 has by reflection.
 */
final class SpringAiVersion {
  /** In 2.0 an advisor runs the tool loop, and options are immutable. In 1.1 the model runs it. */
  static final boolean IS_2 = ClassUtils.hasMethod(ChatOptions.class, "mutate");

  private SpringAiVersion() {}

  /** Reads the constant at run time, since the compiler would copy in the value of 2.0. */
  static int memoryOrder() {
    try {
      return Advisor.class.getField("DEFAULT_CHAT_MEMORY_PRECEDENCE_ORDER").getInt(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("tool selection needs Spring AI 1.1 to 2.0", e);
    }
  }

  static boolean isMemory(Advisor advisor) {
    return IS_2 ? advisor instanceof MemoryAdvisor : advisor instanceof BaseChatMemoryAdvisor;
  }

  /** Returns whether the chat model itself runs the tools of these options. */
  static boolean modelRunsTools(ToolCallingChatOptions options) {
    return !IS_2
        && !Boolean.FALSE.equals(Accessors.call(options, "getInternalToolExecutionEnabled"));
  }

  /** Returns a copy with these tools. With none, it also lacks the options that need tools. */
  static ChatOptions withTools(ToolCallingChatOptions options, List<ToolCallback> tools) {
    if (IS_2) {
      ToolCallingChatOptions.Builder<?> builder = options.mutate().toolCallbacks(tools);
      if (tools.isEmpty()) {
        ToolChoice.remove(options, builder);
      }
      return builder.build();
    }
    ChatOptions copy = (ChatOptions) requireNonNull(Accessors.call(options, "copy"));
    Accessors.set(copy, "toolCallbacks", tools);
    // Tools that are given by name are resolved by the model, and always sent.
    if (tools.isEmpty()
        && !(Accessors.call(copy, "getToolNames") instanceof Set<?> names && !names.isEmpty())) {
      ToolChoice.remove(options, copy);
    }
    return copy;
  }
}
