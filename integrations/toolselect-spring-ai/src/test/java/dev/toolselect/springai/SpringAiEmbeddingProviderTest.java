package dev.toolselect.springai;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.testfixtures.EmbeddingProviderContract;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.openai.OpenAiEmbeddingModel;
import org.springframework.ai.openai.OpenAiEmbeddingOptions;

/** Spring AI's OpenAI embedding model, against a loopback service that answers last text first. */
class SpringAiEmbeddingProviderTest extends EmbeddingProviderContract {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final EmbeddingProvider VECTORS = StubProviders.deterministic();

  private final List<List<String>> batches = new CopyOnWriteArrayList<>();
  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
    server.createContext("/", this::serve);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Override
  protected EmbeddingProvider createProvider() {
    return SpringAiEmbeddingProvider.of(openAi("/v1"), "words");
  }

  @Override
  protected Optional<EmbeddingProvider> createFailingProvider() {
    return Optional.of(SpringAiEmbeddingProvider.of(openAi("/refusing"), "words"));
  }

  /** Not over HTTP: a read from a socket ends by the model's own timeout, not by an interrupt. */
  @Override
  protected Optional<EmbeddingProvider> createBlockingProvider() {
    EmbeddingProvider slow = StubProviders.slow(VECTORS, Duration.ofMinutes(5));
    return Optional.of(answering(texts -> List.of(new Embedding(slow.embed(texts.get(0)), 0))));
  }

  @Test
  void theIdIsTheUsersAndCostsNoCall() {
    assertThat(createProvider().modelId()).isEqualTo("spring-ai/words");
    assertThat(batches).isEmpty();
  }

  @Test
  void aQueryAndItsPartsAreOneCallWhichAlsoGivesTheDimensions() {
    EmbeddingProvider provider = createProvider();

    assertThat(provider.embedQueries(List.of(List.of("refund it ", "and email me"))).get(0))
        .hasSize(3);
    assertThat(provider.dimensions()).isEqualTo(VECTORS.dimensions());
    assertThat(batches)
        .containsExactly(List.of("refund it and email me", "refund it", "and email me"));
  }

  @Test
  void textsAreBatchedAndCut() {
    EmbeddingProvider provider =
        SpringAiEmbeddingProvider.of(openAi("/v1"), "words").withMaxBatchSize(2);
    String start = "s".repeat(2_700);

    provider.embedAll(List.of("a", "b", "   " + start + "end"));

    assertThat(batches).containsExactly(List.of("a", "b"), List.of(start));
  }

  @Test
  void unnumberedResultsGoByPosition() {
    EmbeddingProvider provider =
        answering(
            texts -> texts.stream().map(text -> new Embedding(VECTORS.embed(text), null)).toList());

    assertThat(provider.embedAll(List.of("refund", "email")))
        .containsExactly(VECTORS.embed("refund"), VECTORS.embed("email"));
  }

  @Test
  void failuresNameTheirCause() {
    assertThatThrownBy(() -> answering(texts -> List.of()).embed("refund"))
        .hasMessageContaining("spring-ai/words gave 0 vectors for 1 texts");
    assertThatThrownBy(() -> createFailingProvider().orElseThrow().embed("refund"))
        .hasMessageContaining("spring-ai/words threw com.openai.errors.BadRequestException");
  }

  @Test
  void badSettingsAreRefused() {
    EmbeddingModel model = openAi("/v1");

    assertThatThrownBy(() -> SpringAiEmbeddingProvider.of(model, " "))
        .hasMessageStartingWith("name must not be blank");
    assertThatThrownBy(() -> SpringAiEmbeddingProvider.of(model, "words").withMaxBatchSize(0))
        .hasMessage("maxBatchSize must be 1 or more, but is 0");
  }

  private EmbeddingModel openAi(String path) {
    return OpenAiEmbeddingModel.builder()
        .options(
            OpenAiEmbeddingOptions.builder()
                .baseUrl("http://127.0.0.1:" + server.getAddress().getPort() + path)
                .apiKey("test")
                .model("words")
                .build())
        .build();
  }

  private static EmbeddingProvider answering(Function<List<String>, List<Embedding>> answer) {
    return SpringAiEmbeddingProvider.of(
        new EmbeddingModel() {
          @Override
          public EmbeddingResponse call(EmbeddingRequest request) {
            return new EmbeddingResponse(answer.apply(request.getInstructions()));
          }

          @Override
          public float[] embed(Document document) {
            return embed(document.getText());
          }
        },
        "words");
  }

  private void serve(HttpExchange exchange) throws IOException {
    List<String> texts = new ArrayList<>();
    JSON.readTree(exchange.getRequestBody()).path("input").forEach(t -> texts.add(t.asText()));
    batches.add(texts);
    if (!exchange.getRequestURI().getPath().equals("/v1/embeddings")
        || texts.size() > 2_048
        || texts.stream().anyMatch(text -> text.isEmpty() || text.getBytes(UTF_8).length > 8_192)) {
      send(exchange, 400, Map.of("error", Map.of("message", "cannot embed " + texts)));
      return;
    }
    List<Object> data = new ArrayList<>();
    for (int i = texts.size() - 1; i >= 0; i--) {
      data.add(Map.of("object", "embedding", "index", i, "embedding", VECTORS.embed(texts.get(i))));
    }
    Map<String, Integer> usage = Map.of("prompt_tokens", 1, "total_tokens", 1);
    send(exchange, 200, Map.of("object", "list", "model", "words", "data", data, "usage", usage));
  }

  private static void send(HttpExchange exchange, int status, Object body) throws IOException {
    try (exchange) {
      byte[] bytes = JSON.writeValueAsBytes(body);
      exchange.getResponseHeaders().set("Content-Type", "application/json");
      exchange.sendResponseHeaders(status, bytes.length);
      exchange.getResponseBody().write(bytes);
    }
  }
}
