package dev.toolselect.core.format;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operations of one OpenAPI 3 or Swagger 2 description, as tools. */
final class OpenApiOperations {
  private static final Set<String> SAFE = Set.of("get", "head", "options", "trace", "query");
  private static final Set<String> UNSAFE = Set.of("post", "put", "patch", "delete");
  private static final Pattern WORD_BREAK = Pattern.compile("[^\\p{L}\\p{M}\\p{N}]+");

  private record Operation(String method, String path, JsonNode pathItem, JsonNode node) {
    String line() {
      return method.toUpperCase(Locale.ROOT) + ' ' + path;
    }
  }

  private final Document document;
  private final JsonNode root;
  private final References references;
  private final int maxLength;
  private final Set<String> names = new HashSet<>();

  /**
   * Prepares to read a description.
   *
   * @param maxLength the most characters that all the tools may have together
   */
  OpenApiOperations(Document document, JsonNode root, int maxLength) {
    this.document = document;
    this.root = root;
    this.references = new References(root);
    this.maxLength = maxLength;
  }

  /** Returns whether a top-level value is a description, of whatever version. */
  static boolean isDescription(JsonNode value) {
    return !value.has("name")
        && !value.has("tools")
        && Stream.of("openapi", "swagger", "swaggerVersion")
            .anyMatch(key -> value.path(key).isValueNode());
  }

  /** Hands over each tool with the node that it was made of, in the file's order. */
  void forEach(BiConsumer<ToolDefinition, JsonNode> action) {
    if (!root.path("openapi").asText().startsWith("3")
        && !root.path("swagger").asText().startsWith("2")) {
      throw document.error(
          root, "this API description is neither OpenAPI 3 nor Swagger 2; convert it to one");
    }
    List<Operation> operations = operations();
    if (operations.isEmpty()) {
      throw document.error(
          root, "this is an OpenAPI description, but it has no operation under \"paths\"");
    }
    operations.forEach(each -> names.add(each.node().path("operationId").asText("").strip()));
    long length = 0;
    for (Operation operation : operations) {
      ToolDefinition tool;
      try {
        tool = tool(operation);
      } catch (SyntaxException e) {
        throw document.error(operation.node(), quote(operation.line()) + ": " + e.getMessage());
      }
      length += tool.description().length();
      length += tool.inputSchema().length();
      length += tool.outputSchema().length();
      if (length > maxLength) {
        throw document.error(
            operation.node(),
            String.format(
                Locale.ROOT,
                "with each $ref resolved, the tools pass the limit of %,d characters (maxBytes)",
                maxLength));
      }
      action.accept(tool, operation.node());
    }
  }

  private List<Operation> operations() {
    List<Operation> operations = new ArrayList<>();
    JsonNode paths = root.path("paths");
    for (Map.Entry<String, JsonNode> path : whole(paths, "paths", root).properties()) {
      if (path.getKey().startsWith("x-") || path.getValue().isNull()) {
        continue;
      }
      JsonNode item = whole(path.getValue(), path.getKey(), paths);
      List<Map.Entry<String, JsonNode>> methods = new ArrayList<>(item.properties());
      methods.removeIf(entry -> !SAFE.contains(method(entry)) && !UNSAFE.contains(method(entry)));
      methods.addAll(item.path("additionalOperations").properties());
      for (Map.Entry<String, JsonNode> entry : methods) {
        JsonNode node = whole(entry.getValue(), entry.getKey(), path.getValue());
        operations.add(new Operation(method(entry), path.getKey(), item, node));
      }
    }
    return operations;
  }

  private static String method(Map.Entry<String, JsonNode> entry) {
    return entry.getKey().toLowerCase(Locale.ROOT);
  }

  /** Resolves what holds operations. Were it skipped, tools would be missing without a word. */
  private JsonNode whole(JsonNode node, String key, JsonNode parent) {
    try {
      JsonNode resolved = references.follow(node);
      if (References.isReference(resolved)) {
        throw new SyntaxException(
            quote(key)
                + " is a $ref to another file, which is never fetched; bundle the OpenAPI"
                + " description into one file");
      }
      if (!resolved.isObject() && !resolved.isMissingNode()) {
        throw Fields.wrongKind(key, "an object", resolved);
      }
      return resolved;
    } catch (SyntaxException e) {
      throw document.locate(node.isContainerNode() ? node : parent, e);
    }
  }

  private ToolDefinition tool(Operation operation) {
    OperationSchemas schemas = new OperationSchemas(references);
    String tag = Fields.texts(operation.node(), "tags").stream().findFirst().orElse("");
    return ToolDefinition.builder(name(operation))
        .description(description(operation))
        .inputSchema(schemas.input(operation.pathItem(), operation.node()))
        .outputSchema(schemas.output(operation.node()))
        .category(Normalizer.normalize(tag, Normalizer.Form.NFC).strip())
        .hints(hints(operation.method()))
        .build();
  }

  private String name(Operation operation) {
    String id = Fields.text(operation.node(), "operationId").strip();
    if (!id.isEmpty()) {
      return id;
    }
    String made = String.join("_", WORD_BREAK.split(operation.method() + ' ' + operation.path()));
    String name = made;
    for (int number = 2; !names.add(name); number++) {
      name = made + '_' + number;
    }
    return name;
  }

  private static String description(Operation operation) {
    return Stream.of(operation.node(), operation.pathItem())
        .map(OpenApiOperations::summaryAndDescription)
        .filter(text -> !text.isEmpty())
        .findFirst()
        .orElse(operation.line());
  }

  private static String summaryAndDescription(JsonNode node) {
    String summary = Fields.text(node, "summary").strip();
    String description = Fields.text(node, "description").strip();
    return Stream.of(description.startsWith(summary) ? "" : summary, description)
        .filter(text -> !text.isEmpty())
        .collect(Collectors.joining("\n"));
  }

  /** A POST may search, add or delete, so whether it destroys is left to the tool's name. */
  private static ToolHints hints(String method) {
    ToolHints hints = ToolHints.none().withReadOnly(SAFE.contains(method));
    return switch (method) {
      case "delete" -> hints.withDestructive(true).withIdempotent(true);
      case "put" -> hints.withIdempotent(true);
      default -> hints;
    };
  }
}
