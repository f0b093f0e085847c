package dev.toolselect.core.request.provider;

import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Anthropic's {@code tool_addition} blocks, in a system message between the user's and the model's.
 * All tools are deferred but one, since one must not be. If the application has deferred some
 * itself, its flags stay.
 */
final class AnthropicAdditions implements AppendFormat {

  private static final String TOOL_CHANGES = "mid-conversation-tool-changes-2026-07-01";
  private static final String BINDING = "thinking-binding-controls-2026-08-01";
  private static final String DROP = "{\"prefix_mismatch_behavior\":\"drop_block\"}";
  private static final String ADD = "tool_addition";
  private static final String REMOVE = "tool_removal";

  // A request has at most this many cache markers, and each finds an entry this many blocks before
  // it.
  private static final int MAX_MARKERS = 4;
  private static final int LOOKBACK = 20;

  private final JsonSpan request;
  private final OfferedTools offer;
  private final List<JsonSpan> messages;
  private final List<Step> steps = new ArrayList<>();

  /** Whether the application has itself chosen which tools start hidden. */
  private final boolean arranged;

  /** How many blocks were written after each step's last user message. */
  private final Map<JsonSpan, Integer> written = new HashMap<>();

  private final List<String> betas = new ArrayList<>(List.of(TOOL_CHANGES));

  AnthropicAdditions(JsonSpan request, OfferedTools offer) {
    this.request = request;
    this.offer = offer;
    messages = request.get("messages").items();
    arranged = !offer.tools(ToolEntry.Kind.DEFERRED).isEmpty();
    for (int i = 0; i < messages.size(); i++) {
      int next = i + 1;
      while (role(i).equals("user") && role(next).equals("system")) {
        next++;
      }
      if (role(i).equals("user") && !role(next).equals("user")) {
        steps.add(new Step(messages.get(i), messages.subList(i + 1, next)));
      }
    }
  }

  private String role(int message) {
    return message < messages.size() ? messages.get(message).get("role").text() : "";
  }

  private static Stream<JsonSpan> blocks(List<JsonSpan> messages) {
    return messages.stream().flatMap(message -> message.get("content").items().stream());
  }

  @Override
  public List<ToolEntry> candidates() {
    return offer.functions();
  }

  @Override
  public List<Step> steps() {
    return steps;
  }

  @Override
  public Change stored(Step step) {
    return new Change(names(step, ADD), names(step, REMOVE));
  }

  private static List<String> names(Step step, String type) {
    return blocks(step.present())
        .map(block -> changed(block, type))
        .filter(name -> !name.isEmpty())
        .toList();
  }

  /**
   * Returns the name of the tool that a block of this type refers to or defines; "" for any other
   * block.
   */
  private static String changed(JsonSpan block, String type) {
    JsonSpan tool = block.get("type").text().equals(type) ? block.get("tool") : JsonSpan.ABSENT;
    return tool.get("server_name").isPresent()
        ? ""
        : (tool.get("definition").isPresent() ? tool.get("definition") : tool).get("name").text();
  }

  @Override
  public List<String> found(Step step) {
    return blocks(blocks(List.of(step.after())).toList())
        .map(block -> block.get("tool_name").text())
        .filter(name -> !name.isEmpty())
        .toList();
  }

  @Override
  public boolean startsInView(ToolEntry tool, String anchor) {
    String name = ToolEntry.nameOf(tool.span());
    return tool.kind() == ToolEntry.Kind.FUNCTION
        && (arranged
            || tool.span().get(ToolEntry.DEFER_LOADING).isPresent()
            || name.equals(anchor)
            || name.equals(ToolSearch.NAME));
  }

  @Override
  public void declare(Predicate<ToolEntry> admitted, String anchor, BodyEdits edits) {
    Predicate<ToolEntry> shown =
        tool ->
            tool.kind() == ToolEntry.Kind.BUILT_IN
                || (admitted.test(tool) && startsInView(tool, anchor));
    // If the application's only loaded tools are excluded, the anchor takes their place.
    boolean noneShown =
        offer.tools().stream().noneMatch(tool -> shown.test(tool) && !tool.isDeferred());
    new CacheMarkers(offer.tools(), shown, edits).placeLast();
    for (ToolEntry tool : candidates()) {
      if (!admitted.test(tool)) {
        edits.remove(tool.span());
      } else if (noneShown && ToolEntry.nameOf(tool.span()).equals(anchor)) {
        edits.remove(tool.span().get(ToolEntry.DEFER_LOADING));
      } else if (!shown.test(tool) && !tool.isDeferred()) {
        edits.remove(tool.span().get(CacheMarkers.KEY));
        edits.put(tool.span(), ToolEntry.DEFER_LOADING, "true");
      }
    }
  }

  @Override
  public void write(Step step, Change change, BodyEdits edits) {
    StringJoiner blocks = new StringJoiner(",");
    String block = "{\"type\":\"%s\",\"tool\":{\"type\":\"tool_reference\",\"name\":%s}}";
    change.removed().forEach(tool -> blocks.add(block.formatted(REMOVE, JsonStrings.of(tool))));
    change.added().forEach(tool -> blocks.add(block.formatted(ADD, JsonStrings.of(tool))));
    written.put(step.after(), change.removed().size() + change.added().size());
    // The application's own system message takes the change, unless it has clear_at, which allows
    // only text.
    JsonSpan own =
        step.present().stream()
            .filter(message -> !message.get("clear_at").isPresent())
            .findFirst()
            .orElse(JsonSpan.ABSENT)
            .get("content");
    if (own.isList()) {
      edits.append(own, blocks.toString());
    } else if (own.isText()) {
      toBlocks(own, "}," + blocks, edits);
    } else {
      int end = step.after().end();
      edits.replace(end, end, ",{\"role\":\"system\",\"content\":[" + blocks + "]}");
    }
  }

  private static void toBlocks(JsonSpan text, String rest, BodyEdits edits) {
    edits.replace(text.start, text.start, "[{\"type\":\"text\",\"text\":");
    edits.replace(text.end(), text.end(), rest + ']');
  }

  /** A tool that the history itself defines needs no declaration, so its changes stay. */
  @Override
  public boolean erase(Set<String> names, BodyEdits edits) {
    Set<String> gone = new HashSet<>(names);
    blocks(messages)
        .forEach(block -> gone.remove(block.get("tool").get("definition").get("name").text()));
    boolean any = false;
    for (JsonSpan message : gone.isEmpty() ? List.<JsonSpan>of() : messages) {
      List<JsonSpan> blocks = message.get("content").items();
      List<JsonSpan> erased =
          blocks.stream()
              .filter(b -> gone.contains(changed(b, ADD)) || gone.contains(changed(b, REMOVE)))
              .toList();
      (erased.size() == blocks.size() && !erased.isEmpty() ? List.of(message) : erased)
          .forEach(edits::remove);
      any |= !erased.isEmpty();
    }
    return any;
  }

  @Override
  public void tolerateMismatch(Step until, BodyEdits edits) {
    List<JsonSpan> thoughts =
        blocks(messages).filter(block -> block.get("type").text().endsWith("thinking")).toList();
    JsonSpan thinking = request.get("thinking");
    if (List.of("disabled", "between_tools").contains(thinking.get("type").text())) {
      // These take no block_binding, so the thinking itself has to go.
      thoughts.stream()
          .filter(
              block ->
                  block.start < until.after().start
                      && block.parent != null
                      && block.parent.children().size() > 1)
          .forEach(edits::remove);
    } else if (!thoughts.isEmpty()) {
      betas.add(BINDING);
      if (thinking.isObject()) {
        edits.put(thinking, "block_binding", DROP);
      } else {
        edits.put(request, "thinking", "{\"type\":\"adaptive\",\"block_binding\":" + DROP + '}');
      }
    }
  }

  @Override
  public List<String> finish(BodyEdits edits) {
    keepCacheInReach(edits);
    if (!request.get("anthropic_version").text().startsWith("bedrock")) {
      return betas;
    }
    JsonSpan own = request.get("anthropic_beta");
    Stream<String> all = Stream.concat(own.items().stream().map(JsonSpan::text), betas.stream());
    edits.put(
        request,
        "anthropic_beta",
        all.distinct().map(JsonStrings::of).collect(Collectors.joining(",", "[", "]")));
    return List.of();
  }

  /**
   * Adds a cache marker if many additions have put the previous request's cache entry beyond the
   * lookback. It goes where that entry ends: on the user's message of the previous step or, with
   * automatic caching, of this step.
   */
  private void keepCacheInReach(BodyEdits edits) {
    JsonSpan automatic = request.get(CacheMarkers.KEY);
    List<JsonSpan> inMessages =
        blocks(messages)
            .map(block -> block.get(CacheMarkers.KEY))
            .filter(JsonSpan::isPresent)
            .toList();
    long others =
        Stream.concat(request.get("tools").items().stream(), request.get("system").items().stream())
            .filter(block -> block.get(CacheMarkers.KEY).isPresent())
            .count();
    JsonSpan marker =
        automatic.isPresent() || inMessages.isEmpty()
            ? automatic
            : inMessages.get(inMessages.size() - 1);
    if (!marker.isPresent()
        || steps.size() < 2
        || others + inMessages.size() + (automatic.isPresent() ? 1 : 0) >= MAX_MARKERS) {
      return;
    }
    JsonSpan before = steps.get(steps.size() - 2).after();
    JsonSpan now = steps.get(steps.size() - 1).after();
    List<JsonSpan> between =
        messages.subList(messages.indexOf(before) + 1, messages.indexOf(now) + 1);
    long distance =
        blocks(between).count() + written.getOrDefault(automatic.isPresent() ? now : before, 0);
    JsonSpan content = (automatic.isPresent() ? now : before).get("content");
    JsonSpan last =
        content.items().isEmpty()
            ? JsonSpan.ABSENT
            : content.items().get(content.items().size() - 1);
    if (distance >= LOOKBACK && content.isText()) {
      toBlocks(content, ",\"" + CacheMarkers.KEY + "\":" + marker.json() + '}', edits);
    } else if (distance >= LOOKBACK && last.isObject() && !last.get(CacheMarkers.KEY).isPresent()) {
      edits.put(last, CacheMarkers.KEY, marker.json());
    }
  }
}
