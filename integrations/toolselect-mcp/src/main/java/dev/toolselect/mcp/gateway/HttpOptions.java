package dev.toolselect.mcp.gateway;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Excerpt;
import java.time.Duration;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a gateway listens, whom it lets in, and its limits. Immutable.
 *
 * <p>Each response closes its connection, because on a reused one the JDK's server waits 40 ms for
 * Nagle's algorithm. Start the JVM with {@code -Dsun.net.httpserver.nodelay=true} and connections
 * are kept, which is a little faster. That property holds for every JDK server in the JVM and is
 * read when the first one starts, so the gateway does not set it.
 */
public final class HttpOptions {
  private static final Pattern HOST = Pattern.compile("[a-z0-9._-]+|\\[[0-9a-f:.]+]");
  private static final Pattern ORIGIN = Pattern.compile("[a-z][a-z0-9+.-]*://[^/\\s*]+");

  final HttpSettings settings;

  private HttpOptions(HttpSettings settings) {
    this.settings = settings;
  }

  /** Starts options for a free port on 127.0.0.1. */
  public static Builder builder() {
    return new Builder();
  }

  /** Builds options. Null arguments throw. Not thread-safe. */
  public static final class Builder {
    private final Set<String> origins = new HashSet<>();
    private final Set<String> hosts = new HashSet<>();
    private String host = "127.0.0.1";
    private int port;
    private @Nullable String bearerToken;
    private int maxMessageBytes = StdioConnection.MAX_LINE;
    private int maxClients = 100;
    private Duration idleTimeout = Duration.ofMinutes(30);
    private Duration transferTimeout = Duration.ofSeconds(30);

    private Builder() {}

    /**
     * Sets the address to bind; 127.0.0.1 by default. Any but loopback needs a bearer token.
     *
     * @param host a name or an IP address
     * @throws IllegalArgumentException if it is neither, or has a scheme or port
     */
    public Builder host(String host) {
      this.host = hostName("host", host);
      return this;
    }

    /**
     * Sets the port; by default 0, which takes a free one.
     *
     * @param port 0 to 65,535
     * @throws IllegalArgumentException if it is out of range
     */
    public Builder port(int port) {
      this.port = Checks.inRange(port, 0, 65_535, "port");
      return this;
    }

    /**
     * Demands {@code Authorization: Bearer} with this token, everywhere but at /health and at a
     * view that has its own token.
     *
     * @param token one or more visible ASCII characters
     * @throws IllegalArgumentException if it is empty or has any other character
     */
    public Builder bearerToken(String token) {
      bearerToken = Checks.token(token);
      return this;
    }

    /**
     * Lets in web pages from these origins, such as {@code https://app.example.com}.
     *
     * @param origins added to those of earlier calls
     * @throws IllegalArgumentException if one is not scheme://host[:port], or has a wildcard
     */
    public Builder allowedOrigins(String... origins) {
      for (String origin : Checks.present(origins, "origins")) {
        String lower = Checks.present(origin, "an origin").toLowerCase(Locale.ROOT);
        if (!ORIGIN.matcher(lower).matches()) {
          throw new IllegalArgumentException(
              "an origin must be scheme://host[:port] with no path or wildcard, but is "
                  + Excerpt.quoted(origin));
        }
        this.origins.add(lower);
      }
      return this;
    }

    /**
     * Accepts these names, on any port, in the {@code Host} header. Loopback and the bound host are
     * always accepted, and so is any IP address when the bound host is not loopback.
     *
     * @param hosts added to those of earlier calls
     * @throws IllegalArgumentException if one is not a name or an IP address
     */
    public Builder allowedHosts(String... hosts) {
      for (String name : Checks.present(hosts, "hosts")) {
        this.hosts.add(hostName("an allowed host", name));
      }
      return this;
    }

    /**
     * Sets the size of the largest message that is taken from a client; 16 MiB by default.
     *
     * @param bytes from 1 byte to 1 GiB
     * @throws IllegalArgumentException if it is out of range
     */
    public Builder maxMessageBytes(int bytes) {
      maxMessageBytes = Checks.inRange(bytes, 1, 1 << 30, "maxMessageBytes");
      return this;
    }

    /**
     * Sets how many sessions and subscriptions each path may have at once; 100 by default.
     *
     * @param clients 1 to 100,000
     * @throws IllegalArgumentException if it is out of range
     */
    public Builder maxClients(int clients) {
      maxClients = Checks.inRange(clients, 1, 100_000, "maxClients");
      return this;
    }

    /**
     * Sets how long a session lasts with no request or open stream; 30 minutes by default.
     *
     * @param timeout counted from the end of the latest request
     * @throws IllegalArgumentException if it is zero or negative
     */
    public Builder idleTimeout(Duration timeout) {
      idleTimeout = Checks.positive(timeout, "idleTimeout");
      return this;
    }

    /**
     * Sets how long a client may take to send or to read one message; 30 seconds by default.
     *
     * @param timeout does not count the time that a call runs
     * @throws IllegalArgumentException if it is zero or negative
     */
    public Builder transferTimeout(Duration timeout) {
      transferTimeout = Checks.positive(timeout, "transferTimeout");
      return this;
    }

    /**
     * Returns the options.
     *
     * @throws IllegalArgumentException if the host is not loopback and there is no bearer token
     */
    public HttpOptions build() {
      if (bearerToken == null && !HttpGuard.isLoopback(host)) {
        throw new IllegalArgumentException(
            "the host %s is not loopback, so others could call your tools; set a bearer token, or use 127.0.0.1"
                .formatted(Excerpt.quoted(host)));
      }
      return new HttpOptions(
          new HttpSettings(
              host,
              port,
              bearerToken,
              Set.copyOf(origins),
              Set.copyOf(hosts),
              maxMessageBytes,
              maxClients,
              idleTimeout,
              transferTimeout));
    }

    /** Returns the name as a URL has it. */
    private static String hostName(String what, String given) {
      String name = Checks.present(given, what).toLowerCase(Locale.ROOT);
      if (name.indexOf(':') != name.lastIndexOf(':') && !name.startsWith("[")) {
        name = "[" + name + "]";
      }
      if (!HOST.matcher(name).matches()) {
        throw new IllegalArgumentException(
            what
                + " must be a name or an IP address with no scheme or port, but is "
                + Excerpt.quoted(given));
      }
      return name;
    }
  }
}
