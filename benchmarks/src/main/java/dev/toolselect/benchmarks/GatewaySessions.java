package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.gateway.HttpEndpoint;
import dev.toolselect.mcp.gateway.HttpOptions;
import dev.toolselect.mcp.gateway.McpGateway;
import io.modelcontextprotocol.client.McpSyncClient;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The time and memory of one HTTP client's session with a server behind the gateway. */
final class GatewaySessions {
  private static final int CLIENTS = 20;
  private static final String ECHO = GatewayProcess.Echo.class.getName();

  private GatewaySessions() {}

  static MarkdownTable run() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Gateway sessions",
            "Each of %s clients connects and calls the Java SDK's stdio server. Times are medians, and memory is what a client adds."
                .formatted(CLIENTS),
            "Route",
            "To the first result, ms",
            "Next call, ms",
            "Gateway's heap, KB",
            "Gateway's threads",
            "Servers' resident memory, MB");
    direct(table);
    throughGateway(table, "gateway, a session for each", true);
    throughGateway(table, "gateway, one shared session", false);
    return table;
  }

  private static void direct(MarkdownTable table) {
    double[] first = new double[CLIENTS];
    double[] next = new double[CLIENTS];
    List<McpSyncClient> clients = new ArrayList<>();
    double resident = residentMegabytes();
    try {
      for (int i = 0; i < CLIENTS; i++) {
        long start = System.nanoTime();
        McpSyncClient client = GatewaySection.start(ECHO);
        clients.add(client);
        check(GatewaySection.call(client, "echo", Map.of("text", "hello")));
        first[i] = millisSince(start);
        start = System.nanoTime();
        check(GatewaySection.call(client, "echo", Map.of("text", "hello")));
        next[i] = millisSince(start);
      }
      String added = number((residentMegabytes() - resident) / CLIENTS, 0);
      table.row("direct, stdio", median(first, 0), median(next, 1), "", "", added);
    } finally {
      clients.forEach(McpSyncClient::closeGracefully);
    }
  }

  private static void throughGateway(MarkdownTable table, String route, boolean own)
      throws IOException {
    ServerConfig echo =
        ServerConfig.stdio(Jvm.PROGRAM, Jvm.arguments(ECHO)).sessionPerClient(own).build();
    try (McpCatalog catalog = McpCatalog.builder().server("server", echo).build();
        HttpEndpoint endpoint =
            McpGateway.builder(catalog, ToolSelectors.builder().build())
                .build()
                .serveHttp(HttpOptions.builder().build())) {
      call(new PlainMcpClient(endpoint.uri())); // What is loaded only once is not a session's.
      double heap = heapKilobytes();
      long threads = gatewayThreads();
      double resident = residentMegabytes();
      double[] first = new double[CLIENTS];
      double[] next = new double[CLIENTS];
      for (int i = 0; i < CLIENTS; i++) {
        long start = System.nanoTime();
        PlainMcpClient client = new PlainMcpClient(endpoint.uri());
        call(client);
        first[i] = millisSince(start);
        start = System.nanoTime();
        call(client);
        next[i] = millisSince(start);
      }
      table.row(
          route,
          median(first, 0),
          median(next, 1),
          number((heapKilobytes() - heap) / CLIENTS, 0),
          number((gatewayThreads() - threads) / (double) CLIENTS, 1),
          number((residentMegabytes() - resident) / CLIENTS, 0));
    }
  }

  private static void call(PlainMcpClient client) {
    check(client.call("server__echo", Map.of("text", "hello")));
  }

  private static void check(String answer) {
    if (!answer.equals("hello")) {
      throw new IllegalStateException("the echo server answered: " + answer);
    }
  }

  private static double millisSince(long start) {
    return (System.nanoTime() - start) / 1e6;
  }

  private static String median(double[] values, int decimals) {
    Arrays.sort(values);
    return number(values[values.length / 2], decimals);
  }

  private static double heapKilobytes() {
    var memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return memory.getHeapMemoryUsage().getUsed() / 1e3;
  }

  private static long gatewayThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("toolselect-"))
        .count();
  }

  /** Returns that of all children together, or NaN on a system without Linux's /proc. */
  private static double residentMegabytes() {
    double kibibytes = 0;
    for (ProcessHandle child : ProcessHandle.current().children().toList()) {
      try {
        kibibytes +=
            Files.readAllLines(Path.of("/proc/" + child.pid() + "/status")).stream()
                .filter(line -> line.startsWith("VmRSS:"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
      } catch (IOException e) {
        kibibytes += child.isAlive() ? Double.NaN : 0;
      }
    }
    return kibibytes * 1024 / 1e6;
  }
}
