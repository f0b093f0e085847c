package dev.toolselect.mcp.config;

import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.SyntaxException;
import dev.toolselect.mcp.McpCatalog;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/**
 * Reads the servers, shaping and views of a config file: the {@code mcpServers} of Claude Desktop,
 * Claude Code or Cursor, or the {@code servers} of VS Code, in JSON with comments or in YAML.
 * Immutable.
 *
 * <p>A config names programs to run, so read only one that you trust. Reading starts none of them.
 */
public final class McpConfigReader {
  private final DocumentParser parser;
  private final Map<String, String> variables;

  private McpConfigReader(DocumentParser parser, Map<String, String> variables) {
    this.parser = parser;
    this.variables = variables;
  }

  /** Returns a reader of Unicode files, with this process's environment as their variables. */
  public static McpConfigReader create() {
    return new McpConfigReader(DocumentParser.DEFAULT, System.getenv());
  }

  /** Returns a copy with these variables in place of the environment's. */
  public McpConfigReader withVariables(Map<String, String> variables) {
    return new McpConfigReader(
        parser, Map.copyOf(Objects.requireNonNull(variables, "variables must not be null")));
  }

  /** Returns a copy that uses this charset for files that are not UTF-8, UTF-16 or UTF-32. */
  public McpConfigReader withCharset(Charset charset) {
    return new McpConfigReader(parser.withCharset(charset), variables);
  }

  /**
   * Reads a file. A server that cannot run here, as when its variable is not set, is logged and
   * {@linkplain McpCatalog.Builder#skipped skipped}.
   *
   * @return a new builder that has the file's servers, shaping and views
   * @throws FormatException if the file has a mistake. The message names the line, the server and
   *     the key, but no value that may be a secret
   * @throws IOException if the file cannot be read
   */
  public McpCatalog.Builder read(Path file) throws IOException {
    ConfigFile config;
    try {
      config = new ConfigFile(file, parser, variables);
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
    McpCatalog.Builder builder = McpCatalog.builder();
    config.servers.forEach(builder::server);
    config.skipped.forEach(builder::skipped);
    config.shapings.forEach(builder::shaping);
    config.views.forEach(builder::view);
    return builder;
  }
}
