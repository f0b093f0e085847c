package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.fixed.MetaTools;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A way back for a tool that was not selected: {@code search_tools}, with which a model asks for
 * more. Send it before a {@link Conversation}'s tools, and pass its calls to {@link #answer}. A
 * {@linkplain Conversation#fixedList fixed list} also has {@code call_tool}, for {@link #call}.
 *
 * <ul>
 *   <li>{@code search_tools}: arguments: {@code query}; result: The name, description and schema of
 *       the best five admitted tools outside the list, with what the selector adds to them: ten at
 *       most.
 *   <li>{@code call_tool}: arguments: {@code name}, {@code arguments}; result: The tool's own. If
 *       the arguments do not fit, up to eight problems and the schema. An excluded tool gets the
 *       answer of an unknown one.
 * </ul>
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

  private static final int FOUND_AT_ONCE = 5;
  private static final ToolDefinition DEFINITION =
      ToolDefinition.builder(NAME)
          .description(
              "Finds more tools. You have been given only some of those that exist, so call this"
                  + " before you conclude that something cannot be done.")
          .inputSchema(MetaTools.QUERY_SCHEMA)
          .build();

  private ToolSearch() {}

  /** Returns the definition to send to the model. */
  public static ToolDefinition definition() {
    return DEFINITION;
  }

  /**
   * Adds the best five tools that the model lacks to the end of {@link Conversation#tools()}, and
   * returns the call's result. Bad arguments get a result that tells the model what to send. A
   * fixed list stays as it is, and the result holds the tools' schemas.
   *
   * @param arguments the arguments of the model's call, as JSON text
   * @throws IllegalStateException if the conversation has had no message
   */
  public static String answer(Conversation<?> conversation, String arguments) {
    Checks.present(conversation, "conversation");
    return conversation.search(Checks.present(arguments, "arguments"), FOUND_AT_ONCE);
  }

  /**
   * As {@link #answer(Conversation, String)}, for a framework that keeps the list itself.
   *
   * @param search takes the query, sees to it that the model gets the tools, and names them
   */
  public static String answer(Function<String, List<String>> search, String arguments) {
    Checks.present(search, "search");
    return MetaTools.withQuery(
        Checks.present(arguments, "arguments"), query -> added(search.apply(query)));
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
    return Checks.present(conversation, "conversation")
        .call(
            Checks.present(arguments, "arguments"),
            Checks.present(run, "run"),
            Checks.present(refuse, "refuse"));
  }

  private static String added(List<String> found) {
    return found.isEmpty()
        ? MetaTools.NOTHING_FOUND
        : found.stream()
            .collect(Collectors.joining(", ", "Added to your tools, the best match first: ", "."));
  }
}
