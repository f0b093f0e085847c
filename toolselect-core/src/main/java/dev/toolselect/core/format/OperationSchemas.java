package dev.toolselect.core.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Makes one JSON Schema of all that an operation takes, and one of what it gives. */
record OperationSchemas(References references) {
  /** OpenAPI says to ignore parameters for these, which the HTTP client sets. */
  private static final Set<String> CLIENT_HEADERS =
      Set.of("accept", "authorization", "content-type");

  /** The keys of a parameter that are no part of its schema. Swagger 2 mixes the two. */
  private static final List<String> TRANSPORT =
      List.of("name", "in", "required", "collectionFormat", "allowEmptyValue", "style", "explode");

  /** An object with these cannot be merged into another without changing its meaning. */
  private static final List<String> COMPOSITION = List.of("allOf", "anyOf", "oneOf", "$ref");

  private record Place(String in, String name) {}

  String input(JsonNode pathItem, JsonNode operation) {
    ObjectNode properties = JsonNodeFactory.instance.objectNode();
    Set<String> required = new LinkedHashSet<>();
    JsonNode body = references.follow(operation.path("requestBody"));
    for (Map.Entry<Place, JsonNode> entry : parameters(pathItem, operation).entrySet()) {
      Place place = entry.getKey();
      JsonNode parameter = entry.getValue();
      if (place.in().equals("body")) {
        body = parameter;
      } else if (!place.in().equals("header")
          || !CLIENT_HEADERS.contains(place.name().toLowerCase(Locale.ROOT))) {
        String name = unused(properties, place.name(), place.in());
        properties.set(name, described(schemaOfParameter(parameter), parameter));
        if (place.in().equals("path") || parameter.path("required").asBoolean()) {
          required.add(name);
        }
      }
    }
    String bodyName = unused(properties, "body", "request");
    if (!schemaIn(body).isMissingNode()) {
      properties.set(bodyName, described(schemaIn(body), body));
      if (body.path("required").asBoolean()) {
        required.add(bodyName);
      }
    }
    ObjectNode whole = JsonNodeFactory.instance.objectNode().put("type", "object");
    whole.set("properties", properties);
    ObjectNode input = (ObjectNode) Inlining.of(whole, references);
    flatten(bodyName, (ObjectNode) input.get("properties"), required);
    required.forEach(name -> input.withArrayProperty("required").add(name));
    return input.toString();
  }

  /** Returns the schema of the first successful response that has one, or "". */
  String output(JsonNode operation) {
    JsonNode responses = operation.path("responses");
    List<String> successes =
        responses.properties().stream()
            .map(Map.Entry::getKey)
            .filter(status -> status.startsWith("2"))
            .sorted()
            .toList();
    // Beside a success, the default response describes errors.
    for (String status : successes.isEmpty() ? List.of("default") : successes) {
      JsonNode schema = schemaIn(references.follow(responses.path(status)));
      if (schema.isObject()) {
        return Inlining.of(schema, references).toString();
      }
    }
    return "";
  }

  /** An operation's parameter replaces its path's one of the same place and name. */
  private Map<Place, JsonNode> parameters(JsonNode pathItem, JsonNode operation) {
    Map<Place, JsonNode> parameters = new LinkedHashMap<>();
    for (JsonNode owner : List.of(pathItem, operation)) {
      for (JsonNode listed : Fields.items(Fields.get(owner, "parameters"))) {
        JsonNode parameter = references.follow(listed);
        String name = Fields.text(parameter, "name");
        if (name.isEmpty() && References.isReference(parameter)) {
          String address = parameter.path(References.REF).asText();
          name = address.substring(address.lastIndexOf('/') + 1);
        }
        if (name.isEmpty()) {
          throw new SyntaxException(
              "a parameter has no \"name\"; " + Fields.describeKeys(parameter));
        }
        parameters.put(new Place(Fields.text(parameter, "in"), name), parameter);
      }
    }
    return parameters;
  }

  private static String unused(ObjectNode properties, String name, String suffix) {
    String candidate = name;
    while (properties.has(candidate)) {
      candidate += '_' + suffix;
    }
    return candidate;
  }

  private static JsonNode schemaOfParameter(JsonNode parameter) {
    if (parameter.has("schema") || parameter.has("content")) {
      return schemaIn(parameter);
    }
    ObjectNode schema = shallowCopy(parameter).remove(TRANSPORT);
    return schema.path("type").asText().equals("file")
        ? schema.put("type", "string").put("format", "binary")
        : schema;
  }

  /** Finds the schema of a parameter, body or response. Of several media types, JSON wins. */
  private static JsonNode schemaIn(JsonNode holder) {
    if (References.isReference(holder)) {
      return holder;
    }
    JsonNode first = MissingNode.getInstance();
    for (Map.Entry<String, JsonNode> media : holder.path("content").properties()) {
      JsonNode schema = media.getValue().path("schema");
      if (schema.isObject() && media.getKey().contains("json")) {
        return schema;
      }
      first = first.isMissingNode() ? schema : first;
    }
    return first.isMissingNode() ? holder.path("schema") : first;
  }

  private static ObjectNode described(JsonNode schema, JsonNode holder) {
    String description = Fields.text(holder, "description");
    ObjectNode copy = shallowCopy(schema);
    return description.isBlank() ? copy : copy.put("description", description);
  }

  private static ObjectNode shallowCopy(JsonNode object) {
    ObjectNode copy = JsonNodeFactory.instance.objectNode();
    object.properties().forEach(entry -> copy.set(entry.getKey(), entry.getValue()));
    return copy;
  }

  /** Moves a body's properties up beside the parameters, where a tool has its arguments. */
  private static void flatten(String bodyName, ObjectNode properties, Set<String> required) {
    JsonNode body = properties.path(bodyName);
    if (body.get("properties") instanceof ObjectNode fields
        && !fields.isEmpty()
        && COMPOSITION.stream().noneMatch(body::has)
        && fields.properties().stream()
            .map(Map.Entry::getKey)
            .noneMatch(name -> properties.has(name) && !name.equals(bodyName))) {
      properties.remove(bodyName);
      properties.setAll(fields);
      required.remove(bodyName);
      body.path("required").forEach(name -> required.add(name.asText()));
    }
  }
}
