package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.Failure.Kind;
import dev.toolselect.mcp.shared.RenewableHeaders;
import dev.toolselect.mcp.shared.Threads;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Sends HTTP requests to one server. No failure shows its URL.
 *
 * <p>A user and password in the URL are sent as basic authentication. Redirects (307 and 308, three
 * at most) and SSE endpoints are followed only within the URL's origin, so headers never reach
 * another one.
 */
final class HttpSender {
  private static final int MAX_REDIRECTS = 3;
  private static final int MAX_NOTIFICATIONS = 64;
  private static final Duration LINGER = Duration.ofSeconds(2);

  /** Sends one message, and blocks while it does. */
  interface Delivery {
    void run() throws Failure, InterruptedException;
  }

  final URI url;
  private final Supplier<Map<String, String>> supplier;
  private final Connector connector;
  private final ExecutorService threads;
  private final ScheduledThreadPoolExecutor timer;
  private final HttpClient client;
  private final Semaphore notifications = new Semaphore(MAX_NOTIFICATIONS);

  HttpSender(Connector connector, URI url, Supplier<Map<String, String>> supplier) {
    this.url = url;
    this.supplier = supplier;
    this.connector = connector;
    threads = Executors.newCachedThreadPool(Threads.named(connector.server(), "http"));
    timer = new ScheduledThreadPoolExecutor(1, Threads.named(connector.server(), "timer"));
    timer.setRemoveOnCancelPolicy(true);
    // Many servers drop a request that offers to upgrade to HTTP/2.
    client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .executor(this::execute)
            .build();
  }

  /**
   * Runs a delivery on a thread of its own, which is interrupted once nobody needs it.
   *
   * @param unreachable told why, if the server is gone or has forgotten the session
   */
  void deliver(OutgoingMessage message, Consumer<String> unreachable, Delivery delivery) {
    if (!message.isRequest && !notifications.tryAcquire()) {
      message.fail(new Failure("does not take notifications"));
      return;
    }
    Runnable attempt =
        () -> {
          try {
            if (message.claim()) {
              delivery.run();
            }
          } catch (Failure e) {
            if (e.kind() == Kind.NOT_RUN) {
              unreachable.accept(e.reason());
            }
            message.fail(e);
          } catch (InterruptedException e) {
            message.fail(Failure.interrupted());
          } catch (OutOfMemoryError e) {
            message.fail(Failure.outOfHeap());
          } finally {
            notifications.release(message.isRequest ? 0 : 1);
          }
        };
    Future<?> task = start(attempt);
    if (!message.isRequest) {
      interruptAfter(task, connector.startTimeout());
      return;
    }
    // After an answer, the stream is given time to end, so that its connection is used again.
    message.whenSettled(
        () -> interruptAfter(task, message.outcome.isCancelled() ? Duration.ZERO : LINGER));
  }

  Future<?> start(Runnable task) {
    try {
      return threads.submit(task);
    } catch (RejectedExecutionException closed) {
      return CompletableFuture.completedFuture(null);
    }
  }

  /**
   * Sends a request, and returns at the end of the response. A server that answers 401 has not run
   * it, so it goes once more if the token can be renewed.
   */
  ResponseBody send(
      String method,
      URI url,
      Map<String, String> headers,
      Optional<byte[]> json,
      Consumer<ResponseBody> begun,
      BiConsumer<String, String> events)
      throws Failure, InterruptedException {
    URI target = url;
    for (int redirects = 0; ; redirects++) {
      Map<String, String> supplied = supplied();
      ResponseBody body = sendOnce(build(method, target, supplied, headers, json), begun, events);
      if (body.status == 401 && supplier instanceof RenewableHeaders renewable) {
        renewable.refused(supplied);
        body = sendOnce(build(method, target, supplied(), headers, json), begun, events);
      }
      Optional<String> location = body.headers.firstValue("Location");
      if ((body.status != 307 && body.status != 308) || location.isEmpty()) {
        return body;
      } else if (redirects == MAX_REDIRECTS) {
        throw new Failure(
            "redirected more than " + MAX_REDIRECTS + " times; set its url to the final one");
      }
      target = sameOrigin(target, location.get());
    }
  }

  static URI sameOrigin(URI base, String reference) throws Failure {
    URI target;
    try {
      URI from = base.getRawPath().isEmpty() ? base.resolve("/") : base;
      // URI.resolve would drop the last segment of the path before a bare query.
      target = from.resolve(reference.startsWith("?") ? from.getRawPath() + reference : reference);
    } catch (IllegalArgumentException e) {
      throw new Failure("pointed to an address that is not a URL");
    }
    if (!origin(target).equalsIgnoreCase(origin(base))) {
      throw new Failure(
          "pointed to another origin, which is not followed; set its url to that one");
    }
    return target;
  }

  void close() {
    threads.shutdownNow();
    timer.shutdownNow();
    if (client instanceof AutoCloseable closeable) { // From JDK 21. Before, collection ends it.
      Threads.start("all", "close", () -> close(closeable));
    }
  }

  private static void close(AutoCloseable client) {
    try {
      client.close();
    } catch (Exception e) {
      throw new IllegalStateException("HttpClient.close declares no exception", e);
    }
  }

  /** The client still has connections to drop after the threads are gone. */
  private void execute(Runnable task) {
    try {
      threads.execute(task);
    } catch (RejectedExecutionException closed) {
      task.run();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling does not throw.
  private void interruptAfter(Future<?> task, Duration delay) {
    try {
      if (!task.isDone()) {
        timer.schedule(
            () -> task.cancel(true), TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
      }
    } catch (RejectedExecutionException closed) {
      task.cancel(true);
    }
  }

  private ResponseBody sendOnce(
      HttpRequest request, Consumer<ResponseBody> begun, BiConsumer<String, String> events)
      throws Failure, InterruptedException {
    AtomicReference<@Nullable ResponseBody> reading = new AtomicReference<>();
    HttpResponse.BodyHandler<ResponseBody> handler =
        info -> {
          ResponseBody body = new ResponseBody(info, connector.maxMessageBytes(), events);
          reading.set(body);
          begun.accept(body);
          return body;
        };
    try {
      return client.send(request, handler).body();
    } catch (IOException | IllegalArgumentException e) {
      ResponseBody body = reading.get();
      if (body != null && body.refusal == null && !body.lastEventId.isEmpty()) {
        return body; // A stream whose events have ids can be resumed.
      }
      throw body != null && body.refusal != null ? body.refusal : explain(e);
    } finally {
      ResponseBody body = reading.get();
      if (body != null) {
        body.abort();
      }
    }
  }

  private static Failure explain(Exception e) {
    String reason = null;
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof SSLException) {
        return new Failure(
            "failed in TLS (" + cause.getClass().getSimpleName() + "); check its certificate");
      } else if (cause instanceof UnresolvedAddressException) {
        reason = "has a host name that does not resolve";
      } else if (cause instanceof ConnectException) {
        reason = "does not accept connections";
      }
    }
    return reason == null
        ? new Failure("dropped the connection")
        : new Failure(Kind.NOT_RUN, reason);
  }

  private Map<String, String> supplied() throws Failure {
    try {
      return Map.copyOf(supplier.get());
    } catch (RuntimeException e) {
      String cause = e.getClass().getName();
      throw new Failure("was not asked, because the supplier of its headers failed with " + cause);
    }
  }

  private HttpRequest build(
      String method,
      URI target,
      Map<String, String> supplied,
      Map<String, String> own,
      Optional<byte[]> json)
      throws Failure {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    if (url.getUserInfo() != null) {
      String credentials = url.getUserInfo() + (url.getUserInfo().contains(":") ? "" : ":");
      headers.put(
          "Authorization",
          "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)));
    }
    headers.putAll(supplied);
    headers.put(
        "Accept", json.isEmpty() ? "text/event-stream" : "application/json, text/event-stream");
    json.ifPresent(bytes -> headers.put("Content-Type", "application/json"));
    headers.putAll(own);
    var body = json.map(BodyPublishers::ofByteArray).orElseGet(BodyPublishers::noBody);
    HttpRequest.Builder builder = HttpRequest.newBuilder(target).method(method, body);
    for (Map.Entry<String, String> header : headers.entrySet()) {
      try {
        builder.header(header.getKey(), header.getValue().strip());
      } catch (IllegalArgumentException e) { // Its message shows the value, and so may a bad name.
        String name = Excerpt.quoted(header.getKey().split("[^\\w-]", 2)[0]);
        String fault = "the header " + name + " is reserved or has an illegal character";
        throw new Failure("was not asked, because " + fault);
      }
    }
    return builder.build();
  }

  private static String origin(URI url) {
    int standard = "https".equalsIgnoreCase(url.getScheme()) ? 443 : 80;
    int port = url.getPort() < 0 ? standard : url.getPort();
    return url.getScheme() + "://" + url.getHost() + ":" + port;
  }
}
