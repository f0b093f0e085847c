package dev.toolselect.langchain4j;

import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.agent.tool.ToolSpecifications;
import dev.langchain4j.model.chat.request.json.JsonObjectSchema;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SpecificationConverterTest {
  record Folder(String title, List<Folder> children) {}

  static final class Annotated {
    @Tool(
        value = "Save folders",
        metadata =
            """
            {"category": "files", "exampleQueries": ["keep this", 7], "prerequisites": "log_in",
             "readOnlyHint": false, "destructiveHint": true, "idempotentHint": false,
             "openWorldHint": true, "outputSchema": {"type": "object"}}""")
    void save(Folder folder) {}
  }

  @Test
  void readsMetadataAndARecursiveSchema() {
    ToolDefinition tool =
        SpecificationConverter.of(
            ToolSpecifications.toolSpecificationsFrom(Annotated.class).get(0));

    assertThat(tool.description()).isEqualTo("Save folders");
    assertThat(tool.inputSchema()).contains("\"children\"", "\"$ref\"", "\"$defs\"");
    assertThat(tool.outputSchema()).isEqualTo("{\"type\":\"object\"}");
    assertThat(tool.category()).isEqualTo("files");
    assertThat(tool.exampleQueries()).containsExactly("keep this");
    assertThat(tool.prerequisites()).containsExactly("log_in");
    assertThat(tool.hints())
        .isEqualTo(
            ToolHints.none()
                .withReadOnly(false)
                .withDestructive(true)
                .withIdempotent(false)
                .withOpenWorld(true));
  }

  @Test
  void whatIsMissingOrUnreadableIsLeftOut() {
    ToolSpecification odd =
        ToolSpecification.builder()
            .name("odd")
            .parameters(JsonObjectSchema.builder().addProperty("own", () -> "own type").build())
            .metadata(
                Map.of(
                    "category",
                    7,
                    "readOnlyHint",
                    "yes",
                    "outputSchema",
                    Map.of("a", new Object())))
            .build();

    assertThat(SpecificationConverter.of(odd)).isEqualTo(ToolDefinition.builder("odd").build());
  }

  @Test
  void schemaIsWrittenOnceEvenForCopiesOfItsTool() {
    ToolSpecification tool = withSchema();
    String first = SpecificationConverter.of(tool).inputSchema();

    assertThat(first).contains("city");
    assertThat(SpecificationConverter.of(tool.toBuilder().name("copy").build()).inputSchema())
        .isSameAs(first);
  }

  @Test
  void schemaIsNotKeptAlive() {
    WeakReference<Object> schema = convertedSchema();
    for (int i = 0; i < 20 && !schema.refersTo(null); i++) {
      System.gc();
    }
    assertThat(schema.get()).isNull();
  }

  private static WeakReference<Object> convertedSchema() {
    ToolSpecification tool = withSchema();
    assertThat(SpecificationConverter.of(tool).inputSchema()).isNotEmpty();
    return new WeakReference<>(tool.parameters());
  }

  private static ToolSpecification withSchema() {
    return ToolSpecification.builder()
        .name("weather")
        .parameters(JsonObjectSchema.builder().addStringProperty("city").build())
        .build();
  }
}
