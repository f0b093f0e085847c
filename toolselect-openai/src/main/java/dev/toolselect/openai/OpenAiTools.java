package dev.toolselect.openai;

import static dev.toolselect.openai.SdkFilter.missing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.openai.core.JsonSchemaLocalValidation;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionTool;
import com.openai.models.chat.completions.StructuredChatCompletionCreateParams;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.ResponseInputItem;
import com.openai.models.responses.StructuredResponseCreateParams;
import com.openai.models.responses.Tool;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.ToolNames;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Tool selection for the SDK's requests. Safe from any number of threads.
 *
 * <pre>{@code
 * client.chat().completions().create(OpenAiTools.filter(selector, params));
 * }</pre>
 *
 * <p>A request, plain or structured and streamed or not, goes through a {@link RequestFilter} with
 * the default settings, whose rules hold here. Only {@code tools} changes. If no tool is left, that
 * is left out, with {@code tool_choice} and {@code parallel_tool_calls}. Each tool object is read
 * once, so reuse them.
 *
 * <p>A changed list loses the prompt cache, and makes some models drop their earlier reasoning. A
 * request for such a model loses only its excluded tools; see {@link #filterWith(RequestFilter,
 * ResponseCreateParams)}.
 *
 * <p>Types that the SDK does not know stay. Tools in an additional body property, in the input or
 * in the deprecated {@code functions} are not filtered. Headers, query parameters, additional
 * properties and raw values are kept, and inline images are not copied. Each reason for leaving a
 * request alone is logged as a warning once, and then at debug level.
 */
public final class OpenAiTools {
  private static final Set<String> NEED_TOOLS = Set.of("tool_choice", "parallel_tool_calls");

  private OpenAiTools() {}

  /** Returns a Chat Completions request with only the tools that it needs. */
  public static ChatCompletionCreateParams filter(
      ToolSelector selector, ChatCompletionCreateParams params) {
    return select(selector, params).params();
  }

  /** Returns a structured Chat Completions request with only the tools that it needs. */
  public static <T> StructuredChatCompletionCreateParams<T> filter(
      ToolSelector selector, StructuredChatCompletionCreateParams<T> params) {
    ChatCompletionCreateParams raw = filter(selector, Checks.present(params, "params").rawParams());
    // The builder accepts the type only together with a format. The body then replaces that format.
    return StructuredChatCompletionCreateParams.<T>builder()
        .responseFormat(params.responseType(), JsonSchemaLocalValidation.NO)
        .body(raw._body())
        .additionalHeaders(raw._additionalHeaders())
        .additionalQueryParams(raw._additionalQueryParams())
        .build();
  }

  /**
   * Returns a Responses request with only the tools that it needs. One that continues a stored
   * conversation keeps all that the selector admits, unless its earlier items are {@linkplain
   * #filter(ToolSelector, ResponseCreateParams, List) passed too}.
   */
  public static ResponseCreateParams filter(ToolSelector selector, ResponseCreateParams params) {
    return filter(selector, params, List.of());
  }

  /**
   * Returns a Responses request that has a {@code previous_response_id} or a {@code conversation}
   * with only the tools that it needs.
   *
   * <p>Item references and a {@code compaction} item hide the history too.
   *
   * @param earlier the messages, calls and results that the service holds, oldest first; they are
   *     read and not sent
   */
  public static ResponseCreateParams filter(
      ToolSelector selector, ResponseCreateParams params, List<ResponseInputItem> earlier) {
    return filter(selector, params, earlier, "");
  }

  /**
   * Returns a Responses request that is filtered as one for another model. Use it for an alias or a
   * deployment, and for a model that is newer than this library.
   *
   * @param earlier what the service holds of the conversation; empty if the request has it all
   * @param model a provider's own name, such as {@code gpt-6.2}, or "" for the request's; it is not
   *     sent
   */
  public static ResponseCreateParams filter(
      ToolSelector selector,
      ResponseCreateParams params,
      List<ResponseInputItem> earlier,
      String model) {
    return select(selector, params, earlier, model).params();
  }

  /** Returns a structured Responses request with only the tools that it needs. */
  public static <T> StructuredResponseCreateParams<T> filter(
      ToolSelector selector, StructuredResponseCreateParams<T> params) {
    Checks.present(params, "params");
    return new StructuredResponseCreateParams<>(
        params.responseType(), filter(selector, params.rawParams()));
  }

  /**
   * Returns a Responses request as a raw filter rewrites it. With {@link
   * RequestFilter.Mode#APPEND}, each step's new tools become an {@code additional_tools} item,
   * which keeps the prompt cache and the model's reasoning. The selector sees only what is sent of
   * each tool.
   *
   * <p>Pass all tools each time. The history may hold the additions or not, since the filter puts
   * back those that are missing. An added tool stays in view, as Responses cannot take one out.
   * With a model before gpt-5.4 or a stored conversation, all admitted tools are sent and the
   * reason is logged. The whole body is written as JSON and read back, with any inline images. Chat
   * Completions cannot add tools after the history.
   *
   * @param filter one that is kept between requests, since it remembers what it has added
   */
  public static ResponseCreateParams filterWith(RequestFilter filter, ResponseCreateParams params) {
    return selectWith(filter, params).params();
  }

  /** Returns a structured Responses request as a raw filter rewrites it. */
  public static <T> StructuredResponseCreateParams<T> filterWith(
      RequestFilter filter, StructuredResponseCreateParams<T> params) {
    Checks.present(params, "params");
    return new StructuredResponseCreateParams<>(
        params.responseType(), filterWith(filter, params.rawParams()));
  }

  /** As {@link #filter(ToolSelector, ChatCompletionCreateParams)}, with the selection. */
  public static FilteredParams<ChatCompletionCreateParams> select(
      ToolSelector selector, ChatCompletionCreateParams params) {
    Checks.present(selector, "selector");
    Checks.present(params, "params");
    ChatCompletionCreateParams.Builder copy = params.toBuilder().tools(missing());
    return SdkFilter.tools(
        selector,
        params,
        params._tools(),
        () -> (ObjectNode) SdkJson.tree(copy.build()._body()),
        (tools, keepsChoice) -> keepsChoice ? copy.tools(tools).build() : withoutTools(copy));
  }

  /** As {@link #filter(ToolSelector, ResponseCreateParams)}, with the selection. */
  public static FilteredParams<ResponseCreateParams> select(
      ToolSelector selector, ResponseCreateParams params) {
    return select(selector, params, List.of(), "");
  }

  /** As {@link #filter(ToolSelector, ResponseCreateParams, List, String)}, with the selection. */
  public static FilteredParams<ResponseCreateParams> select(
      ToolSelector selector,
      ResponseCreateParams params,
      List<ResponseInputItem> earlier,
      String model) {
    Checks.present(model, "model");
    Checks.present(selector, "selector");
    Checks.present(params, "params");
    Checks.present(earlier, "earlier");
    ResponseCreateParams.Builder copy = params.toBuilder().tools(missing());
    return SdkFilter.tools(
        selector,
        params,
        params._tools(),
        () -> whole(copy.build(), earlier, model),
        (tools, keepsChoice) -> keepsChoice ? copy.tools(tools).build() : withoutTools(copy));
  }

  /** Returns a request as it would be if it showed its whole history, and named that model. */
  private static ObjectNode whole(
      ResponseCreateParams params, List<ResponseInputItem> earlier, String model)
      throws IOException {
    ObjectNode body = (ObjectNode) SdkJson.tree(params._body());
    if (!earlier.isEmpty()) {
      JsonNode input = body.path("input");
      ArrayNode all = (ArrayNode) SdkJson.tree(earlier);
      all.addAll(input.isTextual() ? List.of(input) : input.valueStream().toList());
      body.remove(List.of("previous_response_id", "conversation")).set("input", all);
    }
    return model.isEmpty() ? body : body.put("model", model);
  }

  /** As {@link #filterWith(RequestFilter, ResponseCreateParams)}, with the selection. */
  public static FilteredParams<ResponseCreateParams> selectWith(
      RequestFilter filter, ResponseCreateParams params) {
    Checks.present(filter, "filter");
    return SdkFilter.whole(filter, Checks.present(params, "params"));
  }

  /**
   * Returns tools for Chat Completions, each with a {@linkplain ToolNames#legal legal name}. When
   * these instances are filtered, the selector sees the definitions as they are now: their own
   * names, categories, example queries, prerequisites and hints.
   *
   * <p>The schema is sent as written and is not strict; a missing top-level {@code type} or {@code
   * properties} is added. A copy made with {@code toBuilder()} has only what is sent. Convert again
   * when a definition changes.
   *
   * @throws IllegalArgumentException if an input schema is not a JSON object, or two tools would be
   *     sent under one name
   */
  public static List<ChatCompletionTool> forChat(Collection<? extends ToolDefinition> tools) {
    return ToolConverter.all(tools, ToolConverter::chatTool);
  }

  /** As {@link #forChat}, for Responses. The tools are not strict, so any schema will do. */
  public static List<Tool> forResponses(Collection<? extends ToolDefinition> tools) {
    return ToolConverter.all(tools, ToolConverter::responsesTool);
  }

  /** Returns the tool that was sent under a name that a model called, if there is one. */
  public static <T extends ToolDefinition> Optional<T> find(
      Collection<T> tools, String calledName) {
    Checks.present(calledName, "calledName");
    return Checks.present(tools, "tools").stream()
        .filter(tool -> ToolNames.legal(tool.name()).equals(calledName))
        .findFirst();
  }

  private static ChatCompletionCreateParams withoutTools(ChatCompletionCreateParams.Builder copy) {
    return copy.toolChoice(missing())
        .parallelToolCalls(missing())
        .removeAllAdditionalBodyProperties(NEED_TOOLS)
        .build();
  }

  private static ResponseCreateParams withoutTools(ResponseCreateParams.Builder copy) {
    return copy.toolChoice(missing())
        .parallelToolCalls(missing())
        .removeAllAdditionalBodyProperties(NEED_TOOLS)
        .build();
  }
}
