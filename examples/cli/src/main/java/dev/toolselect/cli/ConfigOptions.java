package dev.toolselect.cli;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.config.McpConfig;
import dev.toolselect.mcp.config.McpConfigReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The MCP config, the cache of its servers' tool lists, and how files are decoded. */
final class ConfigOptions {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      description =
          "MCP servers, as an MCP client lists them: JSON, YAML or TOML (default: toolselect/mcp.yaml in $XDG_CONFIG_HOME, or else in ~/.config, ~/Library/Application Support on macOS or %%APPDATA%% on Windows).")
  private @Nullable Path file;

  @Option(
      names = "--url",
      paramLabel = "URL",
      description =
          "A running gateway, in place of --config. Its token is read from "
              + GatewayOptions.TOKEN
              + ".")
  private @Nullable String url;

  @Option(names = "--view", paramLabel = "NAME", description = "One of the config's views.")
  private @Nullable String view;

  @Option(
      names = "--cache",
      paramLabel = "DIR",
      description =
          "Keeps the servers' tool lists for a day, so that a server need not start until it "
              + "is called (default: toolselect/mcp in $XDG_CACHE_HOME, or else in ~/.cache, "
              + "~/Library/Caches on macOS or %%LOCALAPPDATA%% on Windows).")
  private @Nullable Path cache;

  @Option(names = "--no-cache", description = "Asks every server for its tools, and keeps nothing.")
  private boolean noCache;

  @Option(names = "--verbose", description = "Shows what the servers print, secrets and all.")
  private boolean verbose;

  @Option(
      names = "--charset",
      paramLabel = "NAME",
      converter = CharsetName.class,
      description = "The encoding of files that are not Unicode, such as windows-1252.")
  private Charset charset = StandardCharsets.UTF_8;

  private @Nullable McpConfig loaded;

  boolean isSet() {
    return file != null || url != null;
  }

  boolean isRemote() {
    return url != null;
  }

  Optional<String> view() {
    return Optional.ofNullable(view);
  }

  /**
   * Returns the file that was given, or else the user's own. A config names programs to run, so the
   * current folder is never searched.
   */
  Optional<Path> file() {
    return Optional.ofNullable(file).or(() -> UserFolders.OWN.config().filter(Files::exists));
  }

  /** Returns the servers of the running gateway, or else those of the config. */
  Servers servers(Consumer<McpCatalog.Builder> settings) throws IOException {
    if (url == null) {
      return open(settings);
    } else if (file != null || view != null || cache != null || noCache || verbose) {
      throw new IllegalArgumentException(
          "--url takes the place of --config and its options; a view is at /mcp/VIEW");
    }
    return new RunningGateway(url);
  }

  Charset charset() {
    return charset;
  }

  void checkUnused() {
    if (view != null || cache != null || noCache || verbose) {
      throw new IllegalArgumentException("--view, --cache, --no-cache and --verbose need --config");
    }
  }

  /** Reads the config, once, and starts nothing. */
  McpConfig load() throws IOException {
    if (url != null) {
      throw new IllegalArgumentException("this command takes --config FILE, and no --url");
    }
    Path chosen =
        file()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "give --config FILE"
                            + UserFolders.OWN.config().map(own -> ", or write " + own).orElse("")));
    if (noCache && cache != null) {
      throw new IllegalArgumentException("give either --cache DIR or --no-cache");
    }
    if (verbose) {
      System.setProperty("org.slf4j.simpleLogger.log.dev.toolselect.mcp", "debug");
    }
    if (loaded == null) {
      loaded = withView(McpConfigReader.create().withCharset(charset).load(chosen));
    }
    return loaded;
  }

  /** Reads the config, and starts those of its servers whose tools are not cached. */
  OpenCatalog open(Consumer<McpCatalog.Builder> settings) throws IOException {
    return new OpenCatalog(catalog(load(), settings).build(), view);
  }

  /** Returns a config's servers under these options. */
  McpCatalog.Builder catalog(McpConfig config, Consumer<McpCatalog.Builder> settings) {
    McpCatalog.Builder builder = withView(config).catalog();
    if (!noCache) {
      Optional.ofNullable(cache).or(UserFolders.OWN::cache).ifPresent(builder::cache);
    }
    settings.accept(builder);
    return builder;
  }

  private McpConfig withView(McpConfig config) {
    if (view != null && !config.views().contains(view)) {
      throw new IllegalArgumentException(
          "there is no view named \"" + view + "\"; the views are " + config.views());
    }
    return config;
  }

  static final class CharsetName implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            "'" + name + "' is not a known charset, such as windows-1252, GBK or Shift_JIS");
      }
    }
  }
}
