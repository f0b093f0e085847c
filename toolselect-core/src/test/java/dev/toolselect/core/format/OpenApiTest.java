package dev.toolselect.core.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Risk;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class OpenApiTest {
  private static List<ToolDefinition> parse(String text) {
    return ToolReader.create().parse(text);
  }

  private static JsonNode json(String text) throws IOException {
    return new ObjectMapper().readTree(text.replace('\'', '"'));
  }

  /** One operation in OpenAPI 3 as YAML, and in Swagger 2 as JSON. */
  static List<String> versions() {
    return List.of(
        """
        openapi: 3.1.0
        paths:
          /shelves/{shelf}/books:
            parameters:
              - $ref: '#/components/parameters/Shelf'
              - {name: notify, in: query, schema: {type: string}}
            post:
              operationId: addBook
              tags: [books, shelves]
              summary: Add a book
              description: It goes on the shelf.
              parameters:
                - {name: notify, in: query, schema: {type: boolean}}
                - {name: Authorization, in: header, required: true, schema: {type: string}}
              requestBody:
                content:
                  text/plain: {schema: {type: string}}
                  application/json: {schema: {$ref: '#/components/schemas/A%20Book'}}
              responses:
                default: {content: {application/json: {schema: {type: string}}}}
                201: {$ref: '#/components/responses/Made'}
        components:
          parameters:
            Shelf: {name: shelf, in: path, description: Which one, schema: {type: integer}}
          responses:
            Made: {content: {application/json: {schema: {type: integer}}}}
          schemas:
            A Book:
              type: object
              required: [title]
              properties:
                title: {type: string, x-order: 1}
                default: {$ref: '#/components/schemas/A%20Book'}
        """,
        """
        {"swagger": "2.0", "paths": {"/shelves/{shelf}/books": {"post": {
          "operationId": "addBook", "tags": ["books"],
          "summary": "Add a book", "description": "It goes on the shelf.",
          "parameters": [
            {"name": "shelf", "in": "path", "type": "integer", "description": "Which one"},
            {"name": "notify", "in": "query", "type": "boolean", "required": false},
            {"name": "book", "in": "body", "schema": {"$ref": "#/definitions/Book"}}],
          "responses": {"200": {"schema": {"type": "integer"}}}}}},
         "definitions": {"Book": {"type": "object", "required": ["title"], "properties": {
           "title": {"type": "string"}, "default": {"$ref": "#/definitions/Book"}}}}}
        """);
  }

  @ParameterizedTest
  @MethodSource("versions")
  void anOperationIsATool(String text) throws IOException {
    List<ToolDefinition> tools = parse(text);

    assertThat(tools)
        .extracting(ToolDefinition::name, ToolDefinition::description, ToolDefinition::category)
        .containsExactly(tuple("addBook", "Add a book\nIt goes on the shelf.", "books"));
    assertThat(json(tools.get(0).inputSchema()))
        .isEqualTo(
            json(
                """
                {'type': 'object', 'required': ['shelf', 'title'], 'properties': {
                  'shelf': {'type': 'integer', 'description': 'Which one'},
                  'notify': {'type': 'boolean'},
                  'title': {'type': 'string'},
                  'default': {'type': 'object'}}}
                """));
    assertThat(tools.get(0).outputSchema()).isEqualTo("{\"type\":\"integer\"}");
  }

  @Test
  void namesAndHintsComeFromTheMethodAndPath() {
    assertThat(
            parse(
                """
                openapi: 3.2.0
                paths:
                  x-note: 1
                  /a/{id}: {get: {}, delete: {}, servers: []}
                  /a/id/: {get: {}, additionalOperations: {COPY: {}}}
                  /b: {put: {operationId: get_a_id_2}, post: {operationId: purgeAll}}
                """))
        .extracting(ToolDefinition::name, ToolDefinition::description, Risk::of)
        .containsExactly(
            tuple("get_a_id", "GET /a/{id}", Risk.READ_ONLY),
            tuple("delete_a_id", "DELETE /a/{id}", Risk.DESTRUCTIVE),
            tuple("get_a_id_3", "GET /a/id/", Risk.READ_ONLY),
            tuple("copy_a_id", "COPY /a/id/", Risk.WRITE),
            tuple("get_a_id_2", "PUT /b", Risk.WRITE),
            tuple("purgeAll", "POST /b", Risk.DESTRUCTIVE));
  }

  @Test
  void clashingNamesAndOtherFilesLoseNothing() throws IOException {
    String text =
        """
        openapi: 3.0.3
        paths:
          /a:
            post:
              parameters:
                - {name: id, in: query, schema: {$ref: 'ids.yaml#/Id'}}
                - {name: id, in: header, schema: {default: {$ref: '#/data'}}}
                - $ref: 'common.yaml#/parameters/version'
              requestBody:
                required: true
                content: {application/json: {schema: {properties: {id: {type: string}}}}}
        """;
    assertThat(json(parse(text).get(0).inputSchema()))
        .isEqualTo(
            json(
                """
                {'type': 'object', 'required': ['body'], 'properties': {
                  'id': {'$ref': 'ids.yaml#/Id'},
                  'id_header': {'default': {'$ref': '#/data'}},
                  'version': {'$ref': 'common.yaml#/parameters/version'},
                  'body': {'properties': {'id': {'type': 'string'}}}}}
                """));
  }

  @Test
  void referencesThatMultiplyAreCutAtTheFarEnd() throws IOException {
    String types =
        IntStream.range(0, 200)
            .mapToObj(
                i ->
                    "t%d: {type: object, properties: {a: {$ref: '#/t%d'}, b: {$ref: '#/t%d'}}}\n"
                        .formatted(i, (i + 1) % 200, (i + 1) % 200))
            .collect(Collectors.joining());
    String text =
        "swagger: '2.0'\npaths: {/a: {get: {responses: {200: {schema: {$ref: '#/t0'}}}}}}\n"
            + types;

    String output = parse(text).get(0).outputSchema();
    assertThat(output).hasSizeLessThan(100_000).doesNotContain("$ref");
    assertThat(json(output).at("/properties/b".repeat(5) + "/type").asText()).isEqualTo("object");
    assertThatThrownBy(() -> ToolReader.create().withMaxBytes(text.length()).parse(text))
        .hasMessageContaining("with each $ref resolved");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          openapi: 3.1.0~webhooks: {}                                  | it has no operation under "paths"
          swaggerVersion: '1.2'~apis: []                               | neither OpenAPI 3 nor Swagger 2
          openapi: 3.0.0~paths:~  /a: {$ref: a.yaml}                   | line 3: "/a" is a $ref to another file
          openapi: 3.0.0~paths:~  /a: {$ref: '#/paths/%7E1a'}          | leads in a circle
          openapi: 3.0.0~paths:~  /a: {get: 1}                         | line 3: "get" must be an object
          openapi: 3.0.0~paths:~  /a: {get: {parameters: [{in: a}]}}   | line 3: "GET /a": a parameter has no "name"
          openapi: 3.0.0~paths: {/a: {put: {requestBody: {$ref: '#/b'}}}} | "PUT /a": the $ref "#/b" points at nothing
          openapi: 3.0.0~paths:~  /a: {get: {operationId: a}}~  /b: {get: {operationId: a}} | line 4: the tool name "a" is already used on line 3
          """)
  void faultsNameThePlace(String text, String message) {
    assertThatThrownBy(() -> parse(text.replace('~', '\n')))
        .isInstanceOf(FormatException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aToolWithSuchAKeyIsStillATool() {
    assertThat(parse("{\"name\": \"a\", \"description\": \"b\", \"openapi\": \"3.0.0\"}"))
        .extracting(ToolDefinition::name)
        .containsExactly("a");
  }
}
