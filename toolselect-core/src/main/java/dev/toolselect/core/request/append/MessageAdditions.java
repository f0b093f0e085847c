package dev.toolselect.core.request.append;

import dev.toolselect.core.request.body.OfferedTools;
import dev.toolselect.core.request.body.ToolEntry;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** Changes as blocks of a system message, which follows a user's and precedes the model's. */
abstract class MessageAdditions implements AppendFormat {
  private static final String TOOL_CHANGES = "mid-conversation-tool-changes-2026-07-01";
  private static final String BINDING = "thinking-binding-controls-2026-08-01";
  private static final String DROP = "{\"prefix_mismatch_behavior\":\"drop_block\"}";

  final JsonSpan request;
  final OfferedTools offer;
  private final List<JsonSpan> messages;
  private boolean tolerant;

  MessageAdditions(JsonSpan request, OfferedTools offer) {
    this.request = request;
    this.offer = offer;
    this.messages = request.get("messages").items();
  }

  /** Returns the name of the tool that a block adds, or removes; "" for any other block. */
  abstract String changed(JsonSpan block, boolean added);

  abstract String block(String tool, boolean added);

  abstract String textBlockStart();

  abstract boolean isThinking(JsonSpan block);

  /** Returns the object that holds the model's own settings, which may be absent. */
  abstract JsonSpan settings();

  @Override
  public List<ToolEntry> candidates() {
    return offer.tools().stream().filter(tool -> tool.kind() != ToolEntry.Kind.BUILT_IN).toList();
  }

  @Override
  public boolean removes() {
    return true;
  }

  @Override
  public List<Step> steps() {
    List<Step> steps = new ArrayList<>();
    for (int i = 0; i < messages.size(); i++) {
      int next = i + 1;
      while (role(i).equals("user") && role(next).equals("system")) {
        next++;
      }
      if (role(i).equals("user") && !role(next).equals("user")) {
        steps.add(new Step(messages.get(i), messages.subList(i + 1, next)));
      }
    }
    return steps;
  }

  private String role(int message) {
    return message < messages.size() ? messages.get(message).get("role").text() : "";
  }

  @Override
  public Change stored(Step step, int number) {
    return new Change(number, names(step, true), names(step, false));
  }

  private List<String> names(Step step, boolean added) {
    return step.present().stream()
        .flatMap(message -> message.get("content").items().stream())
        .map(block -> changed(block, added))
        .filter(name -> !name.isEmpty())
        .toList();
  }

  @Override
  public void write(Step step, Change change, BodyEdits edits) {
    StringJoiner blocks = new StringJoiner(",");
    change.removed().forEach(tool -> blocks.add(block(tool, false)));
    change.added().forEach(tool -> blocks.add(block(tool, true)));
    JsonSpan own =
        step.present().isEmpty() ? JsonSpan.ABSENT : step.present().get(0).get("content");
    // Only one system message may stand here, so the application's own takes the change.
    if (own.isList()) {
      edits.append(own, blocks.toString());
    } else if (own.isText()) {
      edits.replace(own.start, own.start, '[' + textBlockStart());
      edits.replace(own.end(), own.end(), "}," + blocks + ']');
    } else {
      int end = step.after().end();
      edits.replace(end, end, ",{\"role\":\"system\",\"content\":[" + blocks + "]}");
    }
  }

  @Override
  public boolean erase(Set<String> names, BodyEdits edits) {
    boolean any = false;
    for (JsonSpan message : messages) {
      List<JsonSpan> blocks = message.get("content").items();
      List<JsonSpan> gone =
          blocks.stream()
              .filter(b -> names.contains(changed(b, true)) || names.contains(changed(b, false)))
              .toList();
      (gone.size() == blocks.size() && !gone.isEmpty() ? List.of(message) : gone)
          .forEach(edits::remove);
      any |= !gone.isEmpty();
    }
    return any;
  }

  @Override
  public void tolerateMismatch(BodyEdits edits) {
    tolerant =
        messages.stream()
            .flatMap(m -> m.get("content").items().stream())
            .anyMatch(this::isThinking);
    String adaptive = "{\"type\":\"adaptive\",\"block_binding\":" + DROP + '}';
    JsonSpan thinking = settings().get("thinking");
    if (!tolerant || thinking.get("type").text().equals("disabled")) {
      tolerant = false;
    } else if (thinking.isObject()) {
      edits.put(thinking, "block_binding", DROP);
    } else if (settings().isObject()) {
      edits.put(settings(), "thinking", adaptive);
    } else {
      edits.put(request, "additionalModelRequestFields", "{\"thinking\":" + adaptive + '}');
    }
  }

  @Override
  public List<String> betas() {
    return tolerant ? List.of(TOOL_CHANGES, BINDING) : List.of(TOOL_CHANGES);
  }
}
