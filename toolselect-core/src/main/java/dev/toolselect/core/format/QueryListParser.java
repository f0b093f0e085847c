package dev.toolselect.core.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Finds the queries in a document. */
final class QueryListParser {
  /** LangChain calls the user "human". A message with no role is taken for the user's. */
  private static final Set<String> USER_ROLES = Set.of("user", "human", "");

  private static final Set<String> MODEL_ROLES = Set.of("assistant", "model", "ai");

  private QueryListParser() {}

  static List<LabelledQuery> of(Document document) {
    List<LabelledQuery> queries = new ArrayList<>();
    for (JsonNode value : document.values()) {
      boolean isWrapped = !value.has("query") && value.path("queries").isArray();
      JsonNode entries = isWrapped ? value.path("queries") : value;
      for (JsonNode entry : Fields.items(entries)) {
        try {
          queries.add(query(entry, queries.size() + 1));
        } catch (SyntaxException e) {
          throw document.locate(entry.isContainerNode() ? entry : entries, e);
        }
      }
    }
    return List.copyOf(queries);
  }

  private static LabelledQuery query(JsonNode entry, int position) {
    if (entry.isTextual()) {
      return new LabelledQuery(
          Integer.toString(position), true, SelectionRequest.of(entry.asText()), null);
    }
    if (!entry.isObject()) {
      throw new SyntaxException(
          "query " + position + " must be an object or text, but is " + Fields.kind(entry));
    }
    if (!entry.has("query")) {
      throw new SyntaxException("the key \"query\" is missing; " + Fields.describeKeys(entry));
    }
    if (!entry.hasNonNull("query")) {
      throw Fields.wrongKind("query", "text", entry.get("query"));
    }
    List<Message> run = history(Fields.get(entry, "history"));
    Fields.names(entry, "called").forEach(tool -> run.add(Message.of(Kind.CALL, tool)));
    run.add(Message.of(Kind.USER, Fields.text(entry, "query")));
    SelectionRequest request = SelectionRequest.forRun(run).build();
    boolean hasId = entry.hasNonNull("id");
    return new LabelledQuery(
        hasId ? Fields.text(entry, "id") : Integer.toString(position),
        !hasId || entry.get("id").isNumber(),
        request,
        entry.hasNonNull("relevant") ? Fields.names(entry, "relevant") : null);
  }

  /**
   * Returns the user's messages, each followed by the model's last text of that turn or a blank
   * one.
   */
  private static List<Message> history(JsonNode entries) {
    List<Message> run = new ArrayList<>();
    for (JsonNode entry : Fields.items(entries)) {
      if (entry.isArray() || entry.isNull()) {
        throw new SyntaxException(
            "\"history\" must be a list of texts or messages, but holds " + Fields.kind(entry));
      }
      if (!entry.isObject() || (USER_ROLES.contains(role(entry)) && !textOf(entry).isEmpty())) {
        run.add(Message.of(Kind.USER, entry.isObject() ? textOf(entry) : entry.asText()));
        run.add(Message.of(Kind.ASSISTANT, ""));
      } else if (MODEL_ROLES.contains(role(entry))
          && hasContent(entry)
          && !textOf(entry).isEmpty()) {
        run.subList(Math.max(0, run.size() - 1), run.size()).clear();
        run.add(Message.of(Kind.ASSISTANT, textOf(entry)));
      }
    }
    return run;
  }

  private static String role(JsonNode message) {
    return Fields.text(message, "role").strip().toLowerCase(Locale.ROOT);
  }

  private static boolean hasContent(JsonNode message) {
    return message.has("content") || message.has("parts");
  }

  /** Joins a message's text parts. Images and tool results have none. */
  private static String textOf(JsonNode message) {
    if (!hasContent(message)) {
      throw new SyntaxException(
          "a message in \"history\" has no \"content\"; " + Fields.describeKeys(message));
    }
    List<String> texts = new ArrayList<>();
    for (JsonNode part : Fields.items(Fields.get(message, "content", "parts"))) {
      String text = part.isObject() ? Fields.text(part, "text") : part.asText("");
      if (!text.isEmpty()) {
        texts.add(text);
      }
    }
    return String.join("\n", texts);
  }
}
