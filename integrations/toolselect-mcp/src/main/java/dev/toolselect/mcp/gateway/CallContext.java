package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.McpCatalog;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a tool call brings besides its arguments. The catalog is as its client has it. */
record CallContext(
    McpCatalog catalog,
    SearchHistory history,
    Map<String, Object> meta,
    @Nullable Consumer<ProgressNotification> progress) {}
