package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.guard.Checks;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Answers the two tools that {@link Conversation#definitions()} puts before the application's.
 *
 * <p>{@code search_tools} gives every admitted tool that its query names, also as {@code
 * select:a,b} or with a client's prefix, and the best matches up to five. It says when the model
 * has a tool already, and when nothing fits. An answer holds at most 50 tools, and about 60,000
 * characters.
 *
 * <p>{@code call_tool} checks {@code type}, {@code nullable}, {@code required}, {@code enum},
 * {@code const}, {@code properties}, {@code additionalProperties}, {@code items}, {@code
 * prefixItems}, {@code minimum}, {@code maximum}, {@code minItems}, {@code maxItems}, {@code
 * allOf}, {@code anyOf} and a {@code $ref} within the schema. It takes {@code oneOf} as {@code
 * anyOf}, and ignores other keywords, such as {@code pattern}. It refuses a call whose check takes
 * more than 128 levels or 500,000 steps.
 *
 * <p>If the selector's caps are full, the turn keeps its best match, and the finds share the rest
 * of the room with the other tools. The result names only those that were added.
 */
public final class ToolSearch {
  /** The tool's name. */
  public static final String NAME = MetaTools.SEARCH;

  /** The name of the tool that runs what a search of a fixed list has found. */
  public static final String CALL_NAME = MetaTools.CALL;

  private ToolSearch() {}

  /** Returns {@code search_tools} as a list that grows has it. */
  public static ToolDefinition definition() {
    return MetaTools.ADDING_SEARCH;
  }

  /**
   * Returns the result of a call of {@code search_tools}. With a fixed list it holds the schemas of
   * the tools that were found. Otherwise they join the end of {@link Conversation#tools()}. Bad
   * arguments get a result that tells the model what to send.
   *
   * @param arguments the arguments of the model's call, as JSON text
   * @throws IllegalStateException if the conversation has had no message
   */
  public static String answer(Conversation<?> conversation, String arguments) {
    Checks.present(conversation, "conversation");
    return conversation.search(Checks.present(arguments, "arguments"));
  }

  /**
   * Answers a call of {@code call_tool}: checks that the tool is offered and admitted and that its
   * arguments fit its schema, then passes the call to one of two functions.
   *
   * @param arguments the arguments of the model's call, as JSON text
   * @param run takes the tool's name and its checked arguments, a JSON object, and runs it
   * @param refuse takes the result for a call that must not run, which tells the model what to send
   * @return what that function returned
   * @throws IllegalStateException if the conversation has had no message
   */
  public static <R> R call(
      Conversation<?> conversation,
      String arguments,
      BiFunction<String, String, R> run,
      Function<String, R> refuse) {
    Checks.present(run, "run");
    Checks.present(refuse, "refuse");
    MetaTools.Call call =
        Checks.present(conversation, "conversation").call(Checks.present(arguments, "arguments"));
    return call.mayRun() ? run.apply(call.name(), call.arguments()) : refuse.apply(call.refusal());
  }
}
