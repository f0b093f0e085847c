package dev.toolselect.mcp;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Connector;
import dev.toolselect.mcp.shared.RenewableHeaders;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How to reach one MCP server. Immutable. It may hold secrets, and so shows none of its values. */
public final class ServerConfig {
  enum TransportType {
    STDIO,
    HTTP,
    SSE
  }

  final TransportType transport;
  final List<String> command;
  final @Nullable URI url;
  final @Nullable Path cwd;
  final Map<String, String> env;
  final Supplier<Map<String, String>> headers;
  final Duration startTimeout;
  final Duration callTimeout;
  final Duration idleTimeout;
  final @Nullable Duration pollInterval;
  final @Nullable Duration pingInterval;
  final boolean eager;
  final int maxMessageBytes;
  final String description;
  final int searchLimit;
  final boolean sessionPerClient;
  final int maxSessions;
  final boolean unprefixed;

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
    pingInterval = builder.pingInterval;
    eager = builder.eager;
    maxMessageBytes = builder.maxMessageBytes;
    description = builder.description;
    searchLimit = builder.searchLimit;
    sessionPerClient = builder.sessionPerClient;
    maxSessions = builder.maxSessions;
    unprefixed = builder.unprefixed;
  }

  /**
   * Starts a server that is a child process. No shell reads the command or its arguments.
   *
   * @param command a path, or a name on the child's {@code PATH}
   * @param arguments passed as they are
   * @throws IllegalArgumentException if the command is blank
   */
  public static Builder stdio(String command, List<String> arguments) {
    if (Checks.present(command, "command").isBlank()) {
      throw new IllegalArgumentException("command must not be blank");
    }
    Checks.present(arguments, "arguments");
    List<String> whole = new ArrayList<>(List.of(command));
    whole.addAll(arguments);
    return new Builder(TransportType.STDIO, List.copyOf(whole), null);
  }

  /**
   * Starts a server on Streamable HTTP. If it refuses that, the older SSE is tried.
   *
   * @param url the server's endpoint
   * @throws IllegalArgumentException if it is not an http or https URL with a host
   */
  public static Builder http(URI url) {
    return new Builder(TransportType.HTTP, List.of(), checked(url));
  }

  /**
   * Starts a server on the older HTTP with SSE.
   *
   * @param url the server's stream of events
   * @throws IllegalArgumentException if it is not an http or https URL with a host
   */
  public static Builder sse(URI url) {
    return new Builder(TransportType.SSE, List.of(), checked(url));
  }

  Connection.Opener opener(String server) {
    Connector connector = new Connector(server, startTimeout, callTimeout, maxMessageBytes);
    if (url == null) {
      return connector.stdio(command, env, cwd);
    }
    return transport == TransportType.SSE
        ? connector.sse(url, headers)
        : connector.http(url, headers);
  }

  /** Returns whether a connection made with other settings would serve for these too. */
  boolean connectsLike(ServerConfig other) {
    try {
      return connection().equals(other.connection());
    } catch (RuntimeException e) { // A supplier of headers may throw anything.
      return false;
    }
  }

  /** Returns a JSON value that stands for the headers, and holds their secrets. It may throw. */
  Object account() {
    return headers instanceof RenewableHeaders renewable
        ? renewable.account()
        : new TreeMap<>(headers.get());
  }

  private List<@Nullable Object> connection() {
    return Arrays.asList(
        transport,
        command,
        url,
        cwd,
        env,
        account(),
        startTimeout,
        callTimeout,
        idleTimeout,
        pollInterval,
        pingInterval,
        eager,
        maxMessageBytes,
        sessionPerClient,
        maxSessions,
        unprefixed);
  }

  private static URI checked(URI url) {
    String scheme = Checks.present(url, "url").getScheme();
    if (url.getHost() == null
        || !("http".equalsIgnoreCase(scheme) || "https".equalsIgnoreCase(scheme))) {
      throw new IllegalArgumentException("url must be an http or https URL with a host");
    }
    return url;
  }

  /**
   * A server's settings. One that does not suit the transport throws. Null arguments throw. Not
   * thread-safe.
   */
  public static final class Builder {
    private final TransportType transport;
    private final List<String> command;
    private final @Nullable URI url;
    private @Nullable Path cwd;
    private Map<String, String> env = Map.of();
    private Supplier<Map<String, String>> headers = Map::of;
    private Duration startTimeout = Duration.ofSeconds(60);
    private Duration callTimeout = Duration.ofMinutes(2);
    private Duration idleTimeout = Duration.ofMinutes(10);
    private @Nullable Duration pollInterval;
    private @Nullable Duration pingInterval;
    private boolean eager;
    private int maxMessageBytes = 64 << 20;
    private String description = "";
    private int searchLimit = Integer.MAX_VALUE;
    private boolean sessionPerClient = true;
    private int maxSessions = 100;
    private boolean unprefixed;

    private Builder(TransportType transport, List<String> command, @Nullable URI url) {
      this.transport = transport;
      this.command = command;
      this.url = url;
    }

    /**
     * Sets a child's working folder; this process's by default.
     *
     * @param folder must exist when the child starts
     * @throws IllegalStateException if the server has a URL
     */
    public Builder cwd(Path folder) {
      cwd = onlyFor(true, folder, "cwd");
      return this;
    }

    /**
     * Sets a child's variables, beyond the few that any program needs, such as {@code PATH}.
     *
     * @param variables replace those of an earlier call
     * @throws IllegalStateException if the server has a URL
     */
    public Builder env(Map<String, String> variables) {
      env = Map.copyOf(onlyFor(true, variables, "env"));
      return this;
    }

    /**
     * Sets where HTTP headers come from. It is asked for each request, so a token may expire.
     *
     * @param supplier called from any thread; if it throws, the request fails
     * @throws IllegalStateException if the server is a child process
     */
    public Builder headers(Supplier<Map<String, String>> supplier) {
      headers = onlyFor(false, supplier, "headers");
      return this;
    }

    /**
     * Sets how long starting may take, and listing the tools; 60 seconds by default.
     *
     * @param timeout applies to the handshake and to the list, each on its own
     * @throws IllegalArgumentException if it is zero or negative
     */
    public Builder startTimeout(Duration timeout) {
      startTimeout = Checks.positive(timeout, "startTimeout");
      return this;
    }

    /**
     * Sets how long a call may go without a result or progress; 2 minutes by default.
     *
     * @param timeout counted anew after each progress notification
     * @throws IllegalArgumentException if it is zero or negative
     */
    public Builder callTimeout(Duration timeout) {
      callTimeout = Checks.positive(timeout, "callTimeout");
      return this;
    }

    /**
     * Stops a session of the server after this long without a call; 10 minutes by default, zero for
     * never.
     *
     * @param timeout counted from the end of the latest call
     * @throws IllegalArgumentException if it is negative
     */
    public Builder idleTimeout(Duration timeout) {
      idleTimeout =
          Duration.ZERO.equals(timeout) ? timeout : Checks.positive(timeout, "idleTimeout");
      return this;
    }

    /**
     * Lists the tools this often while the server runs, if it does not announce changes. Off by
     * default.
     *
     * @param interval the pause between two lists
     * @throws IllegalArgumentException if it is zero or negative
     */
    public Builder pollInterval(Duration interval) {
      pollInterval = Checks.positive(interval, "pollInterval");
      return this;
    }

    /**
     * Pings the server this often while it runs and has no call. It is started again if it has
     * ended, or does not answer within {@code startTimeout}. Off by default.
     *
     * @param interval the pause between two pings
     * @throws IllegalArgumentException if it is zero or negative
     */
    public Builder pingInterval(Duration interval) {
      pingInterval = Checks.positive(interval, "pingInterval");
      return this;
    }

    /**
     * Sets whether the server starts with the catalog even if its tools are cached, and is never
     * stopped for being idle.
     *
     * @param atOnce false by default. A further session for a gateway's client still starts with
     *     its first request
     */
    public Builder eager(boolean atOnce) {
      eager = atOnce;
      return this;
    }

    /**
     * Sets the size of the largest message that is taken from the server; 64 MiB by default.
     *
     * @param bytes the limit; reading takes several times as much heap
     * @throws IllegalArgumentException if it is zero or negative
     */
    public Builder maxMessageBytes(int bytes) {
      maxMessageBytes = Checks.inRange(bytes, 1, Integer.MAX_VALUE, "maxMessageBytes");
      return this;
    }

    /**
     * Says what the server is for. Each of its tools is ranked by this text too.
     *
     * @param text a sentence or two
     */
    public Builder description(String text) {
      description = Checks.present(text, "description").strip();
      return this;
    }

    /**
     * Caps this server's tools in one search of a gateway. There is no cap by default.
     *
     * @param tools 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder searchLimit(int tools) {
      searchLimit = Checks.inRange(tools, 1, Integer.MAX_VALUE, "searchLimit");
      return this;
    }

    /**
     * Sets whether each client of a gateway gets a session of its own, which for a child process is
     * a process of its own. On by default.
     *
     * @param own false to have all clients share one session, with whatever the server keeps in it;
     *     the server is then offered no roots, questions, sampling or logs
     */
    public Builder sessionPerClient(boolean own) {
      sessionPerClient = own;
      return this;
    }

    /**
     * Sets how many clients may have a running session at once; 100 by default. A further client's
     * requests fail until a session ends.
     *
     * @param sessions not counting the catalog's own
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxSessions(int sessions) {
      maxSessions = Checks.inRange(sessions, 1, Integer.MAX_VALUE, "maxSessions");
      return this;
    }

    /**
     * Sets whether the tools keep the server's own names. A tool whose name could be another
     * server's gets the prefix all the same, with a warning. Off by default.
     *
     * @param bare true to leave out {@code server__}
     */
    public Builder unprefixed(boolean bare) {
      unprefixed = bare;
      return this;
    }

    /** Returns the settings. */
    public ServerConfig build() {
      return new ServerConfig(this);
    }

    private <T> T onlyFor(boolean stdio, T value, String setting) {
      if (stdio != (transport == TransportType.STDIO)) {
        throw new IllegalStateException(
            setting + " is only for a server with a " + (stdio ? "command" : "URL"));
      }
      return Checks.present(value, setting);
    }
  }
}
