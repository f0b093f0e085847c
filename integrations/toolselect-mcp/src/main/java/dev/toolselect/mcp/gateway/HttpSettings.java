package dev.toolselect.mcp.gateway;

import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The values of HttpOptions. It holds the token, so it is never logged. */
record HttpSettings(
    String host,
    int port,
    @Nullable String bearerToken,
    Set<String> origins,
    Set<String> hosts,
    int maxMessageBytes,
    int maxClients,
    Duration idleTimeout,
    Duration transferTimeout) {}
