package dev.toolselect.mcp.gateway;

import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Threads;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the clients of one stream or HTTP path share: threads, tools, and the catalog's changes. */
final class GatewayRuntime implements AutoCloseable {
  /** Each running call holds a thread. */
  static final int MAX_RUNNING = 256;

  private static final Logger LOG = LoggerFactory.getLogger(GatewayRuntime.class);

  final ExecutorService workers = Threads.pool("call", MAX_RUNNING);
  final Set<ListWatcher> watchers = ConcurrentHashMap.newKeySet();
  final ExposedTools list;
  final ToolRouter router;
  final Relay relay;
  final PausedRequests paused = new PausedRequests();
  final GatewaySettings settings;
  private final SearchHistory sessionless = SearchHistory.shared();
  private final CoalescingTask changeNotifier = new CoalescingTask("changes", this::notifyClients);
  private final CoalescingTask indexer = new CoalescingTask("index", this::buildIndex);
  private final McpCatalog.Subscription subscription;

  GatewayRuntime(GatewaySettings settings) {
    this.settings = settings;
    list = new ExposedTools(settings);
    relay = new Relay(settings.catalog());
    router = new ToolRouter(settings, list);
    subscription = settings.catalog().onChange(changeNotifier::request);
    changeNotifier.request();
  }

  /** Returns a client with a list of its own, to be {@linkplain #release released}. */
  ClientState connect(Caller.Kind kind) {
    ClientLink link = new ClientLink(kind, changeNotifier::request);
    ClientState client = new ClientState(this, link, new SearchHistory());
    relay.listeners.add(client.listChanges);
    watchers.add(client.watcher);
    return client;
  }

  /** Returns a client for one request. All such clients look alike, so they share a history. */
  ClientState statelessClient() {
    return new ClientState(this, new ClientLink(Caller.Kind.REQUEST, () -> {}), sessionless);
  }

  void release(ClientState client) {
    watchers.remove(client.watcher);
    relay.listeners.remove(client.listChanges);
    client.close();
  }

  @Override
  public void close() {
    subscription.close();
    changeNotifier.close();
    indexer.close();
    workers.shutdownNow();
    paused.close();
    relay.close();
    router.close();
  }

  private void notifyClients() {
    list.load();
    indexer.request();
    watchers.forEach(ListWatcher::check);
    relay.catalogChanged();
  }

  /** Selects rather than syncs, which would take over an index that the application may share. */
  private void buildIndex() {
    try {
      List<McpTool> tools = settings.catalog().tools();
      if (!tools.isEmpty() && !list.isDirect()) {
        settings.selector().select(SelectionRequest.of("find a tool"), tools);
      }
    } catch (SelectionException e) {
      LOG.debug("The tools are not indexed yet; a search will try again");
    }
  }
}
