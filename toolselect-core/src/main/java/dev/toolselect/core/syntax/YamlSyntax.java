package dev.toolselect.core.syntax;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * YAML, built from SnakeYAML's events. Jackson's YAML module will not do: it reads an alias as the
 * text of its name.
 *
 * <p>Scalars follow YAML 1.2, so {@code enum: [yes, no]} and dates stay text. So does {@code 010},
 * on whose value the versions of YAML disagree.
 */
final class YamlSyntax {
  /** Aliases may add this many times the text's length: far more than sharing schemas does. */
  private static final long ALIAS_GROWTH = 100;

  /** What aliases may add to even the shortest text, in characters. */
  private static final long ALIAS_ALLOWANCE = 1 << 20;

  /** SnakeYAML takes time that is quadratic in the length of a line. */
  private static final int MAX_LINE = 1_000_000;

  /** Control characters, and those that end a line in YAML 1.1 although editors show no break. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\u2028\\u2029\\uFFFE\\uFFFF&&[^\\t\\n]]");

  private static final String STANDARD = "tag:yaml.org,2002:";
  private static final Set<String> TYPES =
      Set.of("str", "int", "float", "bool", "null", "map", "seq");
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?(\\.[0-9]++|(0|[1-9][0-9]*+)(\\.[0-9]*+)?)([eE][-+]?[0-9]++)?");
  private static final Pattern HEX_OR_OCTAL =
      Pattern.compile("0x[0-9a-fA-F]{1,256}|0o[0-7]{1,256}");
  private static final Pattern NOT_FINITE =
      Pattern.compile("[-+]?\\.(inf|Inf|INF)|\\.(nan|NaN|NAN)");

  /** Text copied from a web page has them. To YAML they are letters, which change the keys. */
  private static final Pattern MISPLACED_NO_BREAK_SPACE = Pattern.compile("(^[ -]*+|:)\u00A0");

  private static final String NO_BREAK_SPACE =
      "a no-break space (U+00A0) indents or follows a colon, here or a line up; use plain spaces";

  /** A node, with its size in characters and its levels of nesting once aliases are expanded. */
  private record Anchored(JsonNode node, long size, int height) {}

  private final Parser events;
  private final DocumentBuilder builder;
  private final long aliasLimit;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private long size;
  private long aliasedSize;
  private int deepest;

  private YamlSyntax(Parser events, DocumentBuilder builder, long aliasLimit) {
    this.events = events;
    this.builder = builder;
    this.aliasLimit = aliasLimit;
  }

  static Document parse(String text, DocumentBuilder builder, int maxBytes) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    int tooLong = 1 + (int) text.lines().takeWhile(line -> line.length() <= MAX_LINE).count();
    if (tooLong <= text.lines().count()) {
      throw builder.error(
          tooLong,
          "a line of YAML is longer than the limit of 1,000,000 characters; write the file as JSON");
    }
    Matcher odd = UNSAFE.matcher(text);
    if (odd.find()) {
      throw builder.error(
          Decoding.lineAt(text, odd.start()),
          String.format(
              Locale.ROOT,
              "YAML cannot hold the invisible character U+%04X; remove it, or write the file as JSON",
              (int) odd.group().charAt(0)));
    }
    StreamReader input = new StreamReader(text);
    long aliasLimit = Math.min(maxBytes, Math.max(ALIAS_ALLOWANCE, ALIAS_GROWTH * text.length()));
    try {
      return new YamlSyntax(new ParserImpl(input, options), builder, aliasLimit).documents();
    } catch (MarkedYAMLException e) {
      int line = e.getProblemMark() == null ? input.getLine() : e.getProblemMark().getLine();
      // The scanner notices only on the next line that a key has no value.
      boolean noBreakSpace =
          text.lines()
              .skip(Math.max(0, line - 1))
              .limit(2)
              .anyMatch(MISPLACED_NO_BREAK_SPACE.asPredicate());
      throw builder.error(line + 1, "invalid YAML: " + (noBreakSpace ? NO_BREAK_SPACE : cause(e)));
    } catch (YAMLException | NumberFormatException e) {
      // SnakeYAML throws NumberFormatException for an escape beyond the range of an int.
      throw builder.error(input.getLine() + 1, "invalid YAML: a malformed escape or directive");
    }
  }

  private static String cause(MarkedYAMLException e) {
    String problem = String.valueOf(e.getProblem());
    return e.getContext() == null || e.getContextMark() == null
        ? problem
        : problem + ", " + e.getContext() + " on line " + (e.getContextMark().getLine() + 1);
  }

  private Document documents() {
    while (!events.checkEvent(Event.ID.StreamEnd)) {
      if (events.getEvent().is(Event.ID.DocumentStart)) {
        anchors.clear();
        int line = line(events.peekEvent());
        JsonNode value = node(1);
        if (!value.isNull()) {
          builder.add(value, line);
        }
      }
    }
    return builder.build();
  }

  private JsonNode node(int depth) {
    NodeEvent event = (NodeEvent) events.getEvent();
    if (event instanceof AliasEvent) {
      return alias(event, depth);
    }
    String anchor = event.getAnchor();
    anchors.remove(anchor);
    long sizeBefore = size++;
    int deepestBefore = deepest;
    JsonNode node;
    if (event instanceof ScalarEvent scalar) {
      deepest = depth - 1;
      size += scalar.getValue().length();
      node = scalar(scalar);
    } else {
      deepest = depth;
      checkTag(((CollectionStartEvent) event).getTag(), event);
      node = event.is(Event.ID.MappingStart) ? mapping(event, depth) : sequence(event, depth);
    }
    if (anchor != null) {
      anchors.put(anchor, new Anchored(node, size - sizeBefore, deepest - depth + 1));
    }
    deepest = Math.max(deepest, deepestBefore);
    return node;
  }

  /** Shares the anchored node, but counts it as a copy, which it becomes when it is written. */
  private JsonNode alias(NodeEvent event, int depth) {
    Anchored target = anchors.get(event.getAnchor());
    if (target == null) {
      throw builder.error(
          line(event),
          "an alias refers to no complete anchor before it; quote text that starts with *");
    }
    size += target.size();
    aliasedSize += target.size();
    if (aliasedSize > aliasLimit) {
      throw builder.error(
          line(event),
          String.format(
              Locale.ROOT, "aliases expand to more than the limit of %,d characters", aliasLimit));
    }
    deepest = Math.max(deepest, depth - 1 + target.height());
    builder.checkDepth(line(event), deepest);
    return target.node();
  }

  private ArrayNode sequence(Event start, int depth) {
    ArrayNode array = builder.array(line(start), depth);
    while (!events.checkEvent(Event.ID.SequenceEnd)) {
      array.add(node(depth + 1));
    }
    events.getEvent();
    return array;
  }

  private ObjectNode mapping(Event start, int depth) {
    ObjectNode object = builder.object(line(start), depth);
    JsonNode merged = null;
    while (!events.checkEvent(Event.ID.MappingEnd)) {
      int line = line(events.peekEvent());
      if (!(events.peekEvent() instanceof ScalarEvent key)) {
        throw builder.error(line, "a key is not text; quote a value that starts with {{");
      }
      events.getEvent();
      if (key.isPlain() && MISPLACED_NO_BREAK_SPACE.matcher(key.getValue()).find()) {
        throw builder.error(line, NO_BREAK_SPACE);
      }
      size += key.getValue().length();
      if (key.getAnchor() != null) {
        anchors.put(key.getAnchor(), new Anchored(scalar(key), key.getValue().length() + 1L, 0));
      }
      if (!key.isPlain() || !key.getValue().equals("<<")) {
        builder.checkNewKey(object, key.getValue(), line);
        object.set(key.getValue(), node(depth + 1));
      } else if (merged == null) {
        merged = node(depth + 1);
      } else {
        throw builder.duplicateKey("<<", line);
      }
    }
    events.getEvent();
    if (merged != null) {
      merge(merged, object, line(start));
    }
    return object;
  }

  /** The object's own keys win, then those of earlier sources. */
  private void merge(JsonNode merged, ObjectNode object, int line) {
    Iterable<JsonNode> sources = merged.isArray() ? merged : List.of(merged);
    for (JsonNode source : sources) {
      if (!source.isObject()) {
        throw builder.error(line, "<< merges only objects, but is given " + Fields.kind(source));
      }
      source.properties().forEach(entry -> object.putIfAbsent(entry.getKey(), entry.getValue()));
    }
  }

  private JsonNode scalar(ScalarEvent event) {
    String tag = event.getTag();
    checkTag(tag, event);
    boolean isText = tag == null ? !event.isPlain() : tag.equals("!") || tag.endsWith(":str");
    String text = event.getValue();
    if (isText) {
      return TextNode.valueOf(text);
    }
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> NullNode.getInstance();
      case "true", "True", "TRUE" -> BooleanNode.TRUE;
      case "false", "False", "FALSE" -> BooleanNode.FALSE;
      default -> numberOrText(text, line(event));
    };
  }

  private JsonNode numberOrText(String text, int line) {
    if (DECIMAL.matcher(text).matches()) {
      return builder.number(text, line);
    }
    if (HEX_OR_OCTAL.matcher(text).matches()) {
      return DocumentBuilder.integer(
          new BigInteger(text.substring(2), text.charAt(1) == 'x' ? 16 : 8));
    }
    if (NOT_FINITE.matcher(text).matches()) {
      throw builder.error(line, "JSON has no " + text + "; write a number, or put it in quotes");
    }
    return TextNode.valueOf(text);
  }

  private void checkTag(@Nullable String tag, Event event) {
    if (tag != null
        && !tag.equals("!")
        && !(tag.startsWith(STANDARD) && TYPES.contains(tag.substring(STANDARD.length())))) {
      // A tag with nothing after it is more likely a password that starts with "!".
      boolean alone = event instanceof ScalarEvent scalar && scalar.getValue().isEmpty();
      throw builder.error(
          line(event),
          (alone ? "a tag" : "the tag " + SyntaxException.quote(tag.replace(STANDARD, "!!")))
              + " is not supported; write the value out, and quote text that starts with !");
    }
  }

  private static int line(Event event) {
    return event.getStartMark().getLine() + 1;
  }
}
