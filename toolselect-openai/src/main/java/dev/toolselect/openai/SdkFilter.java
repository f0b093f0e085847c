package dev.toolselect.openai;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.openai.core.JsonArray;
import com.openai.core.JsonField;
import com.openai.core.JsonMissing;
import com.openai.core.JsonValue;
import com.openai.core.ObjectMappers;
import com.openai.models.chat.completions.ChatCompletionTool;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.Tool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.adapter.OwnDefinitions;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.core.request.Unchanged;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Takes the SDK's requests through a {@link RequestFilter}, and back into the SDK's types. */
final class SdkFilter {
  private static final Logger LOG = LoggerFactory.getLogger(OpenAiTools.class);
  private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

  /**
   * A tool as the filter reads it.
   *
   * @param id its type and name, by which it is found in the filtered list
   * @param own the definition that it was made of, if {@link ToolConverter} made it
   */
  private record Listed(RawValue json, String id, @Nullable ToolDefinition own) {
    Listed(JsonNode tool, @Nullable ToolDefinition own) {
      this(new RawValue(tool.toString()), idOf(tool), own);
    }
  }

  /** Makes a request with other tools, which are missing if none is left. */
  interface Rebuild<T, P> {
    P with(JsonField<List<T>> tools, boolean keepsChoice);
  }

  /**
   * The SDK's tools are immutable, so an instance is read once. An entry goes when the application
   * lets go of its tool.
   */
  private static final Cache<Object, Listed> KNOWN =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  private SdkFilter() {}

  /** Keeps what an SDK tool has no field for, such as prerequisites and the tool's own name. */
  static void remember(Object sdkTool, ToolDefinition own) {
    ObjectNode named =
        JsonNodeFactory.instance.objectNode().put("type", "function").put("name", own.name());
    KNOWN.put(key(sdkTool), new Listed(named, own));
  }

  /** Rewrites a whole request, as appending must. */
  static FilteredParams<ResponseCreateParams> whole(
      RequestFilter filter, ResponseCreateParams params) {
    return orUnchanged(
        params,
        () -> {
          FilteredRequest<byte[]> result =
              logged(filter.filter(ObjectMappers.jsonMapper().writeValueAsBytes(params._body())));
          return new FilteredParams<>(
              result.unchanged().isPresent()
                  ? params
                  : params.toBuilder()
                      .body(
                          ObjectMappers.jsonMapper()
                              .readValue(result.body(), ResponseCreateParams.Body.class))
                      .build(),
              result.selection());
        });
  }

  /**
   * Changes only the field {@code tools}, so that the messages and their images are not copied.
   *
   * @param rest gives the body without that field, as the filter is to read it
   */
  static <T, P> FilteredParams<P> tools(
      ToolSelector selector,
      P params,
      JsonField<List<T>> field,
      Step<ObjectNode> rest,
      Rebuild<T, P> rebuild) {
    if (field.isMissing() || field.isNull()) {
      return new FilteredParams<>(params, Optional.empty());
    }
    return orUnchanged(
        params,
        () -> {
          ObjectNode body = rest.run();
          List<?> tools =
              field.asKnown().<List<?>>map(typed -> typed).or(field::asArray).orElse(null);
          if (tools == null || body.has("tools")) {
            throw new IOException("tools is not a list, or an additional property replaces it");
          }
          List<Listed> listed = new ArrayList<>();
          for (Object tool : tools) {
            listed.add(listed(tool));
          }
          ArrayNode list = body.<ObjectNode>without("functions").withArrayProperty("tools");
          listed.forEach(tool -> list.addRawValue(tool.json()));
          Map<String, ToolDefinition> own = new HashMap<>();
          Map<String, String> ownNames = new HashMap<>();
          listed.stream()
              .map(Listed::own)
              .filter(Objects::nonNull)
              .forEach(
                  tool -> {
                    own.put(tool.name().strip(), tool);
                    ownNames.put(ToolNames.legal(tool.name()), tool.name());
                  });

          RequestFilter filter =
              RequestFilter.builder(new OwnDefinitions(selector, own, true)).tags(false).build();
          FilteredRequest<byte[]> result = logged(filter.filter(SdkJson.excerpt(body, ownNames)));
          Optional<Selection<ToolDefinition>> selection =
              result
                  .selection()
                  .map(chosen -> chosen.map(tool -> own.getOrDefault(tool.name(), tool)));
          if (result.unchanged().isPresent() && !tools.isEmpty()) {
            return new FilteredParams<>(params, selection);
          }
          JsonNode filtered = ObjectMappers.jsonMapper().readTree(result.body());
          List<Object> kept = kept(tools, listed, filtered.path("tools"));
          return new FilteredParams<>(
              rebuild.with(
                  asField(kept, field.asKnown().isPresent()),
                  !tools.isEmpty() && (!kept.isEmpty() || filtered.has("tool_choice"))),
              selection);
        });
  }

  private static Listed listed(Object sdkTool) throws IOException {
    Listed known = KNOWN.getIfPresent(key(sdkTool));
    if (known == null) {
      known = new Listed(SdkJson.tree(sdkTool), null);
      KNOWN.put(key(sdkTool), known);
    }
    return known;
  }

  /**
   * The filter keeps the tools' order. A namespace is read back, since it may have lost members.
   */
  private static List<Object> kept(List<?> tools, List<Listed> listed, JsonNode filtered) {
    List<Object> kept = new ArrayList<>();
    for (int i = 0; i < tools.size(); i++) {
      JsonNode next = filtered.path(kept.size());
      if (!next.isMissingNode() && idOf(next).equals(listed.get(i).id())) {
        Class<?> type =
            tools.get(i) instanceof JsonValue ? JsonValue.class : tools.get(i).getClass();
        kept.add(
            next.has("tools") ? ObjectMappers.jsonMapper().convertValue(next, type) : tools.get(i));
      }
    }
    return kept;
  }

  private static String idOf(JsonNode tool) {
    String type = tool.path("type").asText();
    return type + " " + (tool.has("name") ? tool : tool.path(type)).path("name").asText();
  }

  /** Work on a request's JSON. */
  interface Step<R> {
    R run() throws IOException;
  }

  private static <P> FilteredParams<P> orUnchanged(P params, Step<FilteredParams<P>> filter) {
    try {
      return filter.run();
    } catch (IOException e) {
      // Jackson's message may quote the request.
      logKept(
          "unreadable",
          e instanceof JacksonException
              ? "the SDK cannot convert it to or from JSON"
              : String.valueOf(e.getMessage()));
      return new FilteredParams<>(params, Optional.empty());
    }
  }

  private static FilteredRequest<byte[]> logged(FilteredRequest<byte[]> result) {
    result
        .reason()
        .filter(why -> why.reason() != Unchanged.Reason.NO_TOOLS)
        .ifPresent(why -> logKept(why.reason().name(), why.message()));
    return result;
  }

  private static void logKept(String kind, String why) {
    LOG.atLevel(WARNED.add(kind) ? Level.WARN : Level.DEBUG)
        .log("A request keeps all its admitted tools, because {}", why);
  }

  /** The SDK's builders wrap a function anew for each request. */
  private static Object key(Object sdkTool) {
    Optional<Object> function = Optional.empty();
    if (sdkTool instanceof ChatCompletionTool tool) {
      function = tool.function().flatMap(wrapper -> wrapper._function().asKnown());
    } else if (sdkTool instanceof Tool tool && tool.isFunction()) {
      function = Optional.of(tool.asFunction());
    }
    return function.orElse(sdkTool);
  }

  @SuppressWarnings("unchecked") // Kotlin's JsonField<Nothing> fits any field, but is raw in Java.
  static <V> JsonField<V> missing() {
    return JsonMissing.of();
  }

  @SuppressWarnings("unchecked") // The items came out of a field of this type.
  private static <T> JsonField<List<T>> asField(List<Object> tools, boolean typed) {
    return tools.isEmpty()
        ? missing()
        : typed
            ? JsonField.of((List<T>) List.copyOf(tools))
            : JsonArray.of(tools.stream().map(JsonValue.class::cast).toList());
  }
}
