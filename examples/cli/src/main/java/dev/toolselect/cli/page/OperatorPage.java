package dev.toolselect.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.eval.RecordedRun;
import java.io.IOException;
import java.io.InputStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Shows an index's status, regenerates it, and tries queries. Only this machine can reach it. */
public final class OperatorPage implements AutoCloseable {
  private static final int MAX_FORM_BYTES = 64 * 1024;
  private static final int THREADS = 4;

  /** Gives the tools. It is asked on every request, so that an edited file shows as stale. */
  public interface Tools {
    /** Returns the present list. */
    List<ToolDefinition> read() throws IOException;
  }

  private final ManagedToolSelector selector;
  private final Tools tools;
  private final List<RecordedRun> runs;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final Regeneration regeneration;

  private OperatorPage(
      ManagedToolSelector selector, Tools tools, List<RecordedRun> runs, HttpServer server) {
    this.runs = runs;
    this.selector = selector;
    this.tools = tools;
    this.server = server;
    this.regeneration = new Regeneration(selector.index(), threads);
  }

  /** Starts serving on a loopback port, or on any free one for 0. */
  public static OperatorPage start(
      ManagedToolSelector selector, Tools tools, List<RecordedRun> runs, int port)
      throws IOException {
    HttpServer server;
    try {
      InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
      server = HttpServer.create(new InetSocketAddress(loopback, port), 0);
    } catch (BindException e) {
      throw new IOException("cannot listen on port " + port + ": " + e.getMessage(), e);
    }
    OperatorPage page = new OperatorPage(selector, tools, runs, server);
    server.createContext("/", page::handle);
    server.setExecutor(page.threads);
    server.start();
    return page;
  }

  /** Returns the address to open. */
  public URI address() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      if (!isFromThisPage(exchange)) {
        send(exchange, 403, "text/plain", "Only this page may send this request.");
        return;
      }
      switch (exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath()) {
        case "GET /" -> show(exchange, "", false);
        case "POST /" -> tryQuery(exchange);
        case "POST /regenerate" -> show(exchange, "", true);
        case "GET /page.css" -> send(exchange, 200, "text/css", styles());
        default -> send(exchange, 404, "text/plain", "There is no such page.");
      }
    }
  }

  /** Another site can point its own name at loopback, so the host is checked too. */
  private static boolean isFromThisPage(HttpExchange exchange) {
    Headers headers = exchange.getRequestHeaders();
    String host = Objects.requireNonNullElse(headers.getFirst("Host"), "");
    return host.matches("(127\\.0\\.0\\.1|localhost)(:\\d+)?")
        && (exchange.getRequestMethod().equals("GET")
            || ("http://" + host).equals(headers.getFirst("Origin")));
  }

  private void tryQuery(HttpExchange exchange) throws IOException {
    byte[] form = exchange.getRequestBody().readNBytes(MAX_FORM_BYTES + 1);
    if (form.length > MAX_FORM_BYTES) {
      send(exchange, 413, "text/plain", "The query is over " + MAX_FORM_BYTES + " bytes.");
      return;
    }
    show(exchange, new String(form, UTF_8), false);
  }

  private void show(HttpExchange exchange, String form, boolean regenerate) throws IOException {
    Map<String, String> fields = new HashMap<>();
    try {
      for (String field : form.split("&", -1)) {
        String[] pair = field.split("=", 2);
        fields.put(pair[0], pair.length < 2 ? "" : URLDecoder.decode(pair[1], UTF_8));
      }
    } catch (IllegalArgumentException e) {
      send(exchange, 400, "text/plain", "The form is not URL-encoded.");
      return;
    }
    String query = fields.get("query");
    String tool = fields.getOrDefault("tool", "").strip();
    View view = new View(query, tool);
    try {
      List<ToolDefinition> list = tools.read();
      if (regenerate) {
        regeneration.start(list);
        exchange.getResponseHeaders().set("Location", "/");
        exchange.sendResponseHeaders(303, -1);
        return;
      }
      if (query != null) {
        view.selection(selector.select(SelectionRequest.of(query), list));
      }
      view.runs(new RunView(selector, list, tool).html(runs, fields.get("run")));
      view.regeneration(regeneration.state());
      view.status(selector.index().status(list));
    } catch (IOException | IllegalArgumentException | SelectionException e) {
      view.problem(String.valueOf(e.getMessage()));
    }
    send(exchange, 200, "text/html", view.html());
  }

  private static String styles() throws IOException {
    try (InputStream input = OperatorPage.class.getResourceAsStream("page.css")) {
      return new String(Objects.requireNonNull(input).readAllBytes(), UTF_8);
    }
  }

  private static void send(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    byte[] body = text.getBytes(UTF_8);
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", type + "; charset=utf-8");
    headers.set("X-Content-Type-Options", "nosniff");
    headers.set("Cache-Control", "no-store");
    headers.set(
        "Content-Security-Policy",
        "default-src 'none'; style-src 'self'; form-action 'self'; frame-ancestors 'none'");
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
  }
}
