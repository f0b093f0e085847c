package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a tool call brings besides its arguments. */
record Caller(
    Finds finds, Map<String, Object> meta, @Nullable Consumer<ProgressNotification> progress) {}
