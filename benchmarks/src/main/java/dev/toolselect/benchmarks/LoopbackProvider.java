package dev.toolselect.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolselect.core.eval.bill.BillReplay;
import dev.toolselect.core.eval.bill.BilledReply;
import dev.toolselect.core.eval.bill.SimulatedProvider;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.util.List;

/** A simulated provider behind HTTP on this machine, and the client that reaches it. */
final class LoopbackProvider implements BillReplay.Endpoint, AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final String PATH = "/v1/messages";
  private static final String BETA = "anthropic-beta";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final SimulatedProvider provider;
  private final HttpServer server;
  private final URL address;

  LoopbackProvider(SimulatedProvider provider) throws IOException {
    // Without it, each answer waits 40 ms for a delayed acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    this.provider = provider;
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
    address = URI.create("http://" + HOST + ':' + server.getAddress().getPort() + PATH).toURL();
    server.createContext(PATH, this::answer);
    server.start();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      BilledReply reply =
          provider.send(
              exchange.getRequestBody().readAllBytes(),
              exchange.getRequestHeaders().getOrDefault(BETA, List.of()));
      byte[] body = JSON.writeValueAsBytes(reply);
      exchange.sendResponseHeaders(reply.error().isEmpty() ? 200 : 400, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  @Override
  public BilledReply send(byte[] body, List<String> betas) {
    try {
      HttpURLConnection call = (HttpURLConnection) address.openConnection(Proxy.NO_PROXY);
      betas.forEach(beta -> call.addRequestProperty(BETA, beta));
      call.setDoOutput(true);
      try (OutputStream out = call.getOutputStream()) {
        out.write(body);
      }
      try (InputStream in =
          call.getResponseCode() == 400 ? call.getErrorStream() : call.getInputStream()) {
        return JSON.readValue(in.readAllBytes(), BilledReply.class);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
