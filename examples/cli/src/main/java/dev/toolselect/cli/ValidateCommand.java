package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.toolselect.mcp.config.McpConfig;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "validate",
    description = "Checks an MCP config without starting or contacting anything.",
    customSynopsis = "toolselect validate --config FILE [OPTIONS]",
    footer = {
      "%nThe status is 2 if the file is refused, and 1 if a server is skipped. Only the servers"
          + " command can tell that a pattern matches no tool.",
      "%n--json has servers (their names), skipped (a reason for each name), views and warnings."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ValidateCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private ConfigOptions options;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    McpConfig config = options.load();
    if (config.modelFolder().filter(folder -> !Files.isDirectory(folder)).isPresent()) {
      throw new IOException("\"modelFolder\" is not a folder: " + config.modelFolder().get());
    }
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          JsonNodeFactory.instance
              .objectNode()
              .putPOJO("servers", config.servers())
              .putPOJO("skipped", config.skipped())
              .putPOJO("views", config.views())
              .putPOJO("warnings", config.warnings()));
    } else {
      out.printf(
          Locale.ROOT,
          "The config is valid: %d servers can start, %d skipped, %d warnings%n",
          config.servers().size(),
          config.skipped().size(),
          config.warnings().size());
    }
    return config.skipped().isEmpty() ? 0 : Main.SERVER_FAILED;
  }
}
