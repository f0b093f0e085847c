package dev.toolselect.mcp.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.mcp.McpCatalog;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;

/**
 * Reads the servers, shaping and views of a config file: that of a common MCP client or proxy, in
 * JSON with comments, YAML or TOML. A key that restricts tools is honoured, or the file is refused.
 * Immutable.
 *
 * <p>A config names programs to run, so read only one that you trust. Reading starts none of them.
 */
public final class McpConfigReader {
  private final Charset charset;
  private final Map<String, String> variables;

  private McpConfigReader(Charset charset, Map<String, String> variables) {
    this.charset = charset;
    this.variables = variables;
  }

  /** Returns a reader of Unicode files, with this process's environment as their variables. */
  public static McpConfigReader create() {
    return new McpConfigReader(UTF_8, System.getenv());
  }

  /** Returns a copy with these variables in place of the environment's. */
  public McpConfigReader withVariables(Map<String, String> variables) {
    return new McpConfigReader(charset, Map.copyOf(Checks.present(variables, "variables")));
  }

  /** Returns a copy that uses this charset for files that are not UTF-8, UTF-16 or UTF-32. */
  public McpConfigReader withCharset(Charset charset) {
    return new McpConfigReader(Checks.present(charset, "charset"), variables);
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
    return load(file).catalog();
  }

  /**
   * As {@link #read}, but also gives the file's settings for a gateway, and a way to follow it.
   *
   * @throws FormatException if the file has a mistake
   * @throws IOException if the file cannot be read
   */
  public McpConfig load(Path file) throws IOException {
    String stamp = ConfigWatcher.stamp(Checks.present(file, "file"));
    return new McpConfig(this, file, stamp, new ConfigFile(file, charset, variables));
  }
}
