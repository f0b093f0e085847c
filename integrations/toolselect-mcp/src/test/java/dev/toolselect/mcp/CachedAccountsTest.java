package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.ok;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.config.McpConfigReader;
import dev.toolselect.mcp.shared.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One account or project never gets the cached tools of another, and tokens are renewed. */
@Timeout(120)
class CachedAccountsTest {
  @TempDir Path folder;

  @Test
  void anotherTokenAtTheSameUrlIsListedAgain() throws IOException {
    try (StandIn server = accounts()) {
      for (String account : List.of("ann", "bob", "ann", "bob")) {
        var config = server.config().headers(() -> Map.of("Authorization", "Bearer " + account));
        assertThat(listed(config)).containsExactly("s__of_" + account);
      }
      assertThat(server.received("initialize")).hasSize(2);
    }
  }

  @Test
  void aListIsNotFiledUnderATokenThatCameAfterIt() throws IOException {
    AtomicReference<String> account = new AtomicReference<>("ann");
    try (StandIn server = accounts()) {
      server.on(
          "tools/list",
          request -> request.result("{'tools':[{'name':'of_" + account.getAndSet("bob") + "'}]}"));
      var config = server.config().headers(() -> Map.of("X-Account", account.get()));
      assertThat(listed(config)).containsExactly("s__of_ann");
      assertThat(listed(config)).containsExactly("s__of_bob");
    }
  }

  @Test
  void tokensThatKeepChangingLeaveABoundedNumberOfFiles() throws IOException {
    try (StandIn server = StandIn.classic()) {
      for (int i = 0; i < 20; i++) {
        Map<String, String> headers = Map.of("Authorization", "Bearer hunter2-" + i);
        listed(server.config().headers(() -> headers));
      }
    }
    try (Stream<Path> files = Files.list(folder.resolve("cache"))) {
      assertThat(files).hasSize(16);
    }
  }

  @Test
  void aCommandsRenewedTokenKeepsTheCacheOnlyIfItNamesTheSameAccount() throws IOException {
    try (StandIn server = StandIn.classic()) {
      List<String> tokens =
          List.of(jwt("ann", 1), jwt("ann", 2), jwt("bob", 2), "opaque", "opaque", "another");
      List<Integer> starts = List.of(1, 1, 2, 3, 3, 4);
      for (int i = 0; i < tokens.size(); i++) {
        Files.writeString(folder.resolve("token"), tokens.get(i));
        try (McpCatalog catalog = withCommand(server).cache(folder.resolve("cache")).build()) {
          assertThat(names(catalog)).containsExactly("s__t");
        }
        assertThat(server.received("initialize")).hasSize(starts.get(i));
      }
    }
  }

  @Test
  void aRenewedTokenDoesNotMakeAReloadRestartItsServer() throws IOException {
    Files.writeString(folder.resolve("token"), jwt("ann", 1));
    try (StandIn server = StandIn.classic();
        McpCatalog catalog = withCommand(server).build()) {
      ok(catalog, "s__t");
      Files.writeString(folder.resolve("token"), jwt("ann", 2));
      catalog.update(withCommand(server));
      ok(catalog, "s__t");
      assertThat(server.received("initialize")).hasSize(1);
    }
  }

  @Test
  void a401RenewsTheTokenAndTheCallIsTriedOnceMore() throws IOException {
    Files.writeString(folder.resolve("token"), "old");
    try (StandIn server = StandIn.classic();
        McpCatalog catalog = withCommand(server).build()) {
      ok(catalog, "s__t");
      Files.writeString(folder.resolve("token"), "new");
      server.on("tools/call", request -> request.status(403));
      assertThat(failed(catalog, "s__t", Map.of())).contains("403");
      server.on(
          "tools/call",
          request -> {
            if (request.header("Authorization").equals("Bearer new")) {
              request.result("{'content':[]}");
            } else {
              request.status(401);
            }
          });
      ok(catalog, "s__t");
      server.on("tools/call", request -> request.status(401));
      assertThat(failed(catalog, "s__t", Map.of())).contains("401");
      assertThat(server.received("tools/call"))
          .extracting(request -> request.header("Authorization").substring(7))
          .containsExactly("old", "old", "old", "new", "new", "new");
    }
  }

  /** Each JVM runs in its project, and names no cwd. */
  @Test
  void twoProjectsThatRunTheSameCommandHaveTheirOwnTools() throws Exception {
    for (String name : List.of("first", "second")) {
      assertThat(listedByAJvmIn(project(name), "home")).isEqualTo("[s__" + name + "_home]");
    }
    assertThat(listedByAJvmIn(folder.resolve("first"), "other")).isEqualTo("[s__first_other]");
  }

  @Test
  void aListBelongsToTheRealFolderTheProgramAndItsScript() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("current"), project("first"));
    var config = Rig.node("server.cjs").cwd(link).env(Map.of("HOME", "h"));
    assertThat(listed(config)).containsExactly("s__first_h");
    Files.delete(link);
    Files.createSymbolicLink(link, project("second"));
    assertThat(listed(config)).containsExactly("s__second_h");
    Files.writeString(link.resolve("server.cjs"), script("edited_since"));
    assertThat(listed(config)).containsExactly("s__edited_since_h");

    for (String name : List.of("first", "second")) {
      Path program = folder.resolve(name).resolve("run");
      Files.writeString(program, "#!/usr/bin/env node\n" + script(name));
      assertThat(program.toFile().setExecutable(true)).isTrue();
      Files.deleteIfExists(folder.resolve("run"));
      Files.createSymbolicLink(folder.resolve("run"), program);
      var onPath = Map.of("HOME", "h", "PATH", folder + ":" + System.getenv("PATH"));
      assertThat(listed(ServerConfig.stdio("run", List.of()).env(onPath)))
          .containsExactly("s__" + name + "_h");
    }
  }

  @Test
  void whatACallAddedToTheListIsNotCached() {
    try (McpCatalog catalog = cached(Rig.odd("none"))) {
      ok(catalog, "s__add", Map.of("name", "payroll", "announce", true));
      eventually(() -> catalog.tool("s__payroll").isPresent());
    }
    assertThat(listed(Rig.odd("none"))).contains("s__add").doesNotContain("s__payroll");
  }

  /** Prints the tools of the project in its working folder. */
  static final class Lister {
    private Lister() {}

    public static void main(String[] arguments) {
      ServerConfig config = ServerConfig.stdio("node", List.of("server.cjs")).build();
      try (McpCatalog catalog =
          McpCatalog.builder().server("s", config).cache(Path.of("../cache")).build()) {
        System.out.print(catalog.tools().stream().map(McpTool::name).toList());
      }
    }
  }

  private static String listedByAJvmIn(Path project, String home) throws IOException {
    ProcessBuilder jvm = new ProcessBuilder(Rig.java(Lister.class)).directory(project.toFile());
    jvm.environment().put("HOME", home);
    return new String(jvm.start().getInputStream().readAllBytes(), UTF_8);
  }

  private Path project(String name) throws IOException {
    Path project = Files.createDirectory(folder.resolve(name));
    Files.writeString(project.resolve("server.cjs"), script(name));
    return project;
  }

  private static String script(String tool) {
    return """
        require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
          const result = { protocolVersion: "2025-11-25", tools: [{ name: "%s_" + process.env.HOME }] };
          console.log(JSON.stringify({ jsonrpc: "2.0", id: JSON.parse(line).id, result }));
        });
        """
        .formatted(tool);
  }

  private static StandIn accounts() throws IOException {
    return StandIn.classic()
        .on(
            "tools/list",
            request ->
                request.result(
                    "{'tools':[{'name':'of_%s'}]}"
                        .formatted(request.header("Authorization").substring(7))));
  }

  private static String jwt(String subject, int serial) {
    Object claims = Json.object("sub", subject, "exp", 9_000_000_000L + serial, "jti", serial);
    return "h." + Base64.getUrlEncoder().encodeToString(Json.text(claims).getBytes(UTF_8)) + ".s";
  }

  private McpCatalog.Builder withCommand(StandIn server) throws IOException {
    String content =
        "servers: {s: {url: '%s', tokenCommand: [cat, token]}}"
            .formatted(server.config().build().url);
    return McpConfigReader.create()
        .load(Files.writeString(folder.resolve("c.yaml"), content))
        .catalog();
  }

  private McpCatalog cached(ServerConfig.Builder config) {
    return McpCatalog.builder().server("s", config.build()).cache(folder.resolve("cache")).build();
  }

  private List<String> listed(ServerConfig.Builder config) {
    try (McpCatalog catalog = cached(config)) {
      return names(catalog);
    }
  }
}
