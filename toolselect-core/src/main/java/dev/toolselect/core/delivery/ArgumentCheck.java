package dev.toolselect.core.delivery;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.syntax.ToolShapes;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Checks a call's arguments against a JSON Schema, in bounded time.
 *
 * <p>What it does not know, it allows: the tool still has its own checks, whereas a wrong refusal
 * would put it out of reach. So it runs no patterns, follows only references within the schema, and
 * takes {@code oneOf} as {@code anyOf}.
 */
final class ArgumentCheck {

  /** Enough to mend a call in one go. */
  private static final int MAX_PROBLEMS = 8;

  // Far beyond what a model writes. They end circular references and nested alternatives.
  private static final int MAX_DEPTH = 128;
  private static final int MAX_STEPS = 500_000;

  private static final int MAX_QUOTED = 300;

  /** In a schema, 1 and 1.0 are the same value. */
  private static final Comparator<JsonNode> SAME_VALUE =
      (a, b) ->
          a.isNumber() && b.isNumber()
              ? a.decimalValue().compareTo(b.decimalValue())
              : (a.equals(b) ? 0 : 1);

  private final JsonNode root;
  private int steps;

  private ArgumentCheck(JsonNode root) {
    this.root = root;
  }

  /**
   * Returns what is wrong, in words for the model. There is no list if the arguments are too large
   * or too deep to check.
   */
  static Optional<List<String>> problems(JsonNode schema, JsonNode arguments) {
    ArgumentCheck check = new ArgumentCheck(schema);
    List<String> problems = new ArrayList<>();
    check.check(schema, arguments, "arguments", 0, problems);
    return check.steps > MAX_STEPS
        ? Optional.empty()
        : Optional.of(problems.stream().distinct().limit(MAX_PROBLEMS).toList());
  }

  private void check(JsonNode schema, JsonNode value, String at, int depth, List<String> problems) {
    steps = depth > MAX_DEPTH ? MAX_STEPS + 1 : steps + 1;
    if (isOver(problems) || (value.isNull() && schema.path("nullable").asBoolean())) {
      return;
    }
    if (schema.isBoolean() && !schema.asBoolean()) {
      problems.add(at + " is not allowed");
    }
    if (!schema.isObject()) {
      return;
    }
    JsonNode type = schema.path("type");
    if (!hasType(type, value)) {
      problems.add(at + " must be of type " + quoted(type));
      return;
    }
    checkValue(schema, value, at, problems);
    if (value.isObject()) {
      checkObject(schema, value, at, depth, problems);
    } else if (value.isArray()) {
      checkArray(schema, value, at, depth, problems);
    }
    if (schema.has("$ref")) {
      check(ToolShapes.target(schema, root), value, at, depth + 1, problems);
    }
    for (JsonNode part : schema.path("allOf")) {
      check(part, value, at, depth + 1, problems);
    }
    checkAlternatives(schema.path("anyOf"), value, at, depth, problems);
    checkAlternatives(schema.path("oneOf"), value, at, depth, problems);
  }

  private void checkValue(JsonNode schema, JsonNode value, String at, List<String> problems) {
    JsonNode choices = schema.path("enum");
    if (choices.isArray() && !isAmong(choices, value)) {
      problems.add(at + " must be one of " + quoted(choices));
    }
    if (schema.has("const") && !schema.path("const").equals(SAME_VALUE, value)) {
      problems.add(at + " must be " + quoted(schema.path("const")));
    }
    JsonNode least = schema.path("minimum");
    if (value.isNumber() && least.isNumber() && SAME_VALUE.compare(value, least) < 0) {
      problems.add(at + " must be at least " + least);
    }
    JsonNode most = schema.path("maximum");
    if (value.isNumber() && most.isNumber() && SAME_VALUE.compare(value, most) > 0) {
      problems.add(at + " must be at most " + most);
    }
  }

  private void checkObject(
      JsonNode schema, JsonNode value, String at, int depth, List<String> problems) {
    for (JsonNode name : schema.path("required")) {
      steps++;
      if (name.isTextual() && !value.has(name.asText())) {
        problems.add(at + "." + name.asText() + " is required");
      }
    }
    for (Map.Entry<String, JsonNode> field : value.properties()) {
      JsonNode rule = schema.path("properties").path(field.getKey());
      if (rule.isMissingNode() && !schema.has("patternProperties")) {
        rule = schema.path("additionalProperties");
      }
      String place = at + "." + Excerpt.start(field.getKey(), MAX_QUOTED);
      check(rule, field.getValue(), place, depth + 1, problems);
      if (isOver(problems)) {
        return;
      }
    }
  }

  private void checkArray(
      JsonNode schema, JsonNode value, String at, int depth, List<String> problems) {
    if (value.size() < schema.path("minItems").asLong(0)) {
      problems.add(at + " must have at least " + quoted(schema.path("minItems")) + " items");
    }
    if (value.size() > schema.path("maxItems").asLong(Long.MAX_VALUE)) {
      problems.add(at + " must have at most " + quoted(schema.path("maxItems")) + " items");
    }
    JsonNode items = schema.path("items");
    // Drafts before 2020 write a tuple as an array in "items".
    JsonNode tuple = items.isArray() ? items : schema.path("prefixItems");
    for (int i = 0; i < value.size() && !isOver(problems); i++) {
      JsonNode rule = i < tuple.size() ? tuple.path(i) : items;
      check(rule, value.path(i), at + "[" + i + "]", depth + 1, problems);
    }
  }

  private void checkAlternatives(
      JsonNode alternatives, JsonNode value, String at, int depth, List<String> problems) {
    List<String> firstOfEach = new ArrayList<>();
    for (JsonNode alternative : alternatives) {
      List<String> own = new ArrayList<>();
      check(alternative, value, at, depth + 1, own);
      if (own.isEmpty()) {
        return;
      }
      firstOfEach.add(own.get(0));
    }
    if (!firstOfEach.isEmpty()) {
      problems.add(Excerpt.start(String.join(", or ", firstOfEach), 2 * MAX_QUOTED));
    }
  }

  private boolean isAmong(JsonNode choices, JsonNode value) {
    for (JsonNode choice : choices) {
      if (choice.equals(SAME_VALUE, value)) {
        return true;
      }
    }
    return false;
  }

  private boolean isOver(List<String> problems) {
    return steps > MAX_STEPS || problems.size() >= MAX_PROBLEMS;
  }

  private static boolean hasType(JsonNode type, JsonNode value) {
    if (type.isArray()) {
      for (JsonNode one : type) {
        if (hasType(one, value)) {
          return true;
        }
      }
      return type.isEmpty();
    }
    return switch (type.asText("")) {
      case "object" -> value.isObject();
      case "array" -> value.isArray();
      case "string" -> value.isTextual();
      case "boolean" -> value.isBoolean();
      case "null" -> value.isNull();
      case "number" -> value.isNumber();
      case "integer" -> value.isNumber() && value.canConvertToExactIntegral();
      default -> true;
    };
  }

  private static String quoted(JsonNode rule) {
    return Excerpt.start(rule.toString(), MAX_QUOTED);
  }
}
