package dev.toolselect.mcp.gateway;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.toolselect.mcp.ServedView;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Sends each request to the gateway's own path or to a view's. Each path has its own sessions, so
 * no session's id leads to another's tools. A view's are made at its first request, and end when
 * the view goes or its mode or token changes.
 */
final class HttpPaths implements HttpHandler, AutoCloseable {
  private record Path(
      List<Optional<?>> access, GatewayRuntime runtime, HttpSessions sessions, HttpRoutes routes) {
    void close() {
      sessions.close();
      runtime.close();
    }
  }

  final Watchdog watchdog;
  private final GatewaySettings settings;
  private final HttpSettings options;
  private final Path main;
  private final Map<String, Path> views = new ConcurrentHashMap<>();

  /** A random token that no client knows. Requiring it closes a path. */
  private final String lock = UUID.randomUUID().toString();

  private boolean closed;

  HttpPaths(GatewaySettings settings, HttpSettings options) {
    this.settings = settings;
    this.options = options;
    if (settings.catalog().servedViews().values().stream().anyMatch(this::sharesToken)) {
      throw new IllegalArgumentException(
          "a view has the gateway's own token, which would open the main path to its clients; give it another");
    }
    watchdog = new Watchdog(options.transferTimeout(), this::tidy);
    main = open(HttpRoutes.PATH, settings, List.of(), this::commonToken);
  }

  private boolean sharesToken(ServedView view) {
    return view.token().filter(token -> token.equals(options.bearerToken())).isPresent();
  }

  /** A view's token would be worthless if its holder could use a path that has none. */
  private Optional<String> commonToken() {
    List<ServedView> all = List.copyOf(settings.catalog().servedViews().values());
    boolean locked =
        options.bearerToken() == null
            ? all.stream().anyMatch(view -> view.token().isPresent())
            : all.stream().anyMatch(this::sharesToken);
    return locked ? Optional.of(lock) : Optional.ofNullable(options.bearerToken());
  }

  private Path open(
      String path,
      GatewaySettings own,
      List<Optional<?>> access,
      Supplier<Optional<String>> token) {
    GatewayRuntime runtime = new GatewayRuntime(own);
    HttpSessions sessions = new HttpSessions(runtime, options, System::nanoTime);
    return new Path(
        access,
        runtime,
        sessions,
        new HttpRoutes(
            own.catalog(), runtime, sessions, new HttpGuard(options, token), watchdog, path));
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath().replaceFirst("/$", "");
    String prefix = HttpRoutes.PATH + "/";
    (path.startsWith(prefix) ? ofView(path.substring(prefix.length())) : main)
        .routes()
        .handle(exchange);
  }

  private synchronized Path ofView(String name) {
    ServedView view = endChanged().get(name);
    return view == null || closed
        ? main
        : views.computeIfAbsent(
            name,
            same ->
                open(
                    HttpRoutes.PATH + "/" + name,
                    settings.of(view),
                    accessOf(view),
                    () -> view.token().or(this::commonToken)));
  }

  private static List<Optional<?>> accessOf(ServedView view) {
    return List.of(view.direct(), view.token());
  }

  private synchronized Map<String, ServedView> endChanged() {
    Map<String, ServedView> now = settings.catalog().servedViews();
    views.forEach(
        (name, path) -> {
          if (!now.containsKey(name) || !accessOf(now.get(name)).equals(path.access())) {
            views.remove(name);
            path.close();
          }
        });
    return now;
  }

  private void tidy() {
    endChanged();
    all().forEach(path -> path.sessions().endExpired());
  }

  /** The watchdog may run before the main path is made. */
  private Stream<Path> all() {
    return Stream.concat(Stream.ofNullable(main), views.values().stream());
  }

  /** Answers the running calls with an error. */
  synchronized void endSessions() {
    closed = true;
    all().forEach(path -> path.sessions().close());
  }

  @Override
  public void close() {
    watchdog.close();
    all().forEach(Path::close);
  }
}
