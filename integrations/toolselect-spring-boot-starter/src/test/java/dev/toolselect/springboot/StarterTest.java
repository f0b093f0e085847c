package dev.toolselect.springboot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Indexing;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.springai.ToolSelectionAdvisor;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import dev.toolselect.testservers.PgvectorServer;
import dev.toolselect.testservers.ScriptedClaude;
import dev.toolselect.testservers.ScriptedModel;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.ds.PGSimpleDataSource;
import org.springframework.ai.anthropic.AnthropicChatModel;
import org.springframework.ai.anthropic.AnthropicChatOptions;
import org.springframework.ai.anthropic.http.okhttp.AnthropicHttpClientBuilderCustomizer;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.tool.function.FunctionToolCallback;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

class StarterTest {
  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  @TempDir private Path folder;

  @BeforeAll
  static void dropTheBuildsOwnProperty() {
    System.clearProperty("toolselect.soak");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "max-tool=3|toolselect.max-tool is not a property|max-tools",
        "openai.api-kye=sk-secret|toolselect.openai.api-kye|api-key",
        "max-tools=0|toolselect.max-tools|1",
        "store=redis|toolselect.store|redis",
        "store=file|toolselect.file.path|must be set",
        "store=pgvector|toolselect.store|DataSource",
        "provider=embedding-model|toolselect.embedding-model.id|must be set",
        "examples=absent.json|toolselect.examples|absent.json",
        "provider=embedding-model embedding-model.id=a|toolselect.embedding-model.bean|EmbeddingModel",
        "advisor.fixed-list=true advisor.tool-limit=1|toolselect.advisor.*|toolLimit",
        "enabled=ture|toolselect.enabled|true or false",
        "local.folder=absent|toolselect.local.folder|absent"
      })
  void aWrongPropertyStopsTheStart(String property, String name, String hint) {
    assertThatThrownBy(() -> start(List.of(), property.split(" ")))
        .hasStackTraceContaining(name)
        .hasStackTraceContaining(hint)
        .satisfies(e -> assertThat(Throwables.getStackTrace(e)).doesNotContain("sk-secret"));
  }

  @Test
  void appliesPropertiesAndClosesTheLocalModel() {
    EmbeddingProvider provider;
    List<ToolDefinition> tools = TicketingCatalog.tools();
    try (var beans =
        start(
            List.of(),
            "topK=1",
            "max-tools=3",
            "pin[0]=" + tools.get(0).name(),
            "expand-category.a=b,c",
            "deadline=1m")) {
      provider = beans.getBean(EmbeddingProvider.class);
      assertThat(beans.getBean(ToolSelector.class).select("I want my money back", tools))
          .contains(tools.get(0))
          .hasSizeBetween(2, 3);
    }
    assertThatThrownBy(() -> provider.embed("text")).isInstanceOf(IllegalStateException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "pgvector"})
  void aRestartEmbedsNothing(String store) throws InterruptedException {
    if (store.equals("pgvector")) {
      // Without a server this skips the test. Inside a bean's factory it would fail it.
      PgvectorServer.sharedUrl();
    }
    List<Class<?>> parts =
        store.equals("file") ? List.of(Shop.class) : List.of(Shop.class, Database.class);
    for (int embedded : List.of(3, 0)) {
      try (var beans =
          start(
              parts,
              "store=" + store,
              "file.path=" + folder.resolve("index"),
              "pgvector.schema=s" + Integer.toHexString(folder.hashCode()))) {
        assertThat(warmed(beans))
            .containsEntry("state", "ready")
            .containsEntry("indexed", 3)
            .containsEntry("embeddedAtStart", embedded);
      }
    }
  }

  @Test
  @SuppressWarnings("removal") // The starter also serves Spring AI 1.1.
  void onePropertyHasClaudesClientAppendInPlaceOfTheAdvisor() {
    try (ScriptedClaude claude = ScriptedClaude.start();
        var beans = start(List.of(Shop.class), "top-k=1", "advisor.append=true")) {
      claude.thenCall("refundOrder", "{}").thenSay("Done.");
      var options =
          AnthropicChatOptions.builder()
              .baseUrl(claude.baseUrl())
              .apiKey("test")
              .model("claude-opus-5-5")
              .build();
      ChatClient.Builder builder =
          ChatClient.builder(
              AnthropicChatModel.builder()
                  .options(options)
                  .httpClientBuilderCustomizer(
                      beans.getBean(AnthropicHttpClientBuilderCustomizer.class))
                  .build());
      beans
          .getBean(org.springframework.ai.chat.client.ChatClientCustomizer.class)
          .customize(builder);

      String answer =
          builder
              .build()
              .prompt("refund my order")
              .tools(
                  beans.getBean(Shop.class),
                  beans.getBean(ToolCallback.class),
                  beans.getBean(ToolCallbackProvider.class))
              .call()
              .content();

      assertThat(answer).isEqualTo("Done.");
      assertThat(claude.toolsSent())
          .allSatisfy(tools -> assertThat(tools).hasSize(3).doesNotContain("call_tool"));
      assertThat(claude.betas()).allMatch(beta -> beta.contains("mid-conversation-tool-changes"));
    }
  }

  @Test
  void selectsOnceWithTheWarmedVectorsEvenIfTheApplicationAddsAnAdvisor()
      throws InterruptedException {
    // Manual indexing sends every tool that warming did not embed as the advisor describes it.
    try (var beans = start(List.of(Shop.class), "top-k=1", "indexing=manual")) {
      warmed(beans);
      model.thenSay("One.").thenSay("Two.").thenSay("Three.");
      client(beans).build().prompt("refund my order").call().content();
      client(beans)
          .defaultAdvisors(beans.getBean(ToolSelectionAdvisor.class))
          .build()
          .prompt("refund my order")
          .call()
          .content();
      client(beans)
          .defaultAdvisors(ToolSelectionAdvisor.of(ToolSelectors.builder().topK(1).build()))
          .build()
          .prompt("refund my order")
          .stream()
          .content()
          .blockLast();
      assertThat(model.toolsSent())
          .hasSize(3)
          .containsOnly(List.of("search_tools", "call_tool", "refundOrder"));
      assertThat(beans.getBean(MeterRegistry.class).get("toolselect.selections").timer().count())
          .isEqualTo(2);
    }
  }

  @Test
  void aFailingProviderLeavesTheApplicationUp() throws InterruptedException {
    try (var beans =
        start(
            List.of(Shop.class),
            "provider=openai",
            "openai.api-key=sk-secret",
            "openai.max-retries=0",
            "openai.base-url=" + model.baseUrl())) {
      assertThat(warmed(beans))
          .containsEntry("state", "degraded")
          .containsEntry("reason", "PROVIDER_FAILED");
      assertThat(beans.getBean("toolselectHealthIndicator")).isNotNull();
      assertThat(beans.getBean(ToolSelectProperties.class).toString()).doesNotContain("sk-secret");
    }
  }

  @Test
  void strictRefusesAnUnknownPin() {
    try (var beans = start(List.of(), "strict=true", "pin=absent_tool")) {
      assertThatThrownBy(
              () -> beans.getBean(ToolSelector.class).select("refund", TicketingCatalog.tools()))
          .hasMessageContaining("absent_tool");
    }
  }

  @Test
  void theApplicationsSelectorWins() {
    try (var beans = start(List.of(OwnSelector.class))) {
      assertThat(beans.getBeanNamesForType(ToolSelector.class)).containsExactly("own");
      assertThat(beans.getBeanNamesForType(EmbeddingProvider.class)).isEmpty();
      assertThat(beans.getBeanNamesForType(ToolSelectionAdvisor.class)).hasSize(1);
    }
  }

  @Test
  void warmsTheApplicationsSelectorAsItsAdvisorDescribesTheTools() throws InterruptedException {
    try (var beans = start(List.of(Shop.class, OwnSelector.class, OwnAdvisor.class))) {
      assertThat(warmed(beans)).containsEntry("state", "ready").containsEntry("indexed", 3);
      assertThat(beans.containsBean("toolselectHealthIndicator")).isTrue();
      model.thenSay("Done.");
      client(beans).build().prompt("refund my order").call().content();
      assertThat(model.toolsSent())
          .containsExactly(List.of("search_tools", "call_tool", "refundOrder"));
    }
  }

  @Test
  void knowsNoStateOfSeveralSelectors() throws InterruptedException {
    try (var beans = start(List.of(Shop.class, OwnSelector.class, SecondSelector.class))) {
      assertThat(warmed(beans)).containsExactly(Map.entry("state", "unknown"));
      assertThat(beans.getBeanNamesForType(ToolSelectionAdvisor.class)).isEmpty();
    }
  }

  @Test
  void embedsWithTheApplicationsModel() throws InterruptedException {
    try (var beans =
        start(
            List.of(Shop.class, OwnModel.class),
            "provider=embedding-model",
            "embedding-model.id=mine")) {
      assertThat(warmed(beans))
          .containsEntry("model", "spring-ai/mine")
          .containsEntry("indexed", 3);
    }
  }

  @Test
  void embedsWithTheSdkWhereItIsPresent() throws IOException, InterruptedException {
    HttpServer service =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    List<String> keys = new CopyOnWriteArrayList<>();
    service.createContext(
        "/v1/embeddings",
        exchange -> {
          keys.add(exchange.getRequestHeaders().getFirst("Authorization"));
          exchange.getResponseHeaders().add("Content-Type", "application/json");
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write("{\"data\": [{\"embedding\": [1, 2]}]}".getBytes(UTF_8));
          exchange.close();
        });
    service.start();
    try (var beans =
        start(
            List.of(Shop.class),
            "provider=openai",
            "openai.api-key=key",
            "openai.model=small",
            "openai.max-batch-size=1",
            "openai.base-url=http://127.0.0.1:" + service.getAddress().getPort() + "/v1")) {
      assertThat(warmed(beans)).containsEntry("model", "openai/small").containsEntry("indexed", 3);
      assertThat(keys).containsOnly("Bearer key");
    } finally {
      service.stop(0);
    }
  }

  @Test
  void springAisConnectionRefusesTheSdksSettings() {
    try (var beans = start(List.of(), "openai.base-url=" + model.baseUrl())) {
      var openai = beans.getBean(ToolSelectProperties.class).openai();
      assertThatThrownBy(() -> SpringAiOpenAi.provider(new OwnModel(), openai))
          .hasMessageContainingAll("toolselect.openai.base-url", "toolselect-openai");
    }
  }

  @Test
  void startsWithoutSpringAiMicrometerCoreActuatorOrTheSdk() throws Exception {
    String path =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(
                entry ->
                    !Path.of(entry)
                        .getFileName()
                        .toString()
                        .matches(
                            "(spring-ai|spring-boot-(actuator|health)|micrometer-core|openai|reactor)-.*"))
            .filter(entry -> !entry.contains("toolselect-openai"))
            .collect(joining(File.pathSeparator));
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                path,
                PlainApplication.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, MINUTES)).as("ended").isTrue();
      assertThat(Files.readString(output))
          .containsPattern("Selected: .*refund")
          .contains("Refused: toolselect.provider is openai, which needs")
          .contains("Refused: toolselect.provider is embedding-model, which needs Spring AI");
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void hasMetadataForIdes() throws IOException {
    assertThat(
            Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")))
        .contains(
            "toolselect.max-tools", "Most tools in a selection.", "toolselect.openai.api-key");
  }

  @SuppressWarnings("removal")
  private ChatClient.Builder client(ConfigurableApplicationContext beans) {
    var options =
        OpenAiChatOptions.builder().baseUrl(model.baseUrl()).apiKey("test").model("any").build();
    ChatClient.Builder builder =
        ChatClient.builder(OpenAiChatModel.builder().options(options).build());
    beans.getBean(org.springframework.ai.chat.client.ChatClientCustomizer.class).customize(builder);
    return builder.defaultTools(
        beans.getBean(Shop.class),
        beans.getBean(ToolCallback.class),
        beans.getBean(ToolCallbackProvider.class));
  }

  private static Map<String, Object> warmed(ConfigurableApplicationContext beans)
      throws InterruptedException {
    IndexEndpoint endpoint = beans.getBean(IndexEndpoint.class);
    for (int i = 0; i < 3000 && "warming".equals(endpoint.index().get("state")); i++) {
      Thread.sleep(20);
    }
    return endpoint.index();
  }

  private static ConfigurableApplicationContext start(List<Class<?>> parts, String... properties) {
    return new SpringApplicationBuilder(parts.toArray(Class<?>[]::new))
        .sources(Application.class)
        .properties("spring.main.banner-mode=off", "spring.main.web-application-type=none")
        .run(
            Stream.of(properties)
                .map(property -> "--toolselect." + property)
                .toArray(String[]::new));
  }

  @ImportAutoConfiguration(ToolSelectAutoConfiguration.class)
  static class Application {}

  static class OwnSelector {
    @Bean
    ToolSelector own() {
      return ToolSelectors.builder()
          .embeddingProvider(StubProviders.deterministic())
          .indexing(Indexing.MANUAL)
          .topK(1)
          .build();
    }
  }

  static class SecondSelector {
    @Bean
    ToolSelector second() {
      return ToolSelectors.builder().build();
    }
  }

  static class OwnAdvisor {
    @Bean
    ToolSelectionAdvisor advisor(ToolSelector selector) {
      return ToolSelectionAdvisor.builder(selector)
          .describe(
              (tool, definition) ->
                  definition.description(tool.getToolDefinition().description() + " today"))
          .build();
    }
  }

  static class OwnModel implements EmbeddingModel {
    @Override
    public EmbeddingResponse call(EmbeddingRequest request) {
      return new EmbeddingResponse(
          request.getInstructions().stream()
              .map(text -> new Embedding(StubProviders.deterministic().embed(text), 0))
              .toList());
    }

    @Override
    public float[] embed(Document document) {
      return embed(String.valueOf(document.getText()));
    }
  }

  static class Database {
    @Bean
    DataSource dataSource() {
      PGSimpleDataSource source = new PGSimpleDataSource();
      source.setUrl(PgvectorServer.sharedUrl());
      return source;
    }
  }

  static class Shop {
    @Tool(description = "Refund an order")
    String refundOrder() {
      return "Refunded";
    }

    @Bean
    MeterRegistry registry() {
      return new SimpleMeterRegistry();
    }

    @Bean
    ToolCallback parking() {
      return FunctionToolCallback.builder("findParking", () -> "None")
          .description("Find a car park")
          .build();
    }

    @Bean
    ToolCallbackProvider shows() {
      return ToolCallbackProvider.from(
          FunctionToolCallback.builder("bookSeat", () -> "None")
              .description("Book a seat at a concert")
              .build());
    }
  }
}
