package dev.toolselect.testservers;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * A stand-in for Chat Completions on a loopback port, for an enricher's requests. They come at once
 * and in any order, so a function answers them in place of a script. Thread-safe.
 */
public final class WritingModel implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  static {
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  /**
   * One request.
   *
   * @param attempt how often the tool has been asked about, counting this time
   */
  public record Asked(String tool, int attempt, String prompt, String authorization) {}

  /** A status, and the model's text or an error's message. */
  public record Served(int status, String text, Map<String, String> headers) {
    /** Returns an answer in words. */
    public static Served text(String text) {
      return new Served(200, text, Map.of());
    }

    /** Returns a well-formed answer with requests by language. */
    public static Served queries(Map<String, List<String>> queries) {
      return text(JSON.valueToTree(Map.of("queries", queries)).toString());
    }
  }

  /** Answers a request, on a thread of its own. */
  public interface Author {
    /** Returns what to send. */
    Served answer(Asked asked) throws InterruptedException;
  }

  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Author author;
  private final List<Asked> received = new ArrayList<>();

  private WritingModel(HttpServer server, Author author) {
    this.server = server;
    this.author = author;
  }

  /** Starts a model. */
  public static WritingModel start(Author author) throws IOException {
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    HttpServer server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
    WritingModel model = new WritingModel(server, author);
    server.createContext("/v1/chat/completions", model::serve);
    server.setExecutor(model.threads);
    server.start();
    return model;
  }

  /** Returns the address to give a client, which ends in {@code /v1}. */
  public String baseUrl() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/v1";
  }

  /** Returns the requests so far. */
  public synchronized List<Asked> received() {
    return List.copyOf(received);
  }

  @Override
  public void close() {
    threads.shutdownNow();
    server.stop(0);
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      ModelRequest request = new ModelRequest(true, JSON.readTree(exchange.getRequestBody()));
      request.check(Map.of());
      String key = String.valueOf(exchange.getRequestHeaders().getFirst("Authorization"));
      Served served = author.answer(note(request.body().at("/messages/0/content").asText(), key));
      JsonNode body =
          served.status() == 200
              ? new ModelAnswer(1, served.text(), List.of()).completion("loopback")
              : new Rejection(null, served.text()).body();
      byte[] bytes = body.toString().getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "application/json; charset=utf-8");
      served.headers().forEach(exchange.getResponseHeaders()::set);
      exchange.sendResponseHeaders(served.status(), bytes.length);
      exchange.getResponseBody().write(bytes);
    } catch (Rejection e) {
      throw new IOException("the real service would refuse this request", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized Asked note(String prompt, String authorization) throws IOException {
    String data = prompt.lines().filter(line -> line.startsWith("{")).findFirst().orElseThrow();
    String tool = JSON.readTree(data).path("name").asText();
    int before = (int) received.stream().filter(asked -> asked.tool().equals(tool)).count();
    Asked asked = new Asked(tool, before + 1, prompt, authorization);
    received.add(asked);
    return asked;
  }
}
