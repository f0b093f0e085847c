package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Visitor.eventually;
import static dev.toolselect.mcp.gateway.Wire.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.ServerStatus;
import dev.toolselect.mcp.Shaping;
import dev.toolselect.mcp.ToolCall;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testservers.NodePackages;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.server.McpAsyncServerExchange;
import io.modelcontextprotocol.server.McpSyncServerExchange;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** With default settings, nothing of one client reaches another. */
@Timeout(120)
class IsolationTest {
  private static final String QUESTION = "elicitation/create";

  @TempDir Path folder;
  private McpCatalog catalog;
  private HttpEndpoint endpoint;

  @AfterEach
  void noChildOutlivesTheGateway() {
    if (endpoint != null) {
      endpoint.close();
    }
    catalog.close();
    assertThat(journal("started")).noneMatch(IsolationTest::runs);
  }

  @Test
  void aJobThatGoesOnReachesItsOwnClientAndNotOneInMidCall() throws Exception {
    serve(keeper());
    Visitor ann = visitor("ann").open().listen();
    Visitor bob = visitor("bob").open().listen();
    ann.call("k__job", "text", "ann's", "after", file("go"));
    int held = bob.beginCall("k__hold", "until", file("end"));
    bob.await("notifications/progress");
    Files.createFile(folder.resolve("go"));
    eventually(() -> ann.heard().size() + bob.heard().size() == 2);
    Files.createFile(folder.resolve("end"));
    bob.result(held);
    assertThat(bob.heard()).isEmpty();
    assertThat(ann.heard()).containsExactly("ann's", "ann's");
  }

  @Test
  @Tag("soak")
  void twentyClientsHearOnlyTheirOwnJobs() throws Exception {
    serve(keeper());
    List<Visitor> clients = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      Visitor client = visitor("client" + i).open();
      clients.add(client);
      client.call("k__job", "text", client.name, "after", file("go"));
      if (i % 2 == 0) {
        client.listen();
      } else { // Its only stream is that of another call.
        client.beginCall("k__hold", "until", file("never"));
        client.await("notifications/progress");
      }
    }
    Files.createFile(folder.resolve("go"));
    for (Visitor client : clients) {
      client.answer(client.await(QUESTION), Map.of("from", client.name));
    }
    eventually(() -> journal("answered {\"from\"").size() == 20);
    for (Visitor client : clients) {
      assertThat(client.call("k__folder")).isEqualTo("file:///" + client.name);
      assertThat(client.heard()).containsExactly(client.name, client.name);
    }
    assertThat(journal("started")).hasSize(21); // One lists the tools.
  }

  @ParameterizedTest
  @CsvSource({"lazy, k__firstFolder", "eager, k__folder"})
  void aServerThatRemembersRootsHasEachClientsOwn(String mode, String tool) throws Exception {
    serve(keeper(mode));
    assertThat(visitor("ann").open().call(tool)).isEqualTo("file:///ann");
    assertThat(visitor("bob").open().call(tool)).isEqualTo("file:///bob");

    Visitor sessionless = visitor("cy");
    Map<String, Object> round = sessionless.ask("tools/call", Map.of("name", tool));
    Map<String, Object> responses = Json.copy(round.get("inputRequests"));
    responses.replaceAll((key, question) -> sessionless.roots());
    Map<String, Object> next =
        Map.of(
            "name", tool, "requestState", round.get("requestState"), "inputResponses", responses);
    assertThat(Wire.text(sessionless.ask("tools/call", next))).isEqualTo("file:///cy");
  }

  @Test
  void theReferenceFileServerHasAClientsRootInTheFirstCall() throws Exception {
    String entry = "node_modules/@modelcontextprotocol/server-filesystem/dist/index.js";
    serve(ServerConfig.stdio("node", List.of(NodePackages.folder().resolve(entry).toString())));
    for (String name : List.of("ann", "bob")) {
      Path root = Files.createDirectory(folder.resolve(name)).toRealPath();
      assertThat(
              visitor(root.toUri().getPath().substring(1))
                  .open()
                  .call("k__list_allowed_directories"))
          .endsWith(":\n" + root);
    }
  }

  @Test
  void aServerIsOfferedWhatItsClientDeclared() throws Exception {
    serve(keeper());
    assertThat(
            new Visitor(endpoint, "ann", Map.of("sampling", Map.of())).open().call("k__declared"))
        .isEqualTo("sampling");
  }

  @Test
  void aSharedServerIsOfferedNothingOfAnyClient() throws Exception {
    serve(keeper().sessionPerClient(false));
    Visitor ann = visitor("ann").open().listen();
    assertThat(ann.call("k__declared")).isEmpty();
    assertThat(ann.call("k__ask", "text", "anyone?")).contains("-32601");
    assertThat(ann.call("k__note", "text", "a")).isEqualTo("a");
    assertThat(visitor("bob").call("k__note", "text", "b")).isEqualTo("a,b");
    assertThat(ann.received).noneMatch(each -> each.containsKey("method"));
    assertThat(journal("started")).hasSize(1);
  }

  @Test
  void aSharedStatelessServerIsOfferedNothingEither() throws Exception {
    serve(Desk.server("modern").sessionPerClient(false));
    assertThat(visitor("ann").call("k__echo")).contains("clientCapabilities\":{}");
    assertThat(visitor("ann").call("k__ask", "kind", "roots")).contains("cannot give");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aClientThatHangsUpLosesItsQuestionAndBlocksNobody(boolean inCall) throws Exception {
    serve(keeper("lazy"));
    Visitor ann = visitor("ann").open().listen();
    if (inCall) {
      ann.beginCall("k__ask", "text", "ann's");
    } else {
      ann.call("k__job", "text", "ann's", "after", file("go"));
      Files.createFile(folder.resolve("go"));
    }
    ann.await(QUESTION);
    ann.hangUp();
    eventually(() -> !journal("answered").isEmpty());
    assertThat(journal("answered").get(0)).contains("The client did not answer");

    Visitor bob = visitor("bob").open();
    int call = bob.beginCall("k__ask", "text", "bob's");
    bob.answer(bob.await(QUESTION), Map.of("action", "accept"));
    assertThat(Wire.text(bob.result(call))).contains("accept");
  }

  @Test
  void roundsThatNobodyFinishesMakeRoomForANewOne() throws Exception {
    catalog = Desk.catalog(Desk.server("classic"));
    try (Wire wire = new Wire(Desk.gateway(catalog))) {
      for (int i = 0; i < 140; i++) {
        assertThat(
                wire.ask("tools/call", Desk.stateless(Desk.asking("elicitation", "?"), Desk.ALL)))
            .containsEntry("resultType", "input_required");
      }
    }
  }

  @Test
  void theToolsThatAClientUnlocksAreItsOwn() throws Exception {
    serve(builder(keeper()).shaping(Shaping.builder().exclude("k__banned").build()));
    Visitor ann = visitor("ann").open().listen();
    Visitor bob = visitor("bob").open().listen();
    bob.call("k__pid");
    for (Visitor client : List.of(ann, bob)) {
      client.tools();
      client.ask("prompts/list", Map.of());
    }
    ann.call("k__unlock", "text", "banned");
    ann.call("k__unlock", "text", "payroll");
    ann.await("notifications/tools/list_changed");
    ann.await("notifications/prompts/list_changed");
    assertThat(ann.tools()).contains("k__payroll").doesNotContain("k__banned");
    assertThat(ann.call("k__payroll")).isEqualTo("unlocked");
    for (Visitor other : List.of(bob, visitor("cy"))) {
      assertThat(other.tools()).contains("k__pid").doesNotContain("k__payroll");
      assertThat(other.call("describe_tools")).doesNotContain("payroll");
      assertThat(other.received.toString()).doesNotContain("list_changed");
    }
    assertThat(catalog.tool("k__payroll")).isEmpty();
  }

  @Test
  void aToolThatAnySessionWouldHaveReachesEveryClient() throws Exception {
    McpCatalog.Builder cached = builder(keeper()).cache(folder.resolve("cache"));
    try (McpCatalog cold = cached.build()) {
      cold.tools();
    }
    Files.createFile(folder.resolve("journal.new"));
    serve(cached);
    visitor("ann").open().call("k__pid");
    Visitor bob = visitor("bob").open();
    while (!bob.tools().contains("k__new")) {
      Thread.sleep(20);
    }
    assertThat(catalog.tools()).extracting(McpTool::name).contains("k__new");
  }

  @Test
  void aSessionlessRequestHasASessionOfItsOwnButListsStartNone() throws Exception {
    serve(keeper("lazy"));
    Visitor ann = visitor("ann");
    assertThat(ann.call("k__note", "text", "a")).isEqualTo("a");
    assertThat(visitor("bob").call("k__note", "text", "b")).isEqualTo("b");
    for (int i = 0; i < 3; i++) {
      assertThat(ann.ask("prompts/list", Map.of()))
          .containsEntry("prompts", List.of(Map.of("name", "k__plan")));
    }
    assertThat(journal("started")).hasSize(3);
    eventually(() -> journal("started").stream().filter(IsolationTest::runs).count() == 1);

    catalog.call(ToolCall.of("k__note", Map.of("text", "the application's")));
    assertThat(ann.ask("prompts/list", Map.of()).toString()).doesNotContain("application");
  }

  @Test
  void sessionlessRequestsStartAStatelessServerOnce() throws Exception {
    serve(Desk.server("modern"));
    assertThat(visitor("ann").call("k__pid")).isEqualTo(visitor("bob").call("k__pid"));
    assertThat(visitor("cy").open().call("k__pid")).isNotEqualTo(visitor("bob").call("k__pid"));
  }

  @ParameterizedTest
  @CsvSource({"eager, false, 1", "eager, true, 1", "deaf, true, 1", "deaf, false, 2"})
  void aStdioClientStartsAServerOnceUnlessItWouldMissTheRoots(String mode, boolean warm, int starts)
      throws Exception {
    McpCatalog.Builder cached = builder(keeper(mode)).cache(folder.resolve("cache"));
    if (warm) {
      try (McpCatalog cold = cached.build()) {
        cold.tools();
      }
      Files.delete(folder.resolve("journal"));
    }
    catalog = cached.build();
    try (Wire wire = Desk.client(catalog, Desk.ALL)) {
      wire.send(Wire.request(1, "tools/call", Map.of("name", "k__folder")));
      wire.send(Desk.answer(wire.next(), Map.of("roots", List.of(Map.of("uri", "file:///ann")))));
      assertThat(at(wire.next(), "result", "content", 0, "text")).isEqualTo("file:///ann");
      wire.call("k__unlock", "text", "payroll");
      while (!Wire.text(wire.call("search_tools", "query", "payroll")).contains("k__payroll")) {
        Thread.sleep(20);
      }
      assertThat(catalog.servers().get(0).state()).isEqualTo(ServerStatus.State.RUNNING);
      assertThat(journal("started")).hasSize(starts);
    }
  }

  @Test
  void aSessionEndsWithItsClientOrWhenEitherIsIdle() throws Exception {
    serve(keeper());
    Visitor ann = visitor("ann").open();
    String pid = ann.call("k__pid");
    ann.leave();
    eventually(() -> !runs(pid));

    HttpOptions brief = HttpOptions.builder().idleTimeout(Duration.ofSeconds(2)).build();
    try (HttpEndpoint other = Desk.gateway(catalog).build().serveHttp(brief)) {
      String abandoned = new Visitor(other, "bob", Map.of()).open().call("k__pid");
      eventually(() -> !runs(abandoned));
    }

    catalog.update(builder(keeper().idleTimeout(Duration.ofMillis(200))));
    String idle = visitor("cy").open().listen().call("k__pid");
    eventually(() -> !runs(idle));
  }

  @Test
  void aClientPastTheLimitIsRefusedUntilASessionEnds() throws Exception {
    serve(keeper().maxSessions(1));
    Visitor ann = visitor("ann").open();
    Visitor bob = visitor("bob").open();
    String pid = ann.call("k__pid");
    assertThat(bob.call("k__pid")).contains("limit of 1", "maxSessions");
    assertThat(ann.call("k__pid")).isEqualTo(pid);
    assertThat(journal("started")).hasSize(2);
    ann.leave();
    eventually(() -> !runs(pid));
    assertThat(bob.call("k__note", "text", "b")).isEqualTo("b");
  }

  @Test
  void aReloadLeavesOtherClientsSessionsAlone() throws Exception {
    serve(keeper());
    Visitor ann = visitor("ann").open();
    Visitor bob = visitor("bob").open();
    ann.call("k__note", "text", "a");
    bob.call("k__note", "text", "b");
    bob.call("reload_server", "server", "k");
    catalog.update(builder(keeper().description("The same server")));
    assertThat(ann.call("k__note", "text", "c")).isEqualTo("a,c");
    assertThat(bob.call("k__note", "text", "d")).isEqualTo("d");

    String pid = ann.call("k__pid");
    catalog.update(builder(keeper("lazy")));
    assertThat(ann.call("k__note", "text", "e")).isEqualTo("e");
    assertThat(bob.call("k__note", "text", "f")).isEqualTo("f");
    eventually(() -> !runs(pid));
  }

  @Test
  void aCallThatAHookMakesAnewStaysItsClients() throws Exception {
    Shaping.Hook anew =
        (call, proceed) -> proceed.apply(ToolCall.of(call.name(), call.arguments()));
    serve(builder(keeper()).shaping(Shaping.builder().hook(anew).build()));
    assertThat(visitor("ann").open().call("k__note", "text", "a")).isEqualTo("a");
    assertThat(visitor("bob").open().call("k__note", "text", "b")).isEqualTo("b");
  }

  @Test
  void theClientsOfAnApplicationsOwnServerAreKeptApart() {
    catalog = builder(keeper()).build();
    McpGateway gateway = Desk.gateway(catalog).build();
    var inSession = gateway.toolSpecifications().get(1).callHandler();
    assertThat(text(inSession.apply(exchange("ann"), note("a")))).isEqualTo("a");
    assertThat(journal("started")).hasSize(1);
    assertThat(text(inSession.apply(exchange("bob"), note("b")))).isEqualTo("b");
    assertThat(text(inSession.apply(exchange("ann"), note("c")))).isEqualTo("a,c");
    var stateless = gateway.statelessToolSpecifications().get(1).callHandler();
    assertThat(text(stateless.apply(McpTransportContext.EMPTY, note("d")))).isEqualTo("d");
    assertThat(text(stateless.apply(McpTransportContext.EMPTY, note("e")))).isEqualTo("e");
    eventually(() -> journal("started").stream().filter(IsolationTest::runs).count() == 2);
  }

  @Test
  void aSessionlessCallTeachesNothingIfTwoQueriesFoundItsTool() throws Exception {
    List<String> learned = new CopyOnWriteArrayList<>();
    EmbeddingProvider noting =
        new EmbeddingProvider() {
          @Override
          public float[] embed(String text) {
            learned.add(text);
            return new float[] {1};
          }

          @Override
          public int dimensions() {
            return 1;
          }

          @Override
          public String modelId() {
            return "noting";
          }
        };
    ManagedToolSelector learner =
        ToolSelectors.builder().embeddingProvider(noting).learning(true).build();
    catalog = new Shop().catalog().build();
    ToolSelector searcher =
        ToolSelectors.builder().embeddingProvider(StubProviders.deterministic()).build();
    McpGateway gateway = McpGateway.builder(catalog, searcher).learnInto(learner.usage()).build();
    endpoint = gateway.serveHttp(HttpOptions.builder().build());
    visitor("ann").call("search_tools", "query", "refund an order");
    visitor("bob").call("search_tools", "query", "my private business");
    visitor("ann").call("shop__refund_order");
    visitor("ann").call("shop__echo", "text", "once");
    visitor("ann").call("search_tools", "query", "say it again");
    visitor("ann").call("shop__echo", "text", "twice");
    endpoint.close();
    assertThat(learned)
        .contains("say it again")
        .doesNotContain("refund an order", "my private business");
  }

  private static McpSyncServerExchange exchange(String session) {
    return new McpSyncServerExchange(
        new McpAsyncServerExchange(session, null, null, null, McpTransportContext.EMPTY));
  }

  private static CallToolRequest note(String text) {
    return CallToolRequest.builder("call_tool")
        .arguments(Map.of("name", "k__note", "arguments", Map.of("text", text)))
        .build();
  }

  private static String text(CallToolResult result) {
    return ((TextContent) result.content().get(0)).text();
  }

  private ServerConfig.Builder keeper() {
    return keeper("eager");
  }

  private ServerConfig.Builder keeper(String mode) {
    String script = Path.of(Desk.script()).resolveSibling("keeper.mjs").toString();
    return ServerConfig.stdio("node", List.of(script, mode))
        .env(Map.of("JOURNAL", file("journal")));
  }

  private static McpCatalog.Builder builder(ServerConfig.Builder server) {
    return McpCatalog.builder().server("k", server.build());
  }

  private void serve(ServerConfig.Builder server) throws IOException {
    serve(builder(server));
  }

  private void serve(McpCatalog.Builder builder) throws IOException {
    catalog = builder.build();
    endpoint =
        Desk.gateway(catalog)
            .mode(McpGateway.Mode.DIRECT)
            .enable(McpGateway.Extra.DESCRIBE_TOOLS, McpGateway.Extra.RELOAD_SERVER)
            .build()
            .serveHttp(HttpOptions.builder().build());
  }

  private Visitor visitor(String name) {
    return new Visitor(endpoint, name, Desk.ALL);
  }

  private String file(String name) {
    return folder.resolve(name).toString();
  }

  /** Returns the rest of each line that begins so. */
  private List<String> journal(String start) {
    Path journal = folder.resolve("journal");
    try {
      return (Files.exists(journal) ? Files.readAllLines(journal) : List.<String>of())
          .stream()
              .filter(line -> line.startsWith(start))
              .map(line -> line.substring(start.length()).strip())
              .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean runs(String pid) {
    return ProcessHandle.of(Long.parseLong(pid)).flatMap(each -> each.info().command()).isPresent();
  }
}
