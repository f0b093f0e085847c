package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Two gateways in a row, each in its own JVM, so that both transports are used both ways. */
@Tag("soak")
@Timeout(120)
class LargeResourceTest {
  private static final int SIZE = 50 << 20;

  @Test
  void fiftyMegabytesPassInAHeapOf512() throws Exception {
    Process inner = start("");
    try {
      Process outer = start(inner.inputReader(UTF_8).readLine());
      try (OutputStream input = outer.getOutputStream()) {
        String uri = "toolselect://desk/toolselect://desk/memo://size/" + SIZE;
        input.write((Wire.request(1, "resources/read", Map.of("uri", uri)) + "\n").getBytes(UTF_8));
        input.flush();
        assertThat(outer.inputReader(UTF_8).readLine().length()).isBetween(SIZE, SIZE + 200);
      }
      assertThat(outer.waitFor()).isZero();
    } finally {
      inner.getOutputStream().close();
    }
    assertThat(inner.waitFor()).isZero();
  }

  private static Process start(String url) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classes = System.getProperty("java.class.path");
    ProcessBuilder command =
        new ProcessBuilder(
            java, "-Xmx512m", "-cp", classes, Child.class.getName(), url, Desk.script());
    return command.redirectError(ProcessBuilder.Redirect.DISCARD).start();
  }

  /** Serves the script on HTTP, or a URL on stdio, until its input ends. */
  static final class Child {
    private Child() {}

    public static void main(String[] arguments) throws IOException {
      boolean inner = arguments[0].isEmpty();
      try (McpCatalog catalog =
          Desk.catalog(
              inner
                  ? ServerConfig.stdio("node", List.of(arguments[1]))
                  : ServerConfig.http(URI.create(arguments[0])))) {
        McpGateway gateway = Desk.gateway(catalog).build();
        if (!inner) {
          gateway.serveStdio(System.in, System.out);
          return;
        }
        try (HttpEndpoint endpoint = gateway.serveHttp(HttpOptions.builder().build())) {
          System.out.println(endpoint.uri());
          System.in.transferTo(OutputStream.nullOutputStream());
        }
      }
    }
  }
}
