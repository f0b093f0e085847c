package dev.toolselect.core.syntax;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry.Written;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * The content of an examples file.
 *
 * @param note a person's remark on the whole, or ""
 * @param entries by tool name
 */
public record ExamplesDocument(String note, SortedMap<String, ExampleEntry> entries) {
  public static final int VERSION = 1;

  private static final List<String> FILE_KEYS = List.of("version", "note", "tools");
  private static final List<String> ENTRY_KEYS =
      List.of("note", "queries", "heldBack", "prerequisites", "generalPurpose", "written");

  public ExamplesDocument {
    entries = Collections.unmodifiableSortedMap(new TreeMap<>(entries));
  }

  /** Reads the versioned form or the plain one. Bad content throws {@link SyntaxException}. */
  public static ExamplesDocument of(Document document) {
    JsonNode root = document.values().get(0);
    if (document.values().size() > 1) {
      throw document.error(
          document.values().get(1), "a second value starts here; put all tools in one object");
    }
    if (!root.isObject()) {
      throw document.error(
          root, "expected an object such as {\"tool name\": [\"query\"]}, but found a list");
    }
    // In the plain form, tools called "version" and "tools" have lists like any other.
    if (!root.path("version").isNumber() && !root.path("tools").isObject()) {
      return new ExamplesDocument("", entries(document, root));
    }
    String note = at(document, root, "", () -> header(root));
    return new ExamplesDocument(note, entries(document, root.path("tools")));
  }

  /** Checks what stands around the tools, and returns the note. */
  private static String header(JsonNode root) {
    String version = Fields.text(root, "version").strip().replaceFirst("\\.0$", "");
    if (version.isEmpty()) {
      throw new SyntaxException("the key \"version\" is missing; add \"version\": " + VERSION);
    }
    if (!version.matches("[1-9][0-9]{0,8}")) {
      throw new SyntaxException("\"version\" must be a whole number from 1, such as " + VERSION);
    }
    if (Integer.parseInt(version) > VERSION) {
      throw new SyntaxException(
          "this examples file has version %s, and this toolselect reads up to version %s; upgrade it"
              .formatted(version, VERSION));
    }
    checkKeys(root, FILE_KEYS);
    if (!root.has("tools")) {
      throw new SyntaxException("the key \"tools\" is missing");
    }
    if (!root.get("tools").isObject()) {
      throw Fields.wrongKind("tools", "an object with a key for each tool", root.get("tools"));
    }
    return Fields.text(root, "note");
  }

  private static SortedMap<String, ExampleEntry> entries(Document document, JsonNode tools) {
    SortedMap<String, ExampleEntry> entries = new TreeMap<>();
    for (Map.Entry<String, JsonNode> tool : tools.properties()) {
      JsonNode value = tool.getValue();
      JsonNode place = value.isContainerNode() ? value : tools;
      if (Excerpt.isBlank(tool.getKey())) {
        throw document.error(place, "a tool's name is blank");
      }
      String subject = "tool " + quote(tool.getKey()) + ": ";
      entries.put(tool.getKey(), at(document, place, subject, () -> entry(value)));
    }
    return entries;
  }

  private static ExampleEntry entry(JsonNode value) {
    if (!value.isObject()) {
      return new ExampleEntry(
          "", byLanguage(value, "its queries"), Map.of(), List.of(), false, Written.NOTHING);
    }
    checkKeys(value, ENTRY_KEYS);
    JsonNode general = Fields.get(value, "generalPurpose");
    if (!general.isMissingNode() && !general.isBoolean()) {
      throw Fields.wrongKind("generalPurpose", "true or false, without quotes", general);
    }
    return new ExampleEntry(
        Fields.text(value, "note"),
        byLanguage(value.path("queries"), "\"queries\""),
        byLanguage(value.path("heldBack"), "\"heldBack\""),
        Fields.names(value, "prerequisites").stream().distinct().toList(),
        general.asBoolean(),
        written(Fields.get(value, "written")));
  }

  private static Map<String, List<String>> byLanguage(JsonNode value, String subject) {
    Map<String, List<String>> queries = new TreeMap<>(ExampleEntry.LANGUAGE_ORDER);
    if (value.isObject()) {
      for (Map.Entry<String, JsonNode> language : value.properties()) {
        String key = language.getKey();
        queries.put(key, queries(language.getValue(), subject + " in " + quote(key)));
      }
    } else {
      List<String> texts = queries(value, subject);
      if (!texts.isEmpty()) {
        queries.put(ExampleEntry.ANY_LANGUAGE, texts);
      }
    }
    return Collections.unmodifiableMap(queries);
  }

  private static List<String> queries(JsonNode value, String subject) {
    List<String> texts = new ArrayList<>();
    int position = 0;
    for (JsonNode item : Fields.items(value)) {
      position++;
      if (item.isContainerNode()) {
        throw new SyntaxException(
            subject
                + " must be a list of texts, but item "
                + position
                + " is "
                + Fields.kind(item));
      }
      texts.add(Excerpt.strip(item.asText("")));
    }
    return texts.stream().filter(text -> !text.isEmpty()).distinct().toList();
  }

  private static Written written(JsonNode value) {
    if (value.isMissingNode()) {
      return Written.NOTHING;
    }
    if (!value.isObject()) {
      throw Fields.wrongKind("written", "the object that enrich wrote", value);
    }
    return new Written(
        Fields.text(value, "tool").strip(),
        Fields.names(value, "languages"),
        Fields.names(value, "heldBack"),
        Set.copyOf(
            Arrays.stream(Fields.text(value, "lines").split("\\s+", -1))
                .filter(hash -> !hash.isEmpty())
                .toList()));
  }

  /** A misspelt key would otherwise lose its examples without a word. */
  private static void checkKeys(JsonNode object, List<String> known) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      if (!known.contains(field.getKey())) {
        throw new SyntaxException(
            "unknown key " + quote(field.getKey()) + "; the keys are " + String.join(", ", known));
      }
    }
  }

  private static <T> T at(Document document, JsonNode node, String subject, Supplier<T> step) {
    try {
      return step.get();
    } catch (SyntaxException e) {
      throw document.error(node, subject + e.getMessage());
    }
  }

  /**
   * What the examples file says of one tool.
   *
   * @param note a person's remark, or ""
   * @param queries example requests by language
   * @param heldBack the same, for those that only measure
   * @param written what tells the model's work from people's
   */
  public record ExampleEntry(
      String note,
      Map<String, List<String>> queries,
      Map<String, List<String>> heldBack,
      List<String> prerequisites,
      boolean generalPurpose,
      Written written) {

    /** The language of queries for which the file names none. */
    public static final String ANY_LANGUAGE = "any";

    /** A selector reads a bounded number of requests, so people's own and English come first. */
    public static final Comparator<String> LANGUAGE_ORDER =
        Comparator.comparing((String language) -> !language.equals(ANY_LANGUAGE))
            .thenComparing(language -> !language.equals("en"))
            .thenComparing(Comparator.naturalOrder());

    public static final ExampleEntry EMPTY =
        new ExampleEntry("", Map.of(), Map.of(), List.of(), false, Written.NOTHING);

    /**
     * A record of what a model wrote.
     *
     * @param tool a hash of the tool as the model saw it, or "" if none has
     * @param languages the languages that it wrote queries in
     * @param heldBack the languages that it wrote held-back queries in
     * @param lines a hash of each line that it wrote, whether or not a person deleted it since
     */
    public record Written(
        String tool, List<String> languages, List<String> heldBack, Set<String> lines) {
      public static final Written NOTHING = new Written("", List.of(), List.of(), Set.of());
    }
  }

  /**
   * The entry that serves a tool: the one of its name, or else of its name without the prefixes
   * that hosts give a server's tools. So {@code search} serves {@code github__search}.
   *
   * @param prefix what the tool's name has before the entry's
   * @param name the entry's name, or the tool's if there is no entry
   */
  public record EntryMatch(String prefix, String name, ExampleEntry entry) {
    private static final String SEPARATOR = "__";

    /** Each host on the way adds one or two. */
    private static final int MAX_PREFIXES = 4;

    public static EntryMatch of(String tool, Map<String, ExampleEntry> entries) {
      for (String name : candidates(tool)) {
        ExampleEntry entry = entries.get(name);
        if (entry != null) {
          return new EntryMatch(tool.substring(0, tool.length() - name.length()), name, entry);
        }
      }
      return none(tool);
    }

    public static EntryMatch none(String tool) {
      return new EntryMatch("", tool, ExampleEntry.EMPTY);
    }

    /** Returns the names of the entries that could serve a tool, the first choice first. */
    public static List<String> candidates(String tool) {
      List<String> names = new ArrayList<>(List.of(tool));
      for (int end = tool.indexOf(SEPARATOR);
          end >= 0 && names.size() <= MAX_PREFIXES;
          end = tool.indexOf(SEPARATOR, end + SEPARATOR.length())) {
        names.add(tool.substring(end + SEPARATOR.length()));
      }
      return names;
    }

    /** The tools that it needs are on the same server, and so have the same prefix. */
    public List<String> prerequisites() {
      return entry.prerequisites().stream().map(prefix::concat).toList();
    }
  }
}
