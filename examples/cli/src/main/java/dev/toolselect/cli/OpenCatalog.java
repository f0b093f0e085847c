package dev.toolselect.cli;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ServerStatus;
import dev.toolselect.mcp.ToolCall;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A config's catalog, whose servers end with the command. */
final class OpenCatalog implements Servers {
  /** A wait for every server. Each one's own start timeout still bounds it. */
  static final Duration FOR_ALL = Duration.ofDays(1);

  private static final Duration POLL = Duration.ofMillis(200);

  private final McpCatalog whole;
  private final McpCatalog catalog;

  OpenCatalog(McpCatalog whole, @Nullable String view) {
    this.whole = whole;
    this.catalog = view == null ? whole : whole.view(view);
  }

  /** Returns the catalog, or the view of it that was asked for. */
  McpCatalog catalog() {
    return catalog;
  }

  /** Hands over the tools on another thread, once no server is still starting. */
  void whenListed(Consumer<List<McpTool>> action) {
    Thread waiting =
        new Thread(
            () -> {
              catalog.tools();
              while (catalog.servers().stream()
                  .anyMatch(s -> s.state() == ServerStatus.State.STARTING)) {
                LockSupport.parkNanos(POLL.toNanos());
              }
              action.accept(catalog.tools());
            });
    waiting.setDaemon(true);
    waiting.start();
  }

  void update(McpCatalog.Builder next) {
    whole.update(next);
  }

  @Override
  public List<McpTool> tools() {
    return catalog.tools();
  }

  /** Waits only for the server that has it. */
  @Override
  public Optional<McpTool> tool(String name) {
    return catalog.tool(name);
  }

  @Override
  public List<Status> statuses() {
    return catalog.servers().stream()
        .map(
            server ->
                new Status(server.name(), server.state().name(), server.problem().orElse(null)))
        .toList();
  }

  @Override
  public CallToolResult call(ToolCall call) {
    return catalog.call(call);
  }

  @Override
  public void close() {
    whole.close();
  }
}
