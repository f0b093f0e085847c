package dev.toolselect.mcp;

import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Limits;
import dev.toolselect.mcp.connection.Openers;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How to reach one MCP server. Immutable. It may hold secrets, and so shows none of its values. */
public final class ServerConfig {
  enum Transport {
    STDIO,
    HTTP,
    SSE
  }

  final Transport transport;
  final List<String> command;
  final @Nullable URI url;
  final @Nullable Path cwd;
  final Map<String, String> env;
  final Supplier<Map<String, String>> headers;
  final Duration startTimeout;
  final Duration callTimeout;
  final Duration idleTimeout;
  final @Nullable Duration pollInterval;
  final int maxMessageBytes;

  private ServerConfig(Builder builder) {
    transport = builder.transport;
    command = builder.command;
    url = builder.url;
    cwd = builder.cwd;
    env = builder.env;
    headers = builder.headers;
    startTimeout = builder.startTimeout;
    callTimeout = builder.callTimeout;
    idleTimeout = builder.idleTimeout;
    pollInterval = builder.pollInterval;
    maxMessageBytes = builder.maxMessageBytes;
  }

  /** Starts a server that is a child process. No shell reads the command or its arguments. */
  public static Builder stdio(String command, List<String> arguments) {
    if (Objects.requireNonNull(command, "command must not be null").isBlank()) {
      throw new IllegalArgumentException("command must not be blank");
    }
    Objects.requireNonNull(arguments, "arguments must not be null");
    List<String> whole = new ArrayList<>(List.of(command));
    whole.addAll(arguments);
    return new Builder(Transport.STDIO, List.copyOf(whole), null);
  }

  /** Starts a server on Streamable HTTP. If it refuses that, the older SSE is tried. */
  public static Builder http(URI url) {
    return new Builder(Transport.HTTP, List.of(), checked(url));
  }

  /** Starts a server on the older HTTP with SSE. */
  public static Builder sse(URI url) {
    return new Builder(Transport.SSE, List.of(), checked(url));
  }

  Connection.Opener opener(String server) {
    Limits limits = new Limits(startTimeout, callTimeout, maxMessageBytes);
    if (url == null) {
      return Openers.stdio(server, command, env, cwd, limits);
    }
    return transport == Transport.SSE
        ? Openers.sse(server, url, headers, limits)
        : Openers.http(server, url, headers, limits);
  }

  private static URI checked(URI url) {
    String scheme = Objects.requireNonNull(url, "url must not be null").getScheme();
    if (url.getHost() == null
        || !("http".equalsIgnoreCase(scheme) || "https".equalsIgnoreCase(scheme))) {
      throw new IllegalArgumentException("url must be an http or https URL with a host");
    }
    return url;
  }

  /** A server's settings. One that does not suit the transport throws. Not thread-safe. */
  public static final class Builder {
    private final Transport transport;
    private final List<String> command;
    private final @Nullable URI url;
    private @Nullable Path cwd;
    private Map<String, String> env = Map.of();
    private Supplier<Map<String, String>> headers = Map::of;
    private Duration startTimeout = Duration.ofSeconds(60);
    private Duration callTimeout = Duration.ofMinutes(2);
    private Duration idleTimeout = Duration.ofMinutes(10);
    private @Nullable Duration pollInterval;
    private int maxMessageBytes = 64 << 20;

    private Builder(Transport transport, List<String> command, @Nullable URI url) {
      this.transport = transport;
      this.command = command;
      this.url = url;
    }

    /** Sets a child's working folder; this process's by default. */
    public Builder cwd(Path folder) {
      cwd = onlyFor(true, folder, "cwd");
      return this;
    }

    /** Sets a child's variables, beyond the few that any program needs, such as {@code PATH}. */
    public Builder env(Map<String, String> variables) {
      env = Map.copyOf(onlyFor(true, variables, "env"));
      return this;
    }

    /** Sets where HTTP headers come from. It is asked for each request, so a token may expire. */
    public Builder headers(Supplier<Map<String, String>> supplier) {
      headers = onlyFor(false, supplier, "headers");
      return this;
    }

    /** Sets how long starting may take, and listing the tools; 60 seconds by default. */
    public Builder startTimeout(Duration timeout) {
      startTimeout = positive(timeout, "startTimeout");
      return this;
    }

    /** Sets how long a call may go without a result or progress; 2 minutes by default. */
    public Builder callTimeout(Duration timeout) {
      callTimeout = positive(timeout, "callTimeout");
      return this;
    }

    /** Stops the server after this long without a call; 10 minutes by default, zero for never. */
    public Builder idleTimeout(Duration timeout) {
      idleTimeout = Duration.ZERO.equals(timeout) ? timeout : positive(timeout, "idleTimeout");
      return this;
    }

    /**
     * Lists the tools this often while the server runs, if it does not announce changes. Off by
     * default.
     */
    public Builder pollInterval(Duration interval) {
      pollInterval = positive(interval, "pollInterval");
      return this;
    }

    /** Sets the size of the largest message that is taken from the server; 64 MiB by default. */
    public Builder maxMessageBytes(int bytes) {
      if (bytes <= 0) {
        throw new IllegalArgumentException(
            "maxMessageBytes must be more than zero, but is " + bytes);
      }
      maxMessageBytes = bytes;
      return this;
    }

    /** Returns the settings. */
    public ServerConfig build() {
      return new ServerConfig(this);
    }

    private <T> T onlyFor(boolean stdio, T value, String setting) {
      if (stdio != (transport == Transport.STDIO)) {
        throw new IllegalStateException(
            setting + " is only for a server with a " + (stdio ? "command" : "URL"));
      }
      return Objects.requireNonNull(value, setting + " must not be null");
    }

    private static Duration positive(Duration value, String setting) {
      if (Objects.requireNonNull(value, setting + " must not be null").isNegative()
          || value.isZero()) {
        throw new IllegalArgumentException(setting + " must be more than zero, but is " + value);
      }
      return value;
    }
  }
}
