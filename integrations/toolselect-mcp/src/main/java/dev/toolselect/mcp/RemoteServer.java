package dev.toolselect.mcp;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.Offer;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A server that the catalog connects to. Its {@link SessionRouter} finds each request a session.
 */
final class RemoteServer implements Upstream, RelayPeer {
  private static final Logger LOG = LoggerFactory.getLogger(McpCatalog.class);

  private final String name;
  private final boolean unprefixed;
  private final LatestTools known;
  private final SessionRouter sessions;

  /** The application's own client has no config. */
  RemoteServer(
      String name,
      Connection.Opener opener,
      @Nullable ServerConfig config,
      @Nullable ToolCache cache) {
    this.name = name;
    unprefixed = config != null && config.unprefixed;
    known = new LatestTools(cache);
    sessions = new SessionRouter(name, opener, config, known);
  }

  @Override
  public void start(Runnable changed) {
    known.onChange(changed);
    sessions.own().start();
  }

  @Override
  public boolean isPending() {
    return known.isPending();
  }

  @Override
  public List<Tool> tools() {
    return known.tools();
  }

  @Override
  public List<Tool> tools(Caller client) {
    return sessions.tools(client);
  }

  @Override
  public CallToolResult call(ToolCall call) {
    Caller caller = call.caller();
    Map<String, Object> params = Json.object("name", call.name(), "arguments", call.arguments());
    Map<String, Object> schema = known.schemaOf(call.name());
    try {
      Map<String, Object> result =
          request(
              new Connection.Call(
                  "tools/call", params, schema, call.meta(), step -> report(call, step), caller));
      if ("input_required".equals(result.get("resultType"))) {
        caller.answerWith(Map.of("result", result));
        return error("needs input before it goes on.");
      } else if (caller.readsResources()) {
        renameResources(result);
      }
      return Connection.readResult(result, caller);
    } catch (Failure e) {
      if (!sessions.isShared()
          && caller.ownRound().filter(round -> e.isAboutInput(!round.isEmpty())).isPresent()) {
        caller.answerWith(Map.of("error", e.asError(name)));
      }
      return error(e.inFull());
    }
  }

  @Override
  public Map<String, Object> request(Connection.Call call) throws Failure {
    try (SessionRouter.Turn turn = sessions.enter(call.caller(), call.method().endsWith("/list"))) {
      return turn.session().request(call.from(turn.caller()));
    }
  }

  @Override
  public Runnable subscribe(String uri, Caller caller, Listener listener) throws Failure {
    try (SessionRouter.Turn turn = sessions.enter(caller, false)) {
      return turn.session().subscribe(uri, listener);
    }
  }

  @Override
  public void rootsChanged(Caller client) {
    sessions.existing(client).ifPresent(ServerSession::rootsChanged);
  }

  @Override
  public boolean isBusy() {
    return sessions.isBusy();
  }

  @Override
  public Optional<RelayPeer> peer() {
    return known.isListed() ? Optional.of(this) : Optional.empty();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean isUnprefixed() {
    return unprefixed;
  }

  @Override
  public Offer offer() {
    return known.offer();
  }

  @Override
  public Set<Listener> listListeners() {
    return sessions.listListeners;
  }

  @Override
  public Health health() {
    return sessions.health();
  }

  @Override
  public void reload(Caller client) {
    sessions.reload(client);
  }

  @Override
  public void close() {
    sessions.close();
  }

  private CallToolResult error(String what) {
    return SdkTools.error("The server " + Excerpt.quoted(name) + " " + what);
  }

  private void report(ToolCall call, ProgressNotification progress) {
    try {
      call.progress().ifPresent(listener -> listener.accept(progress));
    } catch (RuntimeException e) {
      LOG.warn(
          "A listener to progress of {} threw {}", Excerpt.quoted(name), e.getClass().getName());
    }
  }
}
