package dev.toolselect.core.enrich;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.toolselect.core.syntax.ExamplesDocument;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry.Written;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Lays an examples file out for reading and diffs: one request a line, in a fixed order. */
final class ExamplesText {
  private ExamplesText() {}

  static String of(ExamplesDocument document) {
    List<String> tools = new ArrayList<>();
    document.entries().forEach((name, entry) -> tools.add(field(name, entry(entry))));
    List<String> fields = new ArrayList<>();
    fields.add(field("version", String.valueOf(ExamplesDocument.VERSION)));
    if (!document.note().isEmpty()) {
      fields.add(field("note", quoted(document.note())));
    }
    fields.add(field("tools", block("{", tools, "}")));
    return block("{", fields, "}") + "\n";
  }

  private static String entry(ExampleEntry entry) {
    List<String> fields = new ArrayList<>();
    if (!entry.note().isEmpty()) {
      fields.add(field("note", quoted(entry.note())));
    }
    fields.add(field("queries", byLanguage(entry.queries())));
    if (!entry.heldBack().isEmpty()) {
      fields.add(field("heldBack", byLanguage(entry.heldBack())));
    }
    fields.add(field("prerequisites", inline(entry.prerequisites())));
    fields.add(field("generalPurpose", String.valueOf(entry.generalPurpose())));
    if (!entry.written().equals(Written.NOTHING)) {
      fields.add(field("written", written(entry.written())));
    }
    return block("{", fields, "}");
  }

  private static String byLanguage(Map<String, List<String>> queries) {
    List<String> languages =
        queries.entrySet().stream()
            .sorted(Map.Entry.comparingByKey(ExampleEntry.LANGUAGE_ORDER))
            .map(
                language ->
                    field(
                        language.getKey(),
                        block(
                            "[",
                            language.getValue().stream().map(ExamplesText::quoted).toList(),
                            "]")))
            .toList();
    return block("{", languages, "}");
  }

  private static String written(Written written) {
    List<String> fields = new ArrayList<>();
    fields.add(field("tool", quoted(written.tool())));
    fields.add(field("languages", inline(written.languages())));
    if (!written.heldBack().isEmpty()) {
      fields.add(field("heldBack", inline(written.heldBack())));
    }
    fields.add(
        field("lines", quoted(String.join(" ", written.lines().stream().sorted().toList()))));
    return "{" + String.join(", ", fields) + "}";
  }

  private static String block(String open, List<String> items, String close) {
    return items.isEmpty()
        ? open + close
        : open + ("\n" + String.join(",\n", items)).replace("\n", "\n  ") + "\n" + close;
  }

  private static String inline(List<String> texts) {
    return texts.stream().map(ExamplesText::quoted).collect(Collectors.joining(", ", "[", "]"));
  }

  private static String field(String key, String value) {
    return quoted(key) + ": " + value;
  }

  private static String quoted(String text) {
    return TextNode.valueOf(text).toString();
  }
}
