package dev.toolselect.mcp.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ToolCall;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShapingKeysTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          include: ['*_file*']       | read_file write_file
          includeTools: [read_file]  | read_file
          tools: ['*']               | read_file write_file delete_all
          tools: []                  | ''
          exclude: '*_file'          | delete_all
          excludeTools: [delete_all] | read_file write_file
          disabledTools: [read_file] | write_file delete_all
          maxRisk: read-only         | read_file
          """)
  void aServersKeysTakeItsOwnNamesAndTouchNoOtherServer(String keys, String left)
      throws IOException {
    McpCatalog catalog =
        catalog("servers: {my_files: {command: c, %s}, my_files__2: {command: c}}".formatted(keys));
    List<String> own =
        catalog.tools().stream()
            .filter(tool -> tool.category().equals("my_files"))
            .map(tool -> tool.name().substring("my_files__".length()))
            .toList();
    assertThat(String.join(" ", own)).isEqualTo(left);
    assertThat(catalog.tools()).hasSize(own.size() + 3);
  }

  @Test
  void overridesTheTopLevelAndViewsApplyInThatOrder() throws IOException {
    McpCatalog catalog =
        catalog(
            """
            mcpServers:
              my files:
                command: c
                overrides:
                  read_file:
                    name: read
                    description: "{original} Fast."
                    parameters:
                      key: {hidden: true, default: {id: ["${KEY}", 1]}}
                      head: {name: lines, default: 10}
            exclude: ["*__delete_*"]
            alwaysExpose: [read]
            views:
              reader: {include: [read]}
            """);
    assertThat(catalog.tools()).hasToString("[read, my_files__write_file]");
    McpTool read = catalog.view("reader").tools().get(0);
    assertThat(catalog.view("reader").tools()).hasSize(1);
    assertThat(read.description()).isEqualTo("Does it. Fast.");
    assertThat(read.isAlwaysExposed()).isTrue();
    assertThat(read.inputSchema()).contains("lines").doesNotContain("key", "s3cret");
    var result = catalog.call(ToolCall.of("read", Map.of("key", "mine", "lines", 2)));
    assertThat(((TextContent) result.content().get(0)).text())
        .isEqualTo("read_file{head=2, key={id=[s3cret, 1]}}");
  }

  private McpCatalog catalog(String content) throws IOException {
    return Configs.catalog(
        Configs.read(folder.resolve("c.yaml"), content, Map.of("KEY", "s3cret")));
  }
}
