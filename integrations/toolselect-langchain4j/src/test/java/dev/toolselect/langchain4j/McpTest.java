package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.service;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.langchain4j.mcp.McpToolProvider;
import dev.langchain4j.mcp.client.DefaultMcpClient;
import dev.langchain4j.mcp.client.McpClient;
import dev.langchain4j.mcp.client.transport.stdio.StdioMcpTransport;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import dev.langchain4j.service.tool.ToolProvider;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Risk;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.langchain4j.Fixtures.Assistant;
import dev.toolselect.testservers.NodePackages;
import dev.toolselect.testservers.ScriptedModel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** LangChain4j's MCP provider and embedding model, with the reference file server. */
class McpTest {
  @Test
  void selectsAmongAServersToolsByMeaningAndHints(@TempDir Path temporary) throws Exception {
    Path folder = temporary.toRealPath();
    Files.createFile(folder.resolve("minutes.txt"));
    Path server =
        NodePackages.folder()
            .resolve("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js");
    List<String> command = List.of("node", server.toString(), folder.toString());
    ToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(
                LangChain4jEmbeddingProvider.of(new AllMiniLmL6V2QuantizedEmbeddingModel(), "mini"))
            .maxRisk(Risk.READ_ONLY)
            .filter(tool -> tool.category().equals("disk"))
            .topK(3)
            .build();
    String list = ToolNames.legal("files.list_directory");

    try (ScriptedModel model = ScriptedModel.start();
        McpClient client =
            DefaultMcpClient.builder()
                .key("disk")
                .transport(StdioMcpTransport.builder().command(command).build())
                .build()) {
      String path = JsonNodeFactory.instance.objectNode().put("path", folder.toString()).toString();
      model.thenCall(list, path).thenSay("One file.").thenSay("I cannot.");
      ToolProvider mcp =
          McpToolProvider.builder()
              .mcpClients(client)
              .toolNameMapper((from, tool) -> "files." + tool.name())
              .build();
      Assistant assistant =
          service(model)
              .toolProvider(Fixtures.eachStep(selector).toolProvider(mcp).build())
              .build();

      assistant.chat("list what is in my directory");
      assistant.chat("write a new file");

      List<List<String>> sent = model.toolsSent();
      assertThat(client.listTools())
          .hasSizeGreaterThan(10)
          .anyMatch(t -> t.name().equals("write_file"));
      assertThat(sent.get(0)).hasSize(3).contains(list).isSubsetOf(sent.get(1));
      assertThat(model.bodies().get(1).toString()).contains("minutes.txt");
      assertThat(sent.get(2)).contains(list).doesNotContain(ToolNames.legal("files.write_file"));
    }
  }
}
