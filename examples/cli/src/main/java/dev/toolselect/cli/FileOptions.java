package dev.toolselect.cli;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunReader;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.format.QueryReader;
import dev.toolselect.core.format.ToolReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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

  /** Reads a tool file anew each time, and asks servers only once. */
  synchronized List<ToolDefinition> readTools() throws IOException {
    if (config.isSet() == (tools != null)) {
      throw new IllegalArgumentException("give either --tools FILE or --config FILE");
    }
    if (tools != null) {
      config.checkUnused();
      return ToolReader.create().withCharset(config.charset()).read(tools);
    }
    if (listed == null) {
      try (OpenCatalog open = config.open(builder -> builder.startupWait(OpenCatalog.FOR_ALL))) {
        listed = List.copyOf(open.catalog().tools());
        if (listed.isEmpty() && open.hasFailures()) {
          throw new IOException("no server listed any tools; the servers command tells why");
        }
      }
    }
    return listed;
  }

  /** Returns whether tools may exist that are not read: a config can hide them, or a server. */
  boolean mayHideTools() {
    return config.isSet();
  }

  Optional<Path> modelFolder() throws IOException {
    return config.isSet() ? config.load().modelFolder() : Optional.empty();
  }

  Charset charset() {
    return config.charset();
  }

  List<RecordedRun> readRuns(Path file) throws IOException {
    return RunReader.create().withCharset(config.charset()).read(file);
  }

  List<LabelledQuery> readQueries(Path file) throws IOException {
    return QueryReader.create().withCharset(config.charset()).read(file);
  }
}
