package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import java.time.Duration;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a gateway listens, whom it lets in, and its limits. Immutable. */
public final class HttpOptions {
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}|\\[::1]");
  private static final Pattern HOST = Pattern.compile("[a-z0-9._-]+|\\[[0-9a-f:.]+]");
  private static final Pattern ORIGIN = Pattern.compile("[a-z][a-z0-9+.-]*://[^/\\s*]+");
  private static final Pattern TOKEN = Pattern.compile("[!-~]+");

  final String host;
  final int port;
  final @Nullable String bearerToken;
  final Set<String> origins;
  final Set<String> hosts;
  final int maxMessageBytes;
  final int maxClients;
  final Duration idleTimeout;
  final Duration transferTimeout;

  private HttpOptions(Builder builder) {
    host = builder.host;
    port = builder.port;
    bearerToken = builder.bearerToken;
    origins = Set.copyOf(builder.origins);
    hosts = Set.copyOf(builder.hosts);
    maxMessageBytes = builder.maxMessageBytes;
    maxClients = builder.maxClients;
    idleTimeout = builder.idleTimeout;
    transferTimeout = builder.transferTimeout;
  }

  /** Starts options for a free port on 127.0.0.1. */
  public static Builder builder() {
    return new Builder();
  }

  /** Goes by the spelling alone, since what a name resolves to can change. */
  static boolean isLoopback(String host) {
    return LOOPBACK.matcher(host).matches();
  }

  /** Builds options. Not thread-safe. */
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

    /** Sets the address to bind; 127.0.0.1 by default. Any but loopback needs a bearer token. */
    public Builder host(String host) {
      this.host = hostName("host", host);
      return this;
    }

    /** Sets the port; by default 0, which takes a free one. */
    public Builder port(int port) {
      this.port = Settings.inRange("port", port, 0, 65_535);
      return this;
    }

    /** Demands {@code Authorization: Bearer} with this token, everywhere but at /health. */
    public Builder bearerToken(String token) {
      if (!TOKEN.matcher(Objects.requireNonNull(token, "token must not be null")).matches()) {
        throw new IllegalArgumentException(
            "the bearer token must be one or more visible ASCII characters, with no spaces or line ends");
      }
      bearerToken = token;
      return this;
    }

    /** Lets in web pages from these origins, such as {@code https://app.example.com}. */
    public Builder allowedOrigins(String... origins) {
      for (String origin : Objects.requireNonNull(origins, "origins must not be null")) {
        String lower =
            Objects.requireNonNull(origin, "an origin must not be null").toLowerCase(Locale.ROOT);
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
     */
    public Builder allowedHosts(String... hosts) {
      for (String name : Objects.requireNonNull(hosts, "hosts must not be null")) {
        this.hosts.add(hostName("an allowed host", name));
      }
      return this;
    }

    /** Sets the size of the largest message that is taken from a client; 16 MiB by default. */
    public Builder maxMessageBytes(int bytes) {
      maxMessageBytes = Settings.inRange("maxMessageBytes", bytes, 1, 1 << 30);
      return this;
    }

    /** Sets how many sessions and subscriptions there may be at once; 100 by default. */
    public Builder maxClients(int clients) {
      maxClients = Settings.inRange("maxClients", clients, 1, 100_000);
      return this;
    }

    /** Sets how long a session lasts with no request or open stream; 30 minutes by default. */
    public Builder idleTimeout(Duration timeout) {
      idleTimeout = positive("idleTimeout", timeout);
      return this;
    }

    /** Sets how long a client may take to send or to read one message; 30 seconds by default. */
    public Builder transferTimeout(Duration timeout) {
      transferTimeout = positive("transferTimeout", timeout);
      return this;
    }

    /**
     * Returns the options.
     *
     * @throws IllegalArgumentException if the host is not loopback and there is no bearer token
     */
    public HttpOptions build() {
      if (bearerToken == null && !isLoopback(host)) {
        throw new IllegalArgumentException(
            "the host %s is not loopback, so others could call your tools; set a bearer token, or use 127.0.0.1"
                .formatted(Excerpt.quoted(host)));
      }
      return new HttpOptions(this);
    }

    /** Returns the name as a URL has it. */
    private static String hostName(String what, String given) {
      String name =
          Objects.requireNonNull(given, what + " must not be null").toLowerCase(Locale.ROOT);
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

    private static Duration positive(String name, Duration value) {
      if (Objects.requireNonNull(value, name + " must not be null").compareTo(Duration.ZERO) <= 0) {
        throw new IllegalArgumentException(name + " must be positive, but is " + value);
      }
      return value;
    }
  }
}
