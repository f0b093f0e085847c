package dev.toolselect.cli;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Risk;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "describe",
    description = "Prints one tool of an MCP config's servers, with its schemas, as JSON.",
    customSynopsis = "toolselect describe [--config FILE | --url URL] [OPTIONS] NAME")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class DescribeCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private ConfigOptions config;

  @Parameters(paramLabel = "NAME", description = "The tool, as server__tool.")
  private String name;

  @Option(names = "--json", description = "Prints it on one line.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    try (Servers servers = config.servers(builder -> builder.startupWait(OpenCatalog.FOR_ALL))) {
      ToolDefinition tool = servers.tool(name).orElse(null);
      if (tool == null) {
        return servers.refuse(name, spec.commandLine().getErr());
      }
      ObjectMapper mapper =
          new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
      ObjectNode entry =
          mapper
              .createObjectNode()
              .put("name", name)
              .put("server", tool.category())
              .put("description", tool.description())
              .put("risk", Risk.of(tool).name());
      entry.set("inputSchema", mapper.readTree(tool.inputSchema()));
      if (!tool.outputSchema().isEmpty()) {
        entry.set("outputSchema", mapper.readTree(tool.outputSchema()));
      }
      spec.commandLine()
          .getOut()
          .println(json ? entry.toString() : Table.withoutControls(entry.toPrettyString()));
      return 0;
    }
  }
}
