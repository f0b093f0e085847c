package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.modern.server.transport.McpHeaderDecoder;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides from its headers whether a request may come in. */
record HttpGuard(HttpSettings options, Supplier<Optional<String>> token) {
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}|\\[::1]");

  private static final Pattern PORT = Pattern.compile(":\\d*$");
  private static final Pattern IP_ADDRESS = Pattern.compile("[\\d.]+|\\[[0-9a-f:.]+]");
  private static final String BEARER = "Bearer ";

  /** Goes by the spelling alone, since what a name resolves to can change. */
  static boolean isLoopback(String host) {
    return LOOPBACK.matcher(host).matches();
  }

  /** Keeps out web pages, also those that point a name of their own at this machine. */
  void checkHostAndOrigin(Headers request, Headers response, int port) throws RefusedException {
    String host = PORT.matcher(single(request, "Host").toLowerCase(Locale.ROOT)).replaceFirst("");
    boolean known =
        isLoopback(host)
            || host.equals(options.host())
            || options.hosts().contains(host)
            || (!isLoopback(options.host()) && IP_ADDRESS.matcher(host).matches());
    if (!known) {
      throw new RefusedException(403, "The Host header is not among the gateway's allowed hosts.");
    }
    if (request.containsKey("Origin")) {
      String origin = single(request, "Origin").toLowerCase(Locale.ROOT);
      if (!options.origins().contains(origin) && !isOwn(origin, host, port)) {
        throw new RefusedException(
            403, "The Origin header is not among the gateway's allowed origins.");
      }
      response.set("Access-Control-Allow-Origin", origin);
      response.set("Access-Control-Expose-Headers", "Mcp-Session-Id, WWW-Authenticate");
      response.set("Vary", "Origin");
    }
  }

  /** The gateway serves no page, so only a client that names its target sends this origin. */
  private boolean isOwn(String origin, String host, int port) {
    return Stream.of("localhost", host, options.host())
        .filter(HttpGuard::isLoopback)
        .anyMatch(name -> origin.equals("http://" + name + (port == 80 ? "" : ":" + port)));
  }

  void checkToken(Headers request, Headers response) throws RefusedException {
    if (!isAuthorized(request)) {
      response.set("WWW-Authenticate", "Bearer");
      throw new RefusedException(401, "The bearer token is missing or wrong.");
    }
  }

  boolean isAuthorized(Headers request) {
    Optional<String> wanted = token.get();
    if (wanted.isEmpty()) {
      return true;
    }
    String header = single(request, "Authorization");
    String given =
        header.regionMatches(true, 0, BEARER, 0, BEARER.length())
            ? header.substring(BEARER.length()).strip()
            : "";
    // Its time depends only on the length of the first argument.
    return MessageDigest.isEqual(given.getBytes(UTF_8), wanted.get().getBytes(UTF_8));
  }

  /** Proxies route by the headers that repeat a stateless request's body, so they must agree. */
  static void checkHeadersMatchBody(Headers headers, ClientRequest request)
      throws RefusedException {
    if (!(request.meta().get(MetaKeys.PROTOCOL_VERSION) instanceof String version)) {
      throw new RefusedException(
          400, StatelessProtocol.lacking(request, MetaKeys.PROTOCOL_VERSION));
    }
    checkHeader(headers, "MCP-Protocol-Version", version, request);
    checkHeader(headers, "Mcp-Method", request.method(), request);
    String field = request.method().equals("resources/read") ? "uri" : "name";
    if (request.takesInput() && request.params().get(field) instanceof String name) {
      checkHeader(headers, "Mcp-Name", name, request);
    }
  }

  /** Returns a header's value, or an empty text unless there is exactly one. */
  static String single(Headers headers, String name) {
    List<String> values = headers.get(name);
    return values != null && values.size() == 1 ? values.get(0) : "";
  }

  private static void checkHeader(Headers headers, String name, String value, ClientRequest request)
      throws RefusedException {
    String given = single(headers, name);
    if (!value.equals(name.equals("Mcp-Name") ? McpHeaderDecoder.decodeValue(given) : given)) {
      String reason = "The header " + name + " is missing or differs from the body.";
      throw new RefusedException(400, request.error(ErrorCodes.HEADER_MISMATCH, reason));
    }
  }
}
