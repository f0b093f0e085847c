package dev.toolselect.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.config.McpConfigReader;
import dev.toolselect.mcp.gateway.HttpEndpoint;
import dev.toolselect.mcp.gateway.HttpOptions;
import dev.toolselect.mcp.gateway.McpGateway;
import dev.toolselect.testservers.NodePackages;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Goes one past each default limit in a heap of 256 MB. The output also has the times. */
@Tag("soak")
class LimitsTest {
  private static final int MIB = 1 << 20;

  @TempDir Path folder;

  @Test
  void theCatalogNamesEachLimit() throws Exception {
    NodePackages.folder();
    assertThat(outputOf(OfCatalog.class))
        .containsPattern("stdio message: .*67108864.*maxMessageBytes")
        .containsPattern("JSON response: .*67108864.*maxMessageBytes")
        .containsPattern("event: .*67108864.*maxMessageBytes")
        .containsPattern("event of many lines: .*67108864.*maxMessageBytes")
        .containsPattern("tiny values: .*heap")
        .containsPattern("depth: .*1000 deep")
        .containsPattern("digits: .*1000 digits")
        .containsPattern("key: .*50000 characters")
        .containsPattern("rounds: .*10 rounds")
        .containsPattern("redirects: .*3 times")
        .containsPattern("tools: .* 100000 tools, .*over 100000 tools")
        .containsPattern("pages: .* 1000 tools, .*over 1000 pages")
        .containsPattern("schema: .* 1 tools, .*200 deep");
  }

  @Test
  void theConfigAndTheGatewayNameEachLimit() throws Exception {
    assertThat(outputOf(OfConfigAndGateway.class))
        .containsPattern("config size: .*268,435,456")
        .containsPattern("config depth: .*200")
        .containsPattern("envFile size: .*SKIPPED.*268,435,456")
        .containsPattern("defaults: .*8 deep")
        .containsPattern("line: .*16777216")
        .containsPattern("tiny values: .*heap")
        .containsPattern("depth: .*depth.*500")
        .containsPattern("digits: .*Number.*1000")
        .containsPattern("batch: .*1 to 100")
        .containsPattern("subscriptions: .*16 subscriptions")
        .containsPattern("search: .*at most 50")
        .containsPattern("calls: .*1 to 16")
        .containsPattern("names: .*at most 50")
        .containsPattern("body: 413 .*16777216.*maxMessageBytes")
        .containsPattern("clients: 503 .*100 clients.*maxClients")
        .containsPattern("requests: 503 .*256 requests");
  }

  private String outputOf(Class<?> main) throws Exception {
    List<String> command = new ArrayList<>(Rig.java(main));
    command.add(1, "-Xmx256m");
    command.add(folder.toString());
    Path file = folder.resolve("output.txt");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(file.toFile()).start();
    boolean ended;
    try {
      ended = process.waitFor(90, SECONDS);
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
    String output = new String(Files.readAllBytes(file), UTF_8);
    System.out.println(output);
    assertThat(ended).as("it ends, having printed:%n%s", output).isTrue();
    assertThat(output).doesNotContain("OutOfMemoryError");
    return output;
  }

  private static void attempt(String limit, Callable<?> action) {
    long start = System.nanoTime();
    Object answer;
    try {
      answer = action.call();
    } catch (Exception e) {
      answer = e.getMessage();
    }
    System.out.println(
        limit + ": " + answer + " [" + (System.nanoTime() - start) / 1_000_000 + " ms]");
  }

  private static String nested(int depth) {
    return "[".repeat(depth) + "]".repeat(depth);
  }

  private static String joined(int count, String separator, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(separator));
  }

  static final class OfCatalog {
    private OfCatalog() {}

    public static void main(String[] args) throws IOException {
      overStdio("stdio message", 64 * MIB + 1, " ");
      overStdio("tiny values", 32 * MIB, "{},");
      call("JSON response", request -> flood(request, "application/json", " "));
      call("event", request -> flood(request, "text/event-stream", " "));
      call(
          "event of many lines",
          request -> flood(request, "text/event-stream", "data: " + " ".repeat(1_023) + "\n"));
      call("depth", request -> request.result("{'a':" + nested(999) + "}"));
      call("digits", request -> request.result("{'a':" + "1".repeat(1_001) + "}"));
      call("key", request -> request.result("{'" + "k".repeat(50_001) + "':1}"));
      call(
          "rounds", request -> request.result("{'resultType':'input_required','requestState':''}"));
      call(
          "redirects",
          request -> {
            request.exchange().getResponseHeaders().set("Location", "/");
            request.status(307);
          });
      String tools = joined(100_001, ",", i -> "{'name':'t" + i + "'}");
      list("tools", request -> request.result("{'tools':[" + tools + "]}"));
      list(
          "schema",
          request ->
              request.result(
                  "{'tools':[{'name':'t','inputSchema':{'a':%s}},{'name':'u','inputSchema':{'a':%s}}]}"
                      .formatted(nested(198), nested(199))));
      attempt("pages", () -> statusOf(Rig.odd("bottomless")));
    }

    private static void overStdio(String limit, int bytes, String unit) {
      try (McpCatalog catalog = Rig.catalog(Rig.odd("none"))) {
        catalog.tools();
        attempt(limit, () -> Rig.failed(catalog, "s__sized", Map.of("bytes", bytes, "unit", unit)));
      }
    }

    private static void call(String limit, StandIn.Answer answer) throws IOException {
      try (StandIn peer = StandIn.modern().on("tools/call", answer);
          McpCatalog catalog = Rig.catalog(peer.config())) {
        catalog.tools();
        attempt(limit, () -> Rig.failed(catalog, "s__t", Map.of()));
      }
    }

    private static void list(String limit, StandIn.Answer answer) throws IOException {
      try (StandIn peer = StandIn.modern().on("tools/list", answer)) {
        attempt(limit, () -> statusOf(peer.config()));
      }
    }

    private static String statusOf(ServerConfig.Builder server) {
      try (McpCatalog catalog = Rig.catalog(server)) {
        Rig.eventually(() -> Rig.status(catalog).state() == ServerStatus.State.RUNNING);
        return Rig.status(catalog).toString();
      }
    }

    /** Sends 64 MiB of data and one unit more, without holding them. */
    private static void flood(StandIn.Received request, String type, String unit)
        throws IOException {
      String piece = unit.repeat(MIB / unit.replace("data: ", "").length());
      for (int i = 0; i < 64; i++) {
        request.send(type, piece);
      }
      request.send(type, unit);
    }
  }

  static final class OfConfigAndGateway {
    private static final String INITIALIZE = request(0, "initialize", "");

    private static final Semaphore STARTED = new Semaphore(0);
    private static final Semaphore FINISH = new Semaphore(0);
    private static final HttpClient HTTP =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private OfConfigAndGateway() {}

    public static void main(String[] args) throws Exception {
      config(Path.of(args[0]));
      Tool tool = Tool.builder("wait", Map.of("type", "object")).build();
      McpCatalog catalog =
          McpCatalog.builder()
              .tools(
                  "s",
                  List.of(tool),
                  call -> {
                    STARTED.release();
                    FINISH.acquireUninterruptibly();
                    return CallToolResult.builder().addTextContent("done").build();
                  })
              .build();
      McpGateway gateway =
          McpGateway.builder(catalog, ToolSelectors.builder().build())
              .enable(McpGateway.Extra.values())
              .build();
      overStdio(gateway);
      try (HttpEndpoint endpoint = gateway.serveHttp(HttpOptions.builder().build())) {
        overHttp(endpoint);
      }
    }

    private static void config(Path folder) throws IOException {
      Path large = folder.resolve("large");
      try (RandomAccessFile file = new RandomAccessFile(large.toFile(), "rw")) {
        file.setLength(256L * MIB + 1);
      }
      McpConfigReader reader = McpConfigReader.create().withVariables(Map.of());
      attempt("config size", () -> reader.read(large));
      Map<String, String> configs =
          Map.of(
              "config depth", "{\"a\":" + nested(200) + "}",
              "envFile size", "servers: {s: {command: c, envFile: large}}",
              "defaults", "servers: {s: {command: '" + "${A:-".repeat(9) + "}".repeat(9) + "'}}");
      configs.forEach(
          (limit, text) ->
              attempt(
                  limit,
                  () ->
                      reader.read(Files.writeString(folder.resolve("c"), text)).build().servers()));
    }

    private static void overStdio(McpGateway gateway) {
      String listen =
          "'notifications':{},'_meta':{'io.modelcontextprotocol/protocolVersion':'2026-07-28','io.modelcontextprotocol/clientCapabilities':{}}";
      serve(gateway, "line", " ".repeat(16 * MIB + 1));
      serve(gateway, "tiny values", "[" + "{},".repeat(5 * MIB) + "0]");
      serve(gateway, "depth", nested(501));
      serve(gateway, "digits", "[" + "1".repeat(1_001) + "]");
      serve(gateway, "batch", Collections.nCopies(101, INITIALIZE).toString());
      serve(
          gateway,
          "subscriptions",
          joined(17, "\n", id -> request(id, "subscriptions/listen", listen)));
      serve(gateway, "search", call(1, "search_tools", "'query':'wait','limit':51"));
      serve(gateway, "calls", call(1, "call_tools", "'calls':" + Collections.nCopies(17, "{}")));
      serve(
          gateway, "names", call(1, "describe_tools", "'names':" + Collections.nCopies(51, "'a'")));
    }

    private static void serve(McpGateway gateway, String limit, String input) {
      attempt(
          limit,
          () -> {
            ByteArrayOutputStream output = new ByteArrayOutputStream();
            gateway.serveStdio(new ByteArrayInputStream(input.getBytes(UTF_8)), output);
            return output
                .toString(UTF_8)
                .lines()
                .filter(line -> !line.contains("subscriptionId"))
                .toList();
          });
    }

    private static void overHttp(HttpEndpoint endpoint) throws Exception {
      HttpRequest.Builder post =
          HttpRequest.newBuilder(endpoint.uri()).header("Content-Type", "application/json");
      attempt("body", () -> answer(with(post, " ".repeat(16 * MIB + 1))));
      for (int i = 0; i < 100; i++) {
        HttpResponse<Void> opened =
            HTTP.send(with(post, INITIALIZE), HttpResponse.BodyHandlers.discarding());
        post.setHeader(
            "Mcp-Session-Id", opened.headers().firstValue("Mcp-Session-Id").orElseThrow());
      }
      attempt("clients", () -> answer(with(post, INITIALIZE)));
      var calls =
          IntStream.range(0, 256)
              .mapToObj(
                  id ->
                      HTTP.sendAsync(
                          with(post, call(id, "s__wait", "")),
                          HttpResponse.BodyHandlers.discarding()))
              .toList();
      if (!STARTED.tryAcquire(calls.size(), 45, SECONDS)) {
        calls.stream()
            .filter(CompletableFuture::isDone)
            .forEach(call -> attempt("ended early", call::get));
        Thread.getAllStackTraces().values().stream()
            .map(List::of)
            .distinct()
            .forEach(System.out::println);
      }
      attempt("requests", () -> answer(with(post, call(256, "s__wait", ""))));
      FINISH.release(calls.size());
    }

    private static HttpRequest with(HttpRequest.Builder post, String body) {
      return post.copy().POST(HttpRequest.BodyPublishers.ofString(body)).build();
    }

    private static String answer(HttpRequest request) throws Exception {
      HttpResponse<String> response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
      return response.statusCode() + " " + response.body();
    }

    private static String call(int id, String tool, String arguments) {
      return request(id, "tools/call", "'name':'" + tool + "','arguments':{" + arguments + "}");
    }

    private static String request(int id, String method, String params) {
      return "{'jsonrpc':'2.0','id':%s,'method':'%s','params':{%s}}"
          .formatted(id, method, params)
          .replace('\'', '"');
    }
  }
}
