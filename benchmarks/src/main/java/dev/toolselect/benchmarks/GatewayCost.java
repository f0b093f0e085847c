package dev.toolselect.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.gateway.HttpEndpoint;
import dev.toolselect.mcp.gateway.HttpOptions;
import dev.toolselect.mcp.gateway.McpGateway;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a gateway's answers cost in tokens, as an MCP client receives them.
 *
 * @param search the mean over the queries
 */
record GatewayCost(int fullList, int list, double search, double recall) {

  /** Measures a search with this limit, or with none. */
  static GatewayCost of(DataSet set, ToolSelector selector, @Nullable Integer limit)
      throws IOException {
    McpJsonMapper json = McpJsonDefaults.getMapper();
    HttpOptions loopback = HttpOptions.builder().build();
    try (McpCatalog catalog = catalog(set);
        HttpEndpoint direct =
            McpGateway.builder(catalog, selector)
                .mode(McpGateway.Mode.DIRECT)
                .build()
                .serveHttp(loopback);
        HttpEndpoint searching = McpGateway.builder(catalog, selector).build().serveHttp(loopback);
        McpSyncClient all = GatewaySection.connect(direct.uri());
        McpSyncClient client = GatewaySection.connect(searching.uri())) {
      Map<String, String> names = catalogNames(set, catalog);
      double tokens = 0;
      double recall = 0;
      for (LabelledQuery query : set.queries()) {
        String words = query.request().query();
        String answer =
            GatewaySection.call(
                client,
                "search_tools",
                limit == null ? Map.of("query", words) : Map.of("query", words, "limit", limit));
        tokens += Tokens.ofText(answer);
        List<String> found =
            new ObjectMapper()
                .readTree(answer)
                .path("tools")
                .valueStream()
                .map(tool -> tool.path("name").asText())
                .toList();
        recall +=
            query.relevant().stream().map(names::get).filter(found::contains).count()
                / (double) query.relevant().size();
      }
      GatewayCost cost =
          new GatewayCost(
              Tokens.ofText(json.writeValueAsString(all.listTools())),
              Tokens.ofText(json.writeValueAsString(client.listTools())),
              tokens / set.queries().size(),
              recall / set.queries().size());
      List.of(all, client).forEach(McpSyncClient::closeGracefully); // Before the endpoints close.
      return cost;
    }
  }

  /** Returns what the list and one search cost, as a share of the full list. */
  double share() {
    return (list + search) / fullList;
  }

  /** Pairs the set's names with the catalog's, which keeps each server's tools in order. */
  private static Map<String, String> catalogNames(DataSet set, McpCatalog catalog) {
    Map<String, String> names = new HashMap<>();
    for (McpTool tool : catalog.tools()) {
      set.tools().stream()
          .map(ToolDefinition::name)
          .filter(name -> name.startsWith(tool.category() + "__") && !names.containsKey(name))
          .findFirst()
          .ifPresent(name -> names.put(name, tool.name()));
    }
    return names;
  }

  private static McpCatalog catalog(DataSet set) {
    Map<String, List<Tool>> servers = new LinkedHashMap<>();
    for (ToolDefinition tool : set.tools()) {
      String[] name = tool.name().split("__", 2);
      servers
          .computeIfAbsent(name[0], server -> new ArrayList<>())
          .add(
              Tool.builder(name[1], McpJsonDefaults.getMapper(), tool.inputSchema())
                  .description(tool.description())
                  .build());
    }
    McpCatalog.Builder catalog = McpCatalog.builder();
    servers.forEach(
        (server, tools) ->
            catalog.tools(
                server,
                tools,
                call -> {
                  throw new IllegalStateException("these tools are only searched");
                }));
    return catalog.build();
  }
}
