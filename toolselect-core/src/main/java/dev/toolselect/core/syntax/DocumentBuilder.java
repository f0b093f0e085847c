package dev.toolselect.core.syntax;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Makes the nodes of one document, under the rules that JSON and YAML share. */
final class DocumentBuilder {
  /** Jackson's own default. Parsing a number takes time quadratic in its length. */
  private static final int MAX_NUMBER_LENGTH = 1000;

  private final String source;
  private final int maxDepth;
  private final int linesBefore;
  private final List<JsonNode> values = new ArrayList<>();
  private final IdentityHashMap<JsonNode, Integer> lines = new IdentityHashMap<>();

  DocumentBuilder(String source, int maxDepth) {
    this(source, maxDepth, 0);
  }

  DocumentBuilder(String source, int maxDepth, int linesBefore) {
    this.linesBefore = linesBefore;
    this.source = source;
    this.maxDepth = maxDepth;
  }

  ObjectNode object(int line, int depth) {
    return container(JsonNodeFactory.instance.objectNode(), line, depth);
  }

  ArrayNode array(int line, int depth) {
    return container(JsonNodeFactory.instance.arrayNode(), line, depth);
  }

  private <T extends JsonNode> T container(T node, int line, int depth) {
    checkDepth(line, depth);
    lines.put(node, linesBefore + line);
    return node;
  }

  void checkDepth(int line, int depth) {
    if (depth > maxDepth) {
      throw error(line, "nested deeper than the limit of " + maxDepth + " levels (maxDepth)");
    }
  }

  void checkNewKey(ObjectNode object, String key, int line) {
    if (object.has(key)) {
      throw duplicateKey(key, line);
    }
  }

  SyntaxException duplicateKey(String key, int line) {
    return error(
        line, "the key " + SyntaxException.quote(key) + " occurs twice in one object; remove one");
  }

  /** Returns the exact value of a decimal literal. A double would round ids and bounds. */
  JsonNode number(String literal, int line) {
    if (literal.length() > MAX_NUMBER_LENGTH) {
      throw error(line, "a number is longer than the limit of " + MAX_NUMBER_LENGTH + " digits");
    }
    if (literal.chars().noneMatch(c -> c == '.' || c == 'e' || c == 'E')) {
      return integer(new BigInteger(literal));
    }
    try {
      return new DecimalNode(new BigDecimal(literal));
    } catch (NumberFormatException e) {
      throw error(line, "a number's exponent is out of range; if it is text, put it in quotes");
    }
  }

  static JsonNode integer(BigInteger value) {
    if (value.bitLength() < Integer.SIZE) {
      return IntNode.valueOf(value.intValue());
    }
    return value.bitLength() < Long.SIZE
        ? LongNode.valueOf(value.longValue())
        : BigIntegerNode.valueOf(value);
  }

  /** Adds a top-level value. Any prose is a valid YAML scalar, so scalars are refused. */
  void add(JsonNode value, int line) {
    if (!value.isContainerNode()) {
      throw error(line, "expected a JSON or YAML object or list, but found " + Fields.kind(value));
    }
    values.add(value);
  }

  SyntaxException error(int line, String problem) {
    return SyntaxException.at(source, linesBefore + line, problem);
  }

  Document build() {
    if (values.isEmpty()) {
      throw SyntaxException.in(source, "the content is empty");
    }
    return new Document(source, values, lines);
  }
}
