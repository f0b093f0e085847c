package dev.toolselect.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.net.Socket;
import java.net.URLEncoder;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class OperatorPageTest {
  private volatile List<ToolDefinition> tools =
      List.of(
          ToolDefinition.builder("refund").description("Refund an order").build(),
          ToolDefinition.builder("<b>x</b>")
              .description("<script>alert(1)</script> 100%s")
              .build());
  private OperatorPage page;
  private String host;

  @BeforeEach
  void start() throws IOException {
    page =
        OperatorPage.start(
            ToolSelectors.builder()
                .embeddingProvider(StubProviders.deterministic())
                .minSimilarity(-1)
                .build(),
            () -> {
              if (tools.isEmpty()) {
                throw new IOException("<tools.json> is gone");
              }
              return tools;
            },
            List.of(),
            0);
    host = page.address().getAuthority();
  }

  @AfterEach
  void stop() {
    page.close();
  }

  @Test
  void regeneratingTurnsStaleToolsIntoIndexedOnes() throws Exception {
    assertThat(get()).contains("<dd>0 tools", "<dd>2 new or changed", "<dd>never");
    assertThat(post("/regenerate", "")).startsWith("HTTP/1.1 303");
    while (!get().contains("Regenerated 2 vectors.")) {
      Thread.sleep(10);
    }
    assertThat(get()).contains("<dd>2 tools", "<dd>0 new or changed").doesNotContain("<dd>never");
  }

  @Test
  void aQueryShowsBarsAndAllTextStaysText() throws IOException {
    String html = post("/", "query=" + URLEncoder.encode("refund \"><i>é", UTF_8));
    assertThat(html)
        .containsSubsequence("<code>refund</code>", "<meter", "&lt;b&gt;x&lt;/b&gt;", "<meter")
        .contains("value=\"refund &quot;&gt;&lt;i&gt;é\"", "&lt;/script&gt; 100%s")
        .doesNotContain("<script", "<b>", "<i>");
  }

  @Test
  void aPostFromAnotherSiteOrUnderAnotherNameIsRefused() throws IOException {
    String post = "POST /regenerate";
    assertThat(send(post, host, "Origin: http://other.test\r\n", "")).startsWith("HTTP/1.1 403");
    assertThat(send(post, host, "", "")).startsWith("HTTP/1.1 403");
    assertThat(send(post, "other.test", "Origin: http://other.test\r\n", ""))
        .startsWith("HTTP/1.1 403");
    assertThat(send("GET /", "other.test", "", "")).startsWith("HTTP/1.1 403");
    assertThat(send("GET /regenerate", host, "", "")).startsWith("HTTP/1.1 404");
    assertThat(get()).contains("<output></output>");
  }

  @Test
  void badInputIsExplained() throws IOException {
    assertThat(post("/", "query=%zz")).startsWith("HTTP/1.1 400");
    assertThat(post("/", "query=" + "a".repeat(65_531))).startsWith("HTTP/1.1 413");
    tools = List.of();
    assertThat(get()).contains("&lt;tools.json&gt; is gone");
  }

  private String get() throws IOException {
    return send("GET /", host, "", "");
  }

  private String post(String path, String form) throws IOException {
    return send("POST " + path, host, "Origin: http://" + host + "\r\n", form);
  }

  /** The JDK's client does not let a test set the Host header. */
  private String send(String request, String name, String headers, String body) throws IOException {
    try (Socket socket = new Socket(page.address().getHost(), page.address().getPort())) {
      String text =
          "%s HTTP/1.1\r\nHost: %s\r\n%sConnection: close\r\nContent-Length: %s\r\n\r\n%s"
              .formatted(request, name, headers, body.length(), body);
      socket.getOutputStream().write(text.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
