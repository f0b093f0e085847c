package dev.toolselect.crossmodule;

import static dev.toolselect.crossmodule.ProviderServer.items;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.function.UnaryOperator.identity;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.crossmodule.ProviderServer.Received;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.core.SdkBytes;
import software.amazon.awssdk.core.client.config.ClientOverrideConfiguration;
import software.amazon.awssdk.core.document.Document;
import software.amazon.awssdk.eventstream.HeaderValue;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.HttpSigner;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.bedrockruntime.BedrockRuntimeAsyncClient;
import software.amazon.awssdk.services.bedrockruntime.BedrockRuntimeBaseClientBuilder;
import software.amazon.awssdk.services.bedrockruntime.BedrockRuntimeClient;
import software.amazon.awssdk.services.bedrockruntime.model.ContentBlock;
import software.amazon.awssdk.services.bedrockruntime.model.ConversationRole;
import software.amazon.awssdk.services.bedrockruntime.model.ConverseRequest;
import software.amazon.awssdk.services.bedrockruntime.model.ConverseStreamResponseHandler;
import software.amazon.awssdk.services.bedrockruntime.model.Message;
import software.amazon.awssdk.services.bedrockruntime.model.Tool;
import software.amazon.awssdk.services.bedrockruntime.model.ToolConfiguration;
import software.amazon.awssdk.services.bedrockruntime.model.ToolResultContentBlock;

class BedrockRecipeTest {
  private static final String MODEL = "anthropic.claude-opus-5-5";
  private static final String QUESTION = "Look up the details of order 12345 for Zoë";
  private static final AwsBasicCredentials KEYS = AwsBasicCredentials.create("test", "test");
  private static final Document EMPTY = Document.fromMap(Map.of());
  private static final ToolConfiguration TOOLS =
      ToolConfiguration.builder()
          .tools(
              TicketingCatalog.tools().stream()
                  .map(
                      tool ->
                          Tool.fromToolSpec(
                              spec ->
                                  spec.name(tool.name())
                                      .description(tool.description())
                                      .inputSchema(
                                          schema ->
                                              schema.json(
                                                  Document.mapBuilder()
                                                      .putString("type", "object")
                                                      .build()))))
                  .toList())
          .build();

  private static Recipe recipe;

  @AutoClose private final ProviderServer server = new ProviderServer();

  BedrockRecipeTest() throws IOException {}

  @BeforeAll
  static void compile(@TempDir Path folder) throws Exception {
    recipe = new Recipe(folder, "ExecutionInterceptor", "overrides", identity());
  }

  @Test
  void aToolLoopKeepsItsPrefixAndIsSignedAsSent() throws Exception {
    try (var client = local(BedrockRuntimeClient.builder()).build()) {
      runLoop(
          (request, tool) -> {
            String block =
                tool.isEmpty()
                    ? "{'text':'Done.'}"
                    : "{'toolUse':{'toolUseId':'" + tool + "','name':'" + tool + "','input':{}}}";
            server.reply("{'output':{'message':{'role':'assistant','content':[" + block + "]}}}");
            return client.converse(request).output().message();
          });
    }
  }

  @Test
  void soIsAStreamedOne() throws Exception {
    // A client of its own speaks HTTP/1.1, which is all that the JDK's server knows.
    try (var http = NettyNioAsyncHttpClient.create();
        var client = local(BedrockRuntimeAsyncClient.builder()).httpClient(http).build()) {
      runLoop((request, tool) -> stream(client, request, tool));
    }
    assertThat(server.received)
        .allMatch(request -> request.uri().getPath().endsWith("/converse-stream"));
  }

  @Test
  void otherCallsPassUnchanged() throws Exception {
    String body = "{\"inputText\": \"Zoë\"}";
    server.reply("{}");
    server.reply("{'asyncInvokeSummaries':[]}");
    try (var client = local(BedrockRuntimeClient.builder()).build()) {
      client.invokeModel(call -> call.modelId("titan").body(SdkBytes.fromUtf8String(body)));
      client.listAsyncInvokes(call -> {});
    }

    assertThat(server.received).extracting(Received::text).containsExactly(body, "");
    assertSignedAsSent(server.received.get(0));
  }

  /** Sets all that the SDK would otherwise look for on the machine or at a metadata address. */
  private <B extends BedrockRuntimeBaseClientBuilder<B, ?>> B local(B builder) throws Exception {
    var overrides =
        (ClientOverrideConfiguration) recipe.make(ToolSelectors.builder().topK(3).build());
    return builder
        .endpointOverride(URI.create(server.url()))
        .region(Region.US_EAST_1)
        .defaultsMode(DefaultsMode.STANDARD)
        .credentialsProvider(StaticCredentialsProvider.create(KEYS))
        .overrideConfiguration(
            overrides.toBuilder().defaultProfileFile(ProfileFile.aggregator().build()).build());
  }

  /**
   * The function sends a request, which the server answers with a call of a tool, or text for "".
   */
  private void runLoop(BiFunction<ConverseRequest, String, Message> send) {
    List<Message> messages = new ArrayList<>();
    Document own =
        Document.mapBuilder().putList("anthropic_beta", betas -> betas.addString("own")).build();
    var request = ConverseRequest.builder().modelId(MODEL).toolConfig(TOOLS);
    List<String> questions = List.of(QUESTION, "Now draw the contest winners");
    List<String> needed = List.of("get_order_details", "draw_contest_winners");
    for (int turn = 0; turn < 2; turn++) {
      messages.add(user(ContentBlock.fromText(questions.get(turn))));
      Message call = send.apply(request.messages(messages).build(), needed.get(turn));
      String id = call.content().get(0).toolUse().toolUseId();
      messages.add(call);
      messages.add(
          user(
              ContentBlock.fromToolResult(
                  result -> result.toolUseId(id).content(ToolResultContentBlock.fromText("ok")))));
      messages.add(send.apply(request.messages(messages).build(), ""));
      request.additionalModelRequestFields(own);
    }

    server.assertEachExtendsTheLast("toolConfig", "messages");
    assertThat(inView(0)).contains(needed.get(0)).doesNotContain(needed.get(1)).hasSizeLessThan(10);
    assertThat(inView(2)).containsAll(needed).hasSizeLessThan(20);
    assertThat(betas(0)).containsExactly("mid-conversation-tool-changes-2026-07-01");
    assertThat(betas(3)).containsExactly("own", betas(0).get(0));
    assertThat(server.received)
        .hasSize(4)
        .allSatisfy(sent -> assertThat(sent.text()).contains(QUESTION))
        .allSatisfy(BedrockRecipeTest::assertSignedAsSent);
  }

  private Message stream(BedrockRuntimeAsyncClient client, ConverseRequest request, String tool) {
    ByteArrayOutputStream events = new ByteArrayOutputStream();
    if (tool.isEmpty()) {
      event("contentBlockDelta", "{'contentBlockIndex':0,'delta':{'text':'Done.'}}", events);
    } else {
      event(
          "contentBlockStart",
          "{'contentBlockIndex':0,'start':{'toolUse':{'toolUseId':'"
              + tool
              + "','name':'"
              + tool
              + "'}}}",
          events);
    }
    server.reply("application/vnd.amazon.eventstream", events.toByteArray());
    List<ContentBlock> blocks = new CopyOnWriteArrayList<>();
    var visitor =
        ConverseStreamResponseHandler.Visitor.builder()
            .onContentBlockDelta(event -> blocks.add(ContentBlock.fromText(event.delta().text())))
            .onContentBlockStart(
                event ->
                    blocks.add(
                        ContentBlock.fromToolUse(
                            use ->
                                use.toolUseId(event.start().toolUse().toolUseId())
                                    .name(event.start().toolUse().name())
                                    .input(EMPTY))))
            .build();
    client
        .converseStream(
            call ->
                call.modelId(MODEL)
                    .toolConfig(TOOLS)
                    .messages(request.messages())
                    .additionalModelRequestFields(request.additionalModelRequestFields()),
            ConverseStreamResponseHandler.builder().subscriber(visitor).build())
        .join();
    return Message.builder().role(ConversationRole.ASSISTANT).content(blocks).build();
  }

  private static void event(String type, String json, ByteArrayOutputStream events) {
    Map<String, HeaderValue> headers =
        Map.of(
            ":message-type",
            HeaderValue.fromString("event"),
            ":event-type",
            HeaderValue.fromString(type));
    new software.amazon.awssdk.eventstream.Message(headers, json.replace('\'', '"').getBytes(UTF_8))
        .encode(events);
  }

  private static Message user(ContentBlock block) {
    return Message.builder().role(ConversationRole.USER).content(block).build();
  }

  /** Signs what arrived, as the service does, and compares. */
  private static void assertSignedAsSent(Received sent) {
    assertThat(sent.headers().get("Content-Length"))
        .containsExactly(String.valueOf(sent.text().getBytes(UTF_8).length));
    assertThat(sent.headers().get("Content-Type")).containsExactly("application/json");
    String authorization = sent.headers().get("Authorization").get(0);
    var request = SdkHttpRequest.builder().method(SdkHttpMethod.POST).uri(sent.uri());
    for (String name : authorization.replaceAll(".*SignedHeaders=|,.*?$", "").split(";", -1)) {
      if (!name.equals("x-amz-content-sha256")) {
        request.putHeader(name, sent.headers().get(name));
      }
    }
    Instant time =
        DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmssX")
            .parse(sent.headers().get("X-Amz-Date").get(0), Instant::from);
    var signed =
        AwsV4HttpSigner.create()
            .sign(
                signing ->
                    signing
                        .identity(KEYS)
                        .request(request.build())
                        .payload(ContentStreamProvider.fromUtf8String(sent.text()))
                        .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "bedrock")
                        .putProperty(AwsV4HttpSigner.REGION_NAME, Region.US_EAST_1.id())
                        .putProperty(HttpSigner.SIGNING_CLOCK, Clock.fixed(time, ZoneOffset.UTC)));
    assertThat(signed.request().firstMatchingHeader("Authorization")).contains(authorization);
  }

  private List<String> betas(int request) {
    JsonNode body = server.received.get(request).body();
    return items(body.at("/additionalModelRequestFields/anthropic_beta")).stream()
        .map(JsonNode::asText)
        .toList();
  }

  private Set<String> inView(int request) {
    JsonNode body = server.received.get(request).body();
    Set<String> names = new HashSet<>();
    body.at("/toolConfig/tools").forEach(tool -> names.add(tool.at("/toolSpec/name").asText()));
    for (JsonNode message : body.get("messages")) {
      for (JsonNode block : message.get("content")) {
        names.remove(block.at("/toolRemoval/tool/name").asText());
        if (block.has("toolAddition")) {
          names.add(block.at("/toolAddition/tool/name").asText());
        }
      }
    }
    return names;
  }
}
