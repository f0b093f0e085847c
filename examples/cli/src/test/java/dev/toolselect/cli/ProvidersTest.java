package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ProvidersTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  private record Request(String authorization, String model, int texts) {}

  @TempDir Path folder;
  private final List<Request> requests = new CopyOnWriteArrayList<>();
  private OnnxEmbeddingProvider model;
  private HttpServer server;

  @BeforeEach
  void serveTheBundledModel() throws IOException {
    model = OnnxEmbeddingProvider.bundled();
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/v1/embeddings", this::answer);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
    model.close();
  }

  private void answer(HttpExchange exchange) throws IOException {
    JsonNode body = JSON.readTree(exchange.getRequestBody());
    String key = exchange.getRequestHeaders().getFirst("Authorization");
    requests.add(new Request(key, body.get("model").asText(), body.get("input").size()));
    ObjectNode answer = JSON.createObjectNode();
    for (JsonNode text : body.get("input")) {
      answer.withArray("data").addObject().putPOJO("embedding", model.embed(text.asText()));
    }
    byte[] bytes = JSON.writeValueAsBytes(answer);
    exchange.getResponseHeaders().add("Content-Type", "application/json");
    exchange.sendResponseHeaders(key.contains("wrong") ? 401 : 200, bytes.length);
    exchange.getResponseBody().write(bytes);
    exchange.close();
  }

  private Run selectRemotely(Map<String, String> environment) throws Exception {
    return Run.script(
        folder,
        environment,
        "toolselect select --tools \"$TOOLS\" --json --top-k 1 'will it rain?' --provider openai"
            + " --model mini --batch-size 4 --base-url http://localhost:"
            + server.getAddress().getPort()
            + "/v1");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aCompatibleServiceNeedsNoKey() throws Exception {
    assertThat(selectRemotely(Map.of()).tools()).containsExactly("get_weather");
    assertThat(requests).extracting(Request::model).containsOnly("mini");
    assertThat(requests).extracting(Request::texts).contains(4).allMatch(texts -> texts <= 4);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aRefusedKeyGivesWarningsAndAllTools() throws Exception {
    Run run = selectRemotely(Map.of("OPENAI_API_KEY", "sk-wrong"));

    assertThat(requests).extracting(Request::authorization).containsOnly("Bearer sk-wrong");
    assertThat(run.tools()).hasSize(6);
    assertThat(run.json().get("fallback").asText()).isEqualTo("PROVIDER_FAILED");
    assertThat(run.err()).contains("HTTP 401").doesNotContain("sk-wrong");
    assertThat(run.err().lines().filter(line -> !line.startsWith("Indexing tools")))
        .as("our warning and the library's")
        .hasSize(2)
        .allMatch(line -> line.startsWith("warning: "));
  }

  @Test
  void aFoldersOwnPromptsApplyToTheChosenFile() throws IOException {
    copyBundled("all-minilm-l6-v2-q.onnx", "model_quantized.onnx");
    copyBundled("all-minilm-l6-v2-q-tokenizer.json", "tokenizer.json");
    Files.writeString(folder.resolve("model.onnx"), "not this one");
    double plain = folderScore("--pooling=mean");
    double prefixed = folderScore("--query-prefix=q: ");
    assertThat(folderScore("--max-input-tokens=8")).isNotEqualTo(plain);
    Files.writeString(
        folder.resolve("config_sentence_transformers.json"), "{\"prompts\": {\"query\": \"q: \"}}");
    assertThat(folderScore("--pooling=mean")).isEqualTo(prefixed).isNotEqualTo(plain);
    assertThat(folderScore("--pooling=last_token")).isNotEqualTo(prefixed);
  }

  private double folderScore(String setting) throws IOException {
    return Run.select(
            "--provider=folder",
            "--model=" + folder,
            "--model-file=model_quantized.onnx",
            "--ranker=semantic",
            setting,
            "--json",
            SelectCommandTest.RAIN)
        .json()
        .at("/details/0/score")
        .asDouble();
  }

  @Test
  void eachSettingOfAFoldersModelChangesTheScores() throws IOException {
    copyBundled("all-minilm-l6-v2-q.onnx", "model.onnx");
    copyBundled("all-minilm-l6-v2-q-tokenizer.json", "tokenizer.json");
    Set<Double> scores = new HashSet<>();
    for (String setting :
        List.of("--pooling=mean", "--pooling=cls", "--query-prefix=q: ", "--document-prefix=q: ")) {
      JsonNode line =
          Run.select(
                  "--provider=folder",
                  "--model=" + folder,
                  "--ranker=semantic",
                  setting,
                  "--json",
                  SelectCommandTest.RAIN)
              .json();
      assertThat(Run.tools(line)).startsWith("get_weather");
      scores.add(line.at("/details/0/score").asDouble());
    }
    assertThat(scores).hasSize(4);
  }

  private void copyBundled(String resource, String name) throws IOException {
    try (InputStream input = OnnxEmbeddingProvider.class.getResourceAsStream(resource)) {
      Files.copy(input, folder.resolve(name));
    }
  }
}
