package dev.toolselect.mcp.gateway;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** A gateway that is serving HTTP. It keeps the JVM alive until it is closed. */
public final class HttpEndpoint implements AutoCloseable {
  private static final int BACKLOG = 1024;

  /** For cancellations and health checks, while every call and stream is taken. */
  private static final int SPARE_THREADS = 64;

  private final HttpServer server;
  private final URI uri;
  private final Service service;
  private final HttpSessions sessions;
  private final Watchdog watchdog;
  private final ExecutorService threads;
  private final AtomicBoolean closed = new AtomicBoolean();

  private HttpEndpoint(HttpServer server, Settings settings, HttpOptions options) {
    this.server = server;
    String host = server.getAddress().getAddress().isAnyLocalAddress() ? "localhost" : options.host;
    uri = URI.create("http://" + host + ":" + server.getAddress().getPort() + HttpRoutes.PATH);
    service = new Service(settings);
    sessions = new HttpSessions(service, options, System::nanoTime);
    watchdog = new Watchdog(options.transferTimeout);
    threads = Threads.pool("http", options.maxClients + Service.MAX_RUNNING + SPARE_THREADS);
    server.setExecutor(exchange -> threads.execute(() -> watchdog.run(exchange)));
    server.createContext("/", new HttpRoutes(service, sessions, options, watchdog));
  }

  static HttpEndpoint start(Settings settings, HttpOptions options) throws IOException {
    HttpServer server;
    try {
      server =
          HttpServer.create(
              new InetSocketAddress(InetAddress.getByName(options.host), options.port), BACKLOG);
    } catch (IOException e) {
      throw new IOException(
          "cannot listen on %s:%s: %s".formatted(options.host, options.port, e.getMessage()), e);
    }
    HttpEndpoint endpoint = new HttpEndpoint(server, settings, options);
    server.start();
    return endpoint;
  }

  /** Returns the address for clients, with the path /mcp. The health route is /health beside it. */
  public URI uri() {
    return uri;
  }

  /** Cancels the running calls, answers them with an error, and frees the port. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    sessions.close();
    threads.shutdown();
    try {
      threads.awaitTermination(1, TimeUnit.SECONDS); // HttpServer.stop waits even if it is idle.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    server.stop(0);
    threads.shutdownNow();
    watchdog.close();
    service.close();
  }
}
