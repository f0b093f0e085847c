package dev.toolselect.cli;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.mcp.ToolCall;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "call",
    description = "Calls one tool of an MCP config's servers, and prints the result.",
    customSynopsis = "toolselect call [--config FILE | --url URL] [OPTIONS] NAME [JSON]",
    footer = {
      "%nA result's text is printed without terminal control characters, and any other part"
          + " as a line of JSON. The status is 1 if the result is an error, or if the tool is "
          + "unknown while a server has a problem."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CallCommand implements Callable<Integer> {
  private static final String NOT_AN_OBJECT =
      "the arguments must be one JSON object, such as '{\"path\": \"a.txt\"}'";

  @Spec private CommandSpec spec;
  @Mixin private ConfigOptions config;

  @Parameters(index = "0", paramLabel = "NAME", description = "The tool, as server__tool.")
  private String name;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "JSON",
      description = "The arguments as an object, or - to read them from stdin.")
  private String arguments = "{}";

  @Option(names = "--json", description = "Prints the whole result as one line of JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    ToolCall call = ToolCall.of(name, arguments());
    try (Servers open = config.servers(builder -> builder.startupWait(OpenCatalog.FOR_ALL))) {
      if (open.tool(name).isEmpty()) {
        return open.refuse(name, spec.commandLine().getErr());
      }
      CallToolResult result = open.call(call);
      print(result);
      return Boolean.TRUE.equals(result.isError()) ? Main.SERVER_FAILED : 0;
    }
  }

  private Map<String, Object> arguments() throws IOException {
    ObjectMapper mapper =
        new ObjectMapper()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
    TypeReference<Map<String, Object>> type = new TypeReference<>() {};
    Map<String, Object> values;
    try {
      values =
          arguments.equals("-")
              ? mapper.readValue(System.in, type)
              : mapper.readValue(arguments, type);
    } catch (JsonProcessingException e) { // Its message quotes the arguments.
      String at = e.getLocation() == null ? "" : "; see " + e.getLocation().offsetDescription();
      throw new IllegalArgumentException(NOT_AN_OBJECT + at, e);
    }
    if (values == null) {
      throw new IllegalArgumentException(NOT_AN_OBJECT);
    }
    return values;
  }

  private void print(CallToolResult result) throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(McpJsonDefaults.getMapper().writeValueAsString(result));
    } else if (result.content().isEmpty() && result.structuredContent() != null) {
      out.println(McpJsonDefaults.getMapper().writeValueAsString(result.structuredContent()));
    } else {
      for (Content part : result.content()) {
        out.println(
            part instanceof TextContent text
                ? Table.withoutControls(text.text())
                : McpJsonDefaults.getMapper().writeValueAsString(part));
      }
    }
    out.flush();
  }
}
