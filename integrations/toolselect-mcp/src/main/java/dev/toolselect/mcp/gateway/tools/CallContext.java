package dev.toolselect.mcp.gateway.tools;

import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a tool call brings besides its arguments. */
public record CallContext(
    SearchHistory history,
    Map<String, Object> meta,
    @Nullable Consumer<ProgressNotification> progress) {}
