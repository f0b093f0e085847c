package dev.toolselect.openai;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.openai.core.JsonArray;
import com.openai.core.JsonField;
import com.openai.core.JsonMissing;
import com.openai.core.JsonValue;
import com.openai.models.chat.completions.ChatCompletionTool;
import com.openai.models.responses.Tool;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.adapter.OpenAiRequest;
import dev.toolselect.core.adapter.OpenAiRequest.SentTool;
import dev.toolselect.core.adapter.OpenAiRequest.UnreadableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Filters the {@code tools} field of either API, whether it holds SDK types or raw JSON. */
final class ToolsField {
  private static final Logger LOG = LoggerFactory.getLogger(OpenAiTools.class);
  private static final AtomicBoolean WARNED = new AtomicBoolean();
  private static final AtomicBoolean WARNED_OF_BINDING = new AtomicBoolean();

  /**
   * The SDK's tools are immutable, so an instance is read once. Keys are compared by identity, and
   * an entry goes when the application lets go of its tool.
   */
  private static final Cache<Object, SentTool> KNOWN =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  private ToolsField() {}

  /**
   * Returns the field's new value, missing if no tool is left, or nothing if it is to stay.
   *
   * @param rest the request's body without this field
   * @param model the model whose rules apply, or "" for the one that the request names
   */
  static <T> FilteredParams<Optional<JsonField<List<T>>>> filter(
      ToolSelector selector, JsonField<List<T>> field, Object rest, List<?> earlier, String model) {
    if (field.isMissing() || field.isNull()) {
      return new FilteredParams<>(Optional.empty(), Optional.empty());
    }
    try {
      Optional<List<T>> typed = field.asKnown();
      if (typed.isPresent()) {
        return kept(selector, typed.get(), rest, earlier, model)
            .map(list -> list.map(kept -> kept.isEmpty() ? missing() : JsonField.of(kept)));
      }
      List<JsonValue> raw =
          field.asArray().orElseThrow(() -> new UnreadableException("tools is not a list"));
      return kept(selector, raw, rest, earlier, model)
          .map(list -> list.map(kept -> kept.isEmpty() ? missing() : asField(JsonArray.of(kept))));
    } catch (UnreadableException e) {
      logKept(String.valueOf(e.getMessage()));
      return new FilteredParams<>(Optional.empty(), Optional.empty());
    }
  }

  static void logKept(String why) {
    LOG.atLevel(WARNED.getAndSet(true) ? Level.DEBUG : Level.WARN)
        .log("A request keeps all its tools, because {}", why);
  }

  static <V> JsonField<V> missing() {
    return asField(JsonMissing.of());
  }

  private static <T> FilteredParams<Optional<List<T>>> kept(
      ToolSelector selector, List<T> tools, Object rest, List<?> earlier, String model) {
    JsonNode body = SdkJson.tree(rest);
    if (body.has("tools")) {
      throw new UnreadableException("an additional body property replaces them");
    }
    List<SentTool> sent =
        tools.stream().map(tool -> KNOWN.get(key(tool), key -> read(tool))).toList();
    byte[] json = SdkJson.bytes(body, SdkJson.MAX_TEXT);
    byte[] history = SdkJson.bytes(SdkJson.tree(Map.of("input", earlier)), SdkJson.MAX_TEXT);
    boolean bound =
        !body.has("messages")
            && OpenAiRequest.bindsTools(model.isEmpty() ? body.path("model").asText() : model);
    if (bound) {
      LOG.atLevel(WARNED_OF_BINDING.getAndSet(true) ? Level.DEBUG : Level.WARN)
          .log(
              "A request keeps all its admitted tools, because its model drops its reasoning when"
                  + " they change; use OpenAiTools.filterWith and RequestFilter.Mode.APPEND");
    }
    OpenAiRequest.Kept choice =
        bound
            ? OpenAiRequest.admitted(selector, sent, json, history)
            : OpenAiRequest.select(selector, sent, json, history);
    List<T> kept = new ArrayList<>();
    for (int i = 0; i < tools.size(); i++) {
      if (choice.stays().test(sent.get(i))) {
        kept.add(tools.get(i));
      }
    }
    boolean changes = kept.isEmpty() || kept.size() < tools.size();
    return new FilteredParams<>(
        changes ? Optional.of(List.copyOf(kept)) : Optional.empty(), choice.selection());
  }

  /** Keeps what an SDK tool has no field for, such as prerequisites and the tool's own name. */
  static void remember(Object sdkTool, String name, ToolDefinition definition) {
    KNOWN.put(key(sdkTool), new SentTool(name, definition, false, false));
  }

  private static SentTool read(Object sdkTool) {
    return OpenAiRequest.readTool(SdkJson.bytes(SdkJson.tree(List.of(sdkTool)), Integer.MAX_VALUE));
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
  private static <V> JsonField<V> asField(JsonValue value) {
    return value;
  }
}
