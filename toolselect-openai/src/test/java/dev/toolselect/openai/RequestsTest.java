package dev.toolselect.openai;

import static dev.toolselect.openai.LoopbackService.KEY;
import static dev.toolselect.openai.LoopbackService.vectorOf;
import static dev.toolselect.openai.LoopbackService.vectors;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.openai.azure.AzureUrlPathMode;
import com.openai.azure.credential.AzureApiKeyCredential;
import com.openai.client.OpenAIClient;
import dev.toolselect.openai.LoopbackService.Request;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What goes to a working service, and what is made of its answers. */
class RequestsTest {
  @RegisterExtension final LoopbackService service = new LoopbackService();

  @Test
  void defaultsComeFromTheEnvironment() {
    System.setProperty("openai.apiKey", KEY);
    try (var provider = OpenAiEmbeddingProvider.fromEnvironment()) {
      assertThat(provider.dimensions()).isEqualTo(1_536);
      assertThat(service.requests).isEmpty();
      System.gc(); // The SDK closes a client that is no longer reachable.
      assertThat(provider.embed("refund")).isEqualTo(vectorOf("refund", 1_536));
    }
    Request request = service.requests.get(0);
    assertThat(request.uri()).isEqualTo("/v1/embeddings");
    assertThat(request.body().path("model").asText()).isEqualTo("text-embedding-3-small");
    assertThat(request.body().path("encoding_format").asText()).isEqualTo("base64");
    assertThat(request.body().has("dimensions")).isFalse();
    assertThat(request.headers().keySet()).noneMatch(name -> name.startsWith("X-stainless"));
  }

  @Test
  void missingKeyNamesTheVariable() {
    assertThatIllegalStateException()
        .isThrownBy(OpenAiEmbeddingProvider::fromEnvironment)
        .withMessageContaining("OPENAI_API_KEY");
  }

  @Test
  void dimensionsAreSentWhenSet() {
    var provider = service.provider(b -> b.dimensions(256));
    assertThat(provider.dimensions()).isEqualTo(256);
    assertThat(provider.embed("refund")).isEqualTo(vectorOf("refund", 256));
  }

  @Test
  void anotherModelsDimensionsAreLearnedOnce() {
    var provider = service.provider(b -> b.model("nomic-embed-text"));
    assertThat(provider.dimensions()).isEqualTo(24);
    assertThat(provider.dimensions()).isEqualTo(24);
    assertThat(service.requests).hasSize(1);
  }

  @Test
  void aQueryAndItsPartsGoInOneRequest() {
    float[] whole = vectorOf("refund it\nand mail me", 1_536);
    assertThat(
            service
                .provider()
                .embedQueries(List.of(List.of("refund it", "\n", "and mail me")))
                .get(0))
        .containsExactly(
            whole, vectorOf("refund it", 1_536), whole, vectorOf("and mail me", 1_536));
    assertThat(service.requests).hasSize(1);
  }

  @Test
  void aLongPartIsCutAsAQueryIs() {
    var provider = service.provider(b -> b.maxInputTokens(16));
    String part = "start " + "pasted ".repeat(99) + "end. ";
    assertThat(provider.embedQueries(List.of(List.of(part, "Mail me"))).get(0))
        .startsWith(provider.embedQuery(part + "Mail me"), provider.embedQuery(part));
  }

  @Test
  void floatsCanBeRequested() {
    assertThat(service.provider(b -> b.requestFloats(true)).embed("refund"))
        .isEqualTo(vectorOf("refund", 1_536));
    assertThat(service.requests.get(0).body().path("encoding_format").asText()).isEqualTo("float");
  }

  @Test
  void numbersAreReadWhenBase64WasRequested() {
    service.replyWith(LoopbackService.text(200, "{\"data\":[{\"embedding\":[1,-0.5,2e-3]}]}"));
    assertThat(service.provider(b -> b.model("local")).embed("a")).containsExactly(1, -.5f, .002f);
  }

  @Test
  void orderIsByIndexElseByPosition() {
    var provider = service.provider();
    List<Consumer<List<ObjectNode>>> habits =
        List.of(
            data -> Collections.rotate(data, 1),
            data -> data.forEach(item -> item.remove("index")),
            data -> data.forEach(item -> item.putNull("index")),
            data -> data.get(0).remove("index"));
    for (var habit : habits) {
      service.replyWith(vectors(habit));
      assertThat(provider.embedAll(List.of("a", "b", "c")))
          .containsExactly(vectorOf("a", 1_536), vectorOf("b", 1_536), vectorOf("c", 1_536));
    }
  }

  @Test
  void batchesByCount() {
    List<String> texts = IntStream.range(0, 2_049).mapToObj(i -> "tool " + i).toList();
    assertThat(service.provider(b -> b.dimensions(8)).embedAll(texts)).hasSize(2_049);
    assertThat(service.requests).extracting(r -> r.inputs().size()).containsExactly(2_048, 1);
  }

  @Test
  void batchesByTokens() {
    String dense = "1,".repeat(4_000);
    assertThat(LoopbackService.CL100K.countTokens(dense) * 40).isGreaterThan(300_000);
    assertThat(service.provider().embedAll(Collections.nCopies(40, dense))).hasSize(40);
    assertThat(service.requests).extracting(r -> r.inputs().size()).containsExactly(37, 3);
  }

  @Test
  void keepsToSmallerLimitsSuchAsMistrals() {
    service.maxInputs = 512;
    service.maxRequestTokens = 16_384;
    List<String> texts =
        IntStream.range(0, 700).mapToObj(i -> i + " refund".repeat(i < 690 ? 1 : 9_000)).toList();
    assertThatIllegalStateException()
        .isThrownBy(() -> service.provider(b -> b.model("mistral-embed")).embedAll(texts))
        .withMessageContainingAll("HTTP 400", "maxBatchSize");

    var provider =
        service.provider(b -> b.model("mistral-embed").maxBatchSize(512).maxBatchTokens(16_384));

    assertThat(provider.embedAll(texts))
        .hasSize(700)
        .element(600)
        .isEqualTo(vectorOf("600 refund", 24));
  }

  @Test
  void documentsKeepTheirStartAndQueriesBothEnds() {
    String text = "first " + "filler ".repeat(20_000) + "last";
    var provider = service.provider();
    provider.embed(text);
    provider.embedQuery(text);
    assertThat(service.requests.get(0).inputs().get(0)).startsWith("first").doesNotContain("last");
    assertThat(service.requests.get(1).inputs().get(0)).startsWith("first").endsWith("last");
  }

  @Test
  void azureGetsTheDeploymentInThePathAndItsKeyHeader() {
    OpenAIClient azure =
        service.client(
            c ->
                c.baseUrl(service.address())
                    .credential(AzureApiKeyCredential.create(KEY))
                    .azureUrlPathMode(AzureUrlPathMode.LEGACY));
    assertThat(service.provider(b -> b.client(azure).model("tools")).embed("a")).hasSize(24);
    Request request = service.requests.get(0);
    assertThat(request.uri()).startsWith("/openai/deployments/tools/embeddings?api-version=");
    assertThat(request.headers().getFirst("api-key")).isEqualTo(KEY);
  }

  @Test
  void blankTextAndNoTextSendNothing() {
    var provider = service.provider();
    assertThat(provider.embedAll(List.of())).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> provider.embedAll(List.of("a", " \n")))
        .withMessageContainingAll("blank", "index 1");
    assertThat(service.requests).isEmpty();
  }

  @Test
  void closingLeavesTheApplicationsClientOpen() {
    OpenAIClient client = service.client(defaults -> {});
    var first = service.provider(b -> b.client(client));
    first.close();
    first.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> first.embed("a"))
        .withMessageContaining("closed");
    assertThat(service.provider(b -> b.client(client)).embed("a")).hasSize(1_536);
  }
}
