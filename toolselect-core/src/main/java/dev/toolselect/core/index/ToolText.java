package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Digest;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Identifiers;
import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.text.Words;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** What is ranked of a tool: the texts to embed and the terms to match. */
final class ToolText {
  // The weights come from the recall benchmark.
  private static final float SIGNATURE_VECTOR_WEIGHT = 0.8f;
  private static final float NAME_TERM_WEIGHT = 2;
  private static final float PARAMETER_TERM_WEIGHT = 0.4f;

  /** About 250 tokens: past that, a text's mean vector says little. */
  private static final int MAX_EMBEDDED = 1_000;

  // Any more of the arguments would drown the name.
  private static final int MAX_SIGNATURE = 200;
  private static final int MAX_SIGNATURE_VALUES = 8;

  private static final int MAX_MENTIONS = 32;
  private static final int MAX_MATCHED = 8_000;
  private static final int MAX_EMBEDDED_EXAMPLES = 32;
  private static final int MAX_EXAMPLES = 64;
  private static final int KEY_BYTES = 16;

  private final ToolDefinition tool;
  private final List<Schema.Field> fields;

  ToolText(ToolDefinition tool, List<Schema.Field> fields) {
    this.tool = tool;
    this.fields = fields;
  }

  /**
   * Returns the texts whose weighted sum is the tool's vector: its description, and its name with
   * those of its arguments. In one text, a long description would drown the name, and arguments
   * that whole families of tools share would drown what tells them apart.
   */
  Map<String, Float> passages() {
    String name = spaced(Excerpt.start(tool.name().strip(), MAX_EMBEDDED));
    String description = Excerpt.start(Excerpt.strip(tool.description()), MAX_EMBEDDED);
    StringJoiner arguments = new StringJoiner(", ");
    for (Schema.Field field : fields) {
      List<String> values = field.values().stream().limit(MAX_SIGNATURE_VALUES).toList();
      arguments.add((spaced(field.name()) + " " + String.join(" ", values)).strip());
    }
    String signature =
        fields.isEmpty() ? name : name + ": " + Excerpt.start(arguments.toString(), MAX_SIGNATURE);
    Map<String, Float> passages = new LinkedHashMap<>();
    passages.merge(description.isEmpty() ? name : description, 1f, Float::sum);
    passages.merge(signature, SIGNATURE_VECTOR_WEIGHT, Float::sum);
    // One sum ranks better than a vector for each example: it averages out their names and numbers.
    List<String> examples = examples().stream().limit(MAX_EMBEDDED_EXAMPLES).toList();
    for (String example : examples) {
      passages.merge(example, 1f / (float) Math.sqrt(examples.size()), Float::sum);
    }
    return passages;
  }

  /** Returns a hash of {@link #passages()}, so that a change of text or weight changes the key. */
  String key() {
    MessageDigest digest = Digest.start();
    passages()
        .forEach(
            (text, weight) -> {
              String framed = Float.floatToIntBits(weight) + " " + text.length() + " " + text;
              digest.update(framed.getBytes(StandardCharsets.UTF_8));
            });
    return HexFormat.of().formatHex(digest.digest(), 0, KEY_BYTES);
  }

  /** Returns the terms of what the tool says of itself. */
  TermBag ownTerms() {
    return own().build();
  }

  private TermBag.Builder own() {
    return new TermBag.Builder()
        .add(Words.terms(Excerpt.start(tool.name(), MAX_MATCHED)), NAME_TERM_WEIGHT)
        .add(Words.terms(Excerpt.start(tool.description(), MAX_MATCHED)), 1)
        .add(Words.terms(parameters()), PARAMETER_TERM_WEIGHT);
  }

  /** Returns those terms and the examples'. */
  TermBag terms() {
    TermBag.Builder bag = own();
    for (String example : examples()) {
      bag.add(Words.terms(example), 1);
    }
    return bag.build();
  }

  /** Returns the fragments of the texts that are not English. */
  TermBag fragments() {
    TermBag.Builder bag = new TermBag.Builder();
    String description = Excerpt.start(tool.description(), MAX_MATCHED);
    // Terse English may have no function word, and so looks foreign. Text counts as foreign only if
    // it has letters beyond a to z, or if several examples look foreign.
    if (!Fragments.isPlain(description)) {
      bag.add(Fragments.of(description), 1);
    }
    List<String> examples = examples();
    List<List<String>> foreign =
        examples.stream().map(Fragments::of).filter(pieces -> !pieces.isEmpty()).toList();
    if (foreign.size() > 1 || !examples.stream().allMatch(Fragments::isPlain)) {
      foreign.forEach(pieces -> bag.add(pieces, 1));
    }
    return bag.build();
  }

  /** Returns the names of the fields that a tool returns. */
  static String outputs(ToolDefinition tool) {
    StringJoiner names = new StringJoiner(" ");
    Schema.fields(tool.outputSchema()).orElse(List.of()).forEach(field -> names.add(field.name()));
    return names.toString();
  }

  List<String> mentions() {
    StringJoiner prose = new StringJoiner(" ").add(Excerpt.start(tool.description(), MAX_MATCHED));
    fields.forEach(field -> prose.add(field.description()));
    return Identifiers.in(prose.toString()).stream().distinct().limit(MAX_MENTIONS).toList();
  }

  private String parameters() {
    StringJoiner joined = new StringJoiner(" ");
    for (Schema.Field field : fields) {
      joined.add(spaced(field.name())).add(field.description());
      field.values().forEach(joined::add);
    }
    return Excerpt.start(joined.toString(), MAX_MATCHED);
  }

  private List<String> examples() {
    List<String> examples = new ArrayList<>();
    for (String example : tool.exampleQueries()) {
      if (!Excerpt.isBlank(example) && examples.size() < MAX_EXAMPLES) {
        examples.add(Excerpt.start(Excerpt.strip(example), MAX_EMBEDDED));
      }
    }
    return examples;
  }

  private static String spaced(String name) {
    List<String> words = Words.ofName(name);
    return words.isEmpty() ? name : String.join(" ", words);
  }
}
