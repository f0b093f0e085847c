package dev.toolselect.mcp.gateway;

import com.sun.net.httpserver.HttpServer;
import dev.toolselect.mcp.shared.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;

/** A gateway that is serving HTTP. It keeps the JVM alive until it is closed. */
public final class HttpEndpoint implements AutoCloseable {
  private static final int BACKLOG = 1024;

  /**
   * These threads serve cancellations and health checks while calls and streams hold all the
   * others.
   */
  private static final int SPARE_THREADS = 64;

  private final HttpServer server;
  private final URI uri;
  private final HttpPaths paths;
  private final ExecutorService threads;
  private final AtomicBoolean closed = new AtomicBoolean();

  HttpEndpoint(GatewaySettings settings, HttpSettings options) throws IOException {
    paths = new HttpPaths(settings, options);
    try {
      InetAddress address = InetAddress.getByName(options.host());
      server = HttpServer.create(new InetSocketAddress(address, options.port()), BACKLOG);
    } catch (IOException e) {
      paths.close();
      String address = options.host() + ":" + options.port();
      throw new IOException("cannot listen on " + address + ": " + e.getMessage(), e);
    }
    String host =
        server.getAddress().getAddress().isAnyLocalAddress() ? "localhost" : options.host();
    uri = URI.create("http://" + host + ":" + server.getAddress().getPort() + HttpRoutes.PATH);
    int served = 1 + settings.catalog().servedViews().size();
    threads =
        Threads.pool(
            "http", served * (options.maxClients() + GatewayRuntime.MAX_RUNNING) + SPARE_THREADS);
    server.setExecutor(exchange -> threads.execute(() -> paths.watchdog.run(exchange)));
    server.createContext("/", paths);
    server.start();
  }

  /**
   * Returns the address for clients, with the path /mcp. Each view is at /mcp/VIEW, and the health
   * route is /health beside it.
   */
  public URI uri() {
    return uri;
  }

  /** Cancels the running calls, answers them with an error, and frees the port. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    paths.endSessions();
    Threads.drain(threads, Duration.ofSeconds(1)); // HttpServer.stop waits even if it is idle.

    server.stop(0);
    threads.shutdownNow();
    paths.close();
  }
}
