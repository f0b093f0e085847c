package dev.toolselect.core.format;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import dev.toolselect.core.syntax.ToolShapes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Finds the tools in a document, through the envelopes and groups around them. */
final class ToolListParser {
  private final Document document;
  private final List<ToolDefinition> tools = new ArrayList<>();
  private final Map<String, Integer> lineOfName = new HashMap<>();

  private ToolListParser(Document document) {
    this.document = document;
  }

  static List<ToolDefinition> of(Document document, int maxBytes) {
    ToolListParser list = new ToolListParser(document);
    JsonNode unrecognised = null;
    for (JsonNode value : document.values()) {
      if (OpenApiOperations.isDescription(value)) {
        new OpenApiOperations(document, value, maxBytes).forEach(list::keep);
      } else if (!list.addTopLevel(value) && unrecognised == null) {
        unrecognised = value;
      }
    }
    // Among tools, such a value is a built-in tool. With none, this is some other kind of file.
    if (unrecognised != null && list.tools.isEmpty()) {
      throw list.noTools(unrecognised);
    }
    return List.copyOf(list.tools);
  }

  /** Returns whether the value is a tool or a list of them. */
  private boolean addTopLevel(JsonNode value) {
    if (value.has("jsonrpc") && value.hasNonNull("error")) {
      throw document.error(value, "this is a JSON-RPC error, not a tools/list result");
    }
    JsonNode body = withoutEnvelope(value);
    if (body.isArray()) {
      addAll(body, body, "");
      return true;
    }
    if (body.path("functions").isArray() && !body.hasNonNull("tools")) {
      // Where OpenAI Chat had them before it had tools.
      addAll(body.path("functions"), body, "");
      return true;
    }
    boolean isGroup = !at(body, () -> ToolShapes.members(body)).isMissingNode();
    if (!isGroup && (body.has("messages") || body.has("contents"))) {
      throw noTools(body);
    }
    int before = tools.size();
    add(body, "");
    return isGroup || tools.size() > before;
  }

  private static JsonNode withoutEnvelope(JsonNode value) {
    // Gemini has a toolConfig too, but with no tools in it.
    for (String envelope : List.of("result", "toolConfig")) {
      if (value.path(envelope).has("tools")) {
        return value.path(envelope);
      }
    }
    return value;
  }

  private void addAll(JsonNode entries, JsonNode parent, String category) {
    int position = 1;
    for (JsonNode entry : Fields.items(entries)) {
      if (!entry.isObject()) {
        throw document.error(
            entries.isArray() ? entries : parent,
            "tool " + position + " of this list must be an object, but is " + Fields.kind(entry));
      }
      add(entry, category);
      position++;
    }
  }

  private void add(JsonNode entry, String category) {
    JsonNode members = at(entry, () -> ToolShapes.members(entry));
    if (members.isMissingNode()) {
      at(entry, () -> ToolShapes.definition(entry))
          .ifPresent(tool -> keep(inCategory(tool, category), entry));
      return;
    }
    // Otherwise a map from names to tools would pass for a built-in tool, and be skipped.
    if (members.isObject() && at(members, () -> ToolShapes.members(members)).isMissingNode()) {
      throw document.error(members, "the tools must be a list, each with its own \"name\"");
    }
    boolean isNamespace = entry.path("type").asText().equals("namespace");
    addAll(members, entry, isNamespace ? entry.path("name").asText("") : category);
  }

  private static ToolDefinition inCategory(ToolDefinition tool, String category) {
    return category.isEmpty() || !tool.category().isEmpty()
        ? tool
        : ToolDefinition.builder(tool.name()).from(tool).category(category).build();
  }

  private void keep(ToolDefinition tool, JsonNode entry) {
    Integer first = lineOfName.putIfAbsent(tool.name(), document.line(entry));
    if (first != null) {
      throw document.error(
          entry,
          "the tool name "
              + quote(tool.name())
              + " is already used on line "
              + first
              + "; rename or remove one");
    }
    tools.add(tool);
  }

  private SyntaxException noTools(JsonNode value) {
    return document.error(
        value,
        "expected a list of tools, or an object with \"tools\"; " + Fields.describeKeys(value));
  }

  private <T> T at(JsonNode node, Supplier<T> step) {
    try {
      return step.get();
    } catch (SyntaxException e) {
      throw document.locate(node, e);
    }
  }
}
