package dev.toolselect.langchain4j;

import java.util.Arrays;

/**
 * The parts of LangChain4j that some of its versions lack. This module is compiled against the
 * newest. Code that uses such a part asks here first, and keeps the part's types out of its
 * signatures, which containers read by reflection.
 */
enum Feature {
  TOOL_PROVIDERS("1.11", "data.message.ToolExecutionResultMessage", "isError"),

  /** A provider is asked before each step, and is shown the messages. */
  STEPS("1.14", "service.tool.ToolProviderResult", "aiServiceTools"),
  SPECIFICATION_JSON("1.14", "agent.tool.ToolSpecification", "toJson"),
  MODEL_PARAMETERS("1.16", "invocation.InvocationContext", "defaultRequestParameters"),
  COMPENSATION("1.17", "agent.tool.CompensateFor", "value"),
  INPUT_TYPES("1.18", "model.embedding.EmbeddingModel", "supportedParameters"),
  ORIGINAL_MESSAGE("1.22", "invocation.InvocationContext", "originalUserMessage"),
  CURRENT_INVOCATION("1.24", "internal.CurrentInvocation", "invocationId");

  private final String since;
  private final boolean present;

  Feature(String since, String type, String method) {
    this.since = since;
    present = exists("dev.langchain4j." + type, method);
  }

  boolean isPresent() {
    return present;
  }

  /** Refuses a setting that cannot work without this part. */
  void require(String setting) {
    if (!present) {
      throw new IllegalStateException(setting + " needs LangChain4j " + since + " or later");
    }
  }

  private static boolean exists(String type, String method) {
    try {
      return Arrays.stream(Class.forName(type, false, Feature.class.getClassLoader()).getMethods())
          .anyMatch(each -> each.getName().equals(method));
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
