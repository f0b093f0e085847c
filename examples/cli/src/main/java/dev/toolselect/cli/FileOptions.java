package dev.toolselect.cli;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunReader;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.format.QueryReader;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.mcp.McpCatalog;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where the tools come from: a tool file, or the servers of an MCP config. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class FileOptions {
  @Option(
      names = "--tools",
      paramLabel = "FILE",
      description =
          "The tool list or an OpenAPI description: JSON, JSON Lines or YAML. Or give "
              + "--config.")
  private @Nullable Path tools;

  @Mixin private ConfigOptions config;

  private @Nullable List<ToolDefinition> listed;
  private Predicate<String> isGone = name -> true;
  private boolean fresh;

  /** Reads a tool file anew each time, and asks servers only once. */
  synchronized List<ToolDefinition> readTools() throws IOException {
    if (tools != null ? config.isSet() : (!config.isSet() && config.file().isEmpty())) {
      throw new IllegalArgumentException("give either --tools FILE or --config FILE");
    }
    if (tools != null) {
      config.checkUnused();
      return ToolReader.create().withCharset(config.charset()).read(tools);
    }
    if (listed == null) {
      try (Servers open = config.servers(this::configure)) {
        isGone = open instanceof OpenCatalog own ? own.catalog()::isGone : name -> false;
        listed = List.copyOf(open.tools());
        if (listed.isEmpty() && open.hasFailures()) {
          throw new IOException("no server listed any tools; the servers command tells why");
        }
      }
    }
    return listed;
  }

  private void configure(McpCatalog.Builder builder) {
    builder.startupWait(OpenCatalog.FOR_ALL);
    if (fresh) {
      builder.cacheMaxAge(Duration.ZERO);
    }
  }

  /** Has the servers asked for their tools, since a cached list may lack a new one. */
  synchronized void distrustCache() {
    fresh = true;
  }

  /** Returns whether a name that none of the tools has is gone. A config may only hide its tool. */
  synchronized boolean isGone(String name) {
    return isGone.test(name);
  }

  Optional<Path> modelFolder() throws IOException {
    return tools == null && !config.isRemote() ? config.load().modelFolder() : Optional.empty();
  }

  Charset charset() {
    return config.charset();
  }

  List<RecordedRun> readRuns(Path file, PrintWriter err) throws IOException {
    return RunReader.create()
        .withWarnings(warning -> err.println("warning: " + Table.printable(warning)))
        .withCharset(config.charset())
        .read(file);
  }

  List<LabelledQuery> readQueries(Path file) throws IOException {
    return QueryReader.create().withCharset(config.charset()).read(file);
  }
}
