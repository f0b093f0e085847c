package dev.toolselect.mcp.connection;

import java.time.Duration;

/** How long to wait for a server, and how much to take from it. */
public record Limits(Duration startTimeout, Duration callTimeout, int maxMessageBytes) {}
