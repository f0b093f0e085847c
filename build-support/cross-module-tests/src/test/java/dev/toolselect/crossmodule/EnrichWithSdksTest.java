package dev.toolselect.crossmodule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.anthropic.client.okhttp.AnthropicOkHttpClient;
import com.anthropic.models.messages.MessageCreateParams;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.genai.Client;
import com.google.genai.types.HttpOptions;
import com.google.genai.types.HttpRetryOptions;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.sun.net.httpserver.HttpServer;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.enrich.Enricher;
import dev.toolselect.core.enrich.EnrichmentReport;
import dev.toolselect.core.enrich.LanguageModel;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.langchain4j.LangChain4jLanguageModel;
import dev.toolselect.openai.OpenAiLanguageModel;
import dev.toolselect.springai.SpringAiLanguageModel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.bedrockruntime.BedrockRuntimeClient;

/** What an enricher makes of the answers and errors that real SDKs get from a loopback server. */
class EnrichWithSdksTest {
  enum Sdk {
    OPENAI,
    LANGCHAIN4J,
    SPRING_AI,
    ANTHROPIC,
    GOOGLE,
    BEDROCK
  }

  @TempDir Path folder;
  private final AtomicInteger requests = new AtomicInteger();
  private final List<AutoCloseable> opened = new ArrayList<>();

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aStatusThatNoRetryMendsEndsTheRun(Sdk sdk) throws Exception {
    for (int status : List.of(401, 403, 404)) {
      EnrichmentReport report = enrich(sdk, status, error(sdk, status, "", "No, sesame."));

      assertThat(report.toString()).doesNotContain("sesame");
      assertThat(report.stopped().orElse("")).startsWith("HTTP " + status);
      assertThat(requests).hasValue(1);
    }
  }

  /** The wording is Google's for a limit by the minute, which speaks of billing too. */
  @ParameterizedTest
  @EnumSource
  void aRateLimitIsWaitedOn(Sdk sdk) throws Exception {
    String message =
        "You exceeded your current quota, please check your plan and billing details. Please retry in 1ms.";

    EnrichmentReport report = enrich(sdk, 429, error(sdk, 429, "", message));

    assertThat(report.stopped().orElse("")).contains("did not lift in 10 tries");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          OPENAI      | 429 | project_spend_limit_exceeded      | No.
          OPENAI      | 429 | credit_balance_exhausted          | No.
          LANGCHAIN4J | 429 | organization_usage_limit_exceeded | No.
          SPRING_AI   | 429 | organization_spend_limit_exceeded | No.
          ANTHROPIC   | 429 | enforced_spend_limit_reached      | No.
          ANTHROPIC   | 400 | ''  | You have reached your specified workspace API usage limits.
          ANTHROPIC   | 400 | ''  | Your credit balance is too low to access the API.
          GOOGLE      | 429 | ''  | Your project has exceeded its monthly spending cap.
          GOOGLE      | 429 | ''  | Your prepayment credits are depleted.
          BEDROCK     | 429 | ''  | Too many tokens per day, please wait before trying again.
          """)
  void aSpendingCapEndsTheRun(Sdk sdk, int status, String code, String message) throws Exception {
    EnrichmentReport report = enrich(sdk, status, error(sdk, status, code, message));

    assertThat(report.stopped().orElse("")).contains("used up");
    assertThat(requests).hasValue(1);
  }

  @Test
  void contentThatIsAListGivesItsTextsWithoutTheThinking() throws Exception {
    String parts =
        """
        [{"type": "text", "text": "{\\"queries\\": [\\"What ti"},
         {"type": "thinking", "text": "draft", "thinking": [{"type": "text", "text": "draft"}]},
         {"type": "text", "text": "me is it?\\"]}"}]
        """;

    assertThat(enrich(Sdk.OPENAI, 200, completion(parts, "stop")).failures()).isEmpty();
    assertThat(ToolExamples.read(folder.resolve("e.json")).queries("clock"))
        .containsExactly("What time is it?");
  }

  /** A chat template may open the thinking itself, so that the answer shows no tag. */
  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "LANGCHAIN4J", "SPRING_AI"})
  void anAnswerThatRanOutOfTokensIsNotStored(Sdk sdk) throws Exception {
    String draft = TextNode.valueOf("Say {\"queries\": [\"draft\"]}. No, that").toString();

    EnrichmentReport report = enrich(sdk, 200, completion(draft, "length"));

    assertThat(report.failures()).containsEntry("clock", "the answer was cut off, after 3 tries");
    assertThat(folder).isEmptyDirectory();
  }

  private static String completion(String content, String finish) {
    return """
        {"id": "c", "object": "chat.completion", "created": 1, "model": "m", "choices": [
          {"index": 0, "finish_reason": "%s", "message": {"role": "assistant", "content": %s}}]}
        """
        .formatted(finish, content);
  }

  private static String error(Sdk sdk, int status, String code, String message) {
    String form =
        switch (sdk) {
          case ANTHROPIC ->
              "{'type':'error','error':{'type':'e','message':'%3$s','details':{'error_code':'%2$s'}}}";
          case GOOGLE -> "{'error':{'code':%1$s,'message':'%3$s','status':'E'}}";
          case BEDROCK -> "{'message':'%3$s'}";
          default -> "{'error':{'message':'%3$s','type':'e','param':null,'code':'%2$s'}}";
        };
    return String.format(form.replace('\'', '"'), status, code, message);
  }

  private EnrichmentReport enrich(Sdk sdk, int status, String body) throws Exception {
    return Enricher.builder()
        .build()
        .plan(List.of(ToolDefinition.builder("clock").build()), folder.resolve("e.json"))
        .run(model(sdk, serve(status, body.getBytes(UTF_8))));
  }

  private String serve(int status, byte[] body) throws IOException {
    requests.set(0);
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            requests.incrementAndGet();
            exchange.getRequestBody().readAllBytes();
            exchange.getResponseHeaders().add("Content-Type", "application/json");
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    server.start();
    opened.add(() -> server.stop(0));
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Each client's own retries are off, so that the requests are the enricher's. */
  private LanguageModel model(Sdk sdk, String url) {
    return switch (sdk) {
      case OPENAI -> {
        var client =
            OpenAIOkHttpClient.builder().baseUrl(url).apiKey("k").disableTelemetry(true).build();
        opened.add(client::close);
        yield OpenAiLanguageModel.of(client, "m");
      }
      case LANGCHAIN4J ->
          LangChain4jLanguageModel.of(
              dev.langchain4j.model.openai.OpenAiChatModel.builder()
                  .baseUrl(url)
                  .apiKey("k")
                  .modelName("m")
                  .maxRetries(0)
                  .build());
      case SPRING_AI -> {
        var options =
            OpenAiChatOptions.builder().baseUrl(url).apiKey("k").model("m").maxRetries(0).build();
        yield SpringAiLanguageModel.of(OpenAiChatModel.builder().options(options).build());
      }
      case ANTHROPIC -> {
        var client =
            AnthropicOkHttpClient.builder()
                .baseUrl(url)
                .apiKey("k")
                .proxy(Proxy.NO_PROXY)
                .maxRetries(0)
                .build();
        opened.add(client::close);
        yield prompt ->
            client
                .messages()
                .create(
                    MessageCreateParams.builder()
                        .model("m")
                        .maxTokens(9)
                        .addUserMessage(prompt)
                        .build())
                .toString();
      }
      case GOOGLE -> {
        var once = HttpRetryOptions.builder().attempts(1).build();
        Client client =
            Client.builder()
                .vertexAI(false)
                .apiKey("k")
                .httpOptions(HttpOptions.builder().baseUrl(url).retryOptions(once).build())
                .build();
        opened.add(client);
        yield prompt -> client.models.generateContent("m", prompt, null).text();
      }
      case BEDROCK -> {
        var client =
            BedrockRuntimeClient.builder()
                .endpointOverride(URI.create(url))
                .region(Region.US_EAST_1)
                .defaultsMode(DefaultsMode.STANDARD)
                .credentialsProvider(
                    StaticCredentialsProvider.create(AwsBasicCredentials.create("id", "k")))
                .overrideConfiguration(
                    all ->
                        all.defaultProfileFile(ProfileFile.aggregator().build())
                            .retryStrategy(AwsRetryStrategy.doNotRetry()))
                .build();
        opened.add(client);
        yield prompt -> client.converse(request -> request.modelId("m")).toString();
      }
    };
  }
}
