package dev.toolselect.cli;

import dev.toolselect.mcp.config.McpConfig;
import dev.toolselect.mcp.gateway.HttpOptions;
import dev.toolselect.mcp.gateway.McpGateway;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The gateway's settings. One that is not given keeps the library's default. */
final class GatewayOptions {
  /** Not an option, since other users can read a process's arguments. */
  static final String TOKEN = "TOOLSELECT_GATEWAY_TOKEN";

  @Option(
      names = "--http",
      paramLabel = "PORT",
      description =
          "Serves Streamable HTTP in place of stdio, and prints the address on stderr; 0 "
              + "takes any free port.")
  private @Nullable Integer port;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description =
          "Where to listen (default: 127.0.0.1). Any but loopback needs a token in " + TOKEN + ".")
  private @Nullable String host;

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "A further Host header to accept. Repeatable.")
  private List<String> hosts = new ArrayList<>();

  @Option(
      names = "--allow-origin",
      paramLabel = "URL",
      description = "A further Origin header to accept. Repeatable.")
  private List<String> origins = new ArrayList<>();

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "search (the default), direct to list every tool, or auto.")
  private McpGateway.@Nullable Mode mode;

  @Option(
      names = "--auto-threshold",
      paramLabel = "TOKENS",
      description = "auto: lists every tool while they cost less than this.")
  private @Nullable Integer autoThreshold;

  @Option(names = "--expose-found", description = "Adds found tools to the client's own list.")
  private boolean exposeFound;

  @Option(
      names = "--enable",
      paramLabel = "EXTRA",
      split = ",",
      description = "describe_tools, list_servers, reload_server or call_tools.")
  private List<McpGateway.Extra> extras = new ArrayList<>();

  @Option(
      names = "--max-result-chars",
      paramLabel = "N",
      description = "Cuts a longer result, and says so (default: the config's, or no limit).")
  private @Nullable Integer maxResultChars;

  McpGateway.Builder addTo(
      McpGateway.Builder gateway, McpConfig config, Optional<Boolean> viewIsDirect) {
    viewIsDirect.ifPresent(
        direct -> gateway.mode(direct ? McpGateway.Mode.DIRECT : McpGateway.Mode.SEARCH));
    config.searchLimit().ifPresent(gateway::searchLimit);
    Optional.ofNullable(maxResultChars)
        .or(config::maxResultChars)
        .ifPresent(gateway::maxResultChars);
    if (autoThreshold != null && mode != McpGateway.Mode.AUTO) {
      throw new IllegalArgumentException("--auto-threshold needs --mode auto");
    }
    Optional.ofNullable(mode).ifPresent(gateway::mode);
    Optional.ofNullable(autoThreshold).ifPresent(gateway::autoThreshold);
    extras.forEach(gateway::enable);
    return gateway.exposeFound(exposeFound);
  }

  /** Returns nothing for stdio. */
  Optional<HttpOptions> http() {
    if (port == null) {
      if (host != null || !hosts.isEmpty() || !origins.isEmpty()) {
        throw new IllegalArgumentException(
            "--host, --allow-host and --allow-origin need --http PORT");
      }
      return Optional.empty();
    }
    HttpOptions.Builder http = HttpOptions.builder().port(port);
    Optional.ofNullable(host).ifPresent(http::host);
    Optional.ofNullable(System.getenv(TOKEN)).map(String::strip).ifPresent(http::bearerToken);
    hosts.forEach(http::allowedHosts);
    origins.forEach(http::allowedOrigins);
    try {
      return Optional.of(http.build());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          e.getMessage() + " (the token is read from " + TOKEN + ")", e);
    }
  }
}
