package dev.toolselect.core.request.provider;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.request.json.BodyLimits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import dev.toolselect.core.request.json.UnfilterableException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** One call of OpenAI's client-side tool search, which is answered with whole definitions. */
final class ResponsesSearch {
  private final JsonSpan callId;
  private final String query;

  /** Reads a {@code tool_search_call} item. */
  ResponsesSearch(String item, BodyLimits limits) {
    JsonSpan call = JsonSpan.root(limits.encode(item), limits);
    callId = call.get("call_id");
    if (!call.get("type").text().equals("tool_search_call") || !callId.isText()) {
      throw notUnderstood(
          "for OpenAI Responses, pass the whole tool_search_call item, with its call_id");
    }
    query = queryIn(call.get("arguments"), limits);
  }

  String query() {
    return query;
  }

  /** The application names the search's parameters, so without a "query" all texts count. */
  private static String queryIn(JsonSpan given, BodyLimits limits) {
    try {
      JsonSpan arguments =
          given.isText() ? JsonSpan.root(given.text().getBytes(UTF_8), limits) : given;
      return arguments.get("query").isText()
          ? arguments.get("query").text()
          : arguments.children().stream()
              .flatMap(value -> value.items().stream())
              .filter(JsonSpan::isText)
              .map(JsonSpan::text)
              .collect(Collectors.joining("\n"));
    } catch (UnfilterableException e) {
      return ""; // The model wrote bad arguments, but its call still needs an output.
    }
  }

  /** Returns the {@code tool_search_output} item, with the tools in the request's order. */
  String answer(OfferedTools offer, Search search) {
    Set<String> found = Set.copyOf(search.names());
    List<String> tools = new ArrayList<>();
    Set<List<String>> written = new HashSet<>();
    offer.lists().values().forEach(list -> tools.addAll(definitions(list, "", found, written)));
    return "{\"type\":\"tool_search_output\",\"execution\":\"client\",\"call_id\":"
        + callId.json()
        + ",\"tools\":["
        + String.join(",", tools)
        + "]}";
  }

  /** A member stays inside its namespace, since the model's call must name both. */
  private static List<String> definitions(
      List<ToolEntry> entries, String namespace, Set<String> found, Set<List<String>> written) {
    List<String> definitions = new ArrayList<>();
    for (ToolEntry entry : entries) {
      String name = ToolEntry.nameOf(entry.span());
      if (entry.kind() == ToolEntry.Kind.GROUP) {
        List<String> members = definitions(entry.members(), name, found, written);
        if (!members.isEmpty()) {
          definitions.add(withMembers(entry, members));
        }
      } else if (entry.kind() != ToolEntry.Kind.BUILT_IN
          && found.contains(name)
          && written.add(List.of(namespace, name))) {
        definitions.add(entry.span().json());
      }
    }
    return definitions;
  }

  private static String withMembers(ToolEntry group, List<String> members) {
    String list = '[' + String.join(",", members) + ']';
    return group.span().children().stream()
        .map(
            field ->
                JsonStrings.of(field.key)
                    + ':'
                    + (field.equals(group.list()) ? list : field.json()))
        .collect(Collectors.joining(",", "{", "}"));
  }
}
