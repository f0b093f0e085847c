package dev.toolselect.mcp.gateway;

import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the clients of one stream or port share: threads, tools, and news of the catalog. */
final class Service implements AutoCloseable {
  /** Each running call holds a thread. */
  static final int MAX_RUNNING = 256;

  private static final Logger LOG = LoggerFactory.getLogger(McpGateway.class);

  final ExecutorService workers = Threads.pool("call", MAX_RUNNING);
  final Set<ListWatch> watches = ConcurrentHashMap.newKeySet();
  final ToolList list;
  final Toolbox toolbox;
  private final Settings settings;
  private final Teacher teacher;
  private final Finds sessionless = new Finds();
  private final Chore announcing = new Chore("changes", this::announce);
  private final Chore warming = new Chore("index", this::warm);
  private final McpCatalog.Subscription subscription;

  Service(Settings settings) {
    this.settings = settings;
    list = new ToolList(settings);
    teacher = new Teacher(settings.usage());
    toolbox = new Toolbox(settings, list, new Calls(settings.catalog(), teacher, workers));
    subscription = settings.catalog().onChange(announcing::request);
    announcing.request();
  }

  /** Returns a client with a list of its own, to be {@linkplain #release released}. */
  Client connect() {
    Finds finds = new Finds();
    Client client = new Client(finds, new ListWatch(() -> list.tools(finds.exposed())));
    watches.add(client.watch);
    return client;
  }

  /** Returns a client for one request. Nothing tells such clients apart, so they share finds. */
  Client visitor() {
    return new Client(sessionless, sharedList());
  }

  ListWatch sharedList() {
    return new ListWatch(() -> list.tools(List.of()));
  }

  void release(Client client) {
    watches.remove(client.watch);
    client.close();
  }

  @Override
  public void close() {
    subscription.close();
    announcing.close();
    warming.close();
    workers.shutdownNow();
    teacher.close();
  }

  private void announce() {
    list.load();
    warming.request();
    watches.forEach(ListWatch::check);
  }

  /** Selects rather than syncs, which would take over an index that the application may share. */
  private void warm() {
    try {
      List<McpTool> tools = settings.catalog().tools();
      if (!tools.isEmpty() && !list.isDirect()) {
        settings.selector().select(SelectionRequest.of("find a tool"), tools);
      }
    } catch (SelectionException e) {
      LOG.debug("The index is not warm; a search will try again");
    }
  }
}
