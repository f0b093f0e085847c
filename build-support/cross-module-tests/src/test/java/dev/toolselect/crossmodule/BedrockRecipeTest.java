package dev.toolselect.crossmodule;

import static java.util.function.UnaryOperator.identity;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.core.client.config.ClientOverrideConfiguration;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.bedrockruntime.BedrockRuntimeBaseClientBuilder;
import software.amazon.awssdk.services.bedrockruntime.BedrockRuntimeClient;
import software.amazon.awssdk.services.bedrockruntime.model.ContentBlock;
import software.amazon.awssdk.services.bedrockruntime.model.ConversationRole;
import software.amazon.awssdk.services.bedrockruntime.model.Message;
import software.amazon.awssdk.services.bedrockruntime.model.ToolConfiguration;
import software.amazon.awssdk.services.bedrockruntime.model.ToolResultContentBlock;
import software.amazon.awssdk.services.bedrockruntime.model.ToolUseBlock;

class BedrockRecipeTest {
  private static final String MODEL = "anthropic.claude-opus-5-5";
  private static final String QUESTION = "Look up the details of order 12345 for Zoë";
  private static final AwsBasicCredentials KEYS = AwsBasicCredentials.create("test", "test");

  private static Recipe recipe;

  @AutoClose private final ProviderServer server = new ProviderServer();

  BedrockRecipeTest() throws IOException {}

  @BeforeAll
  static void compile(@TempDir Path folder) throws Exception {
    recipe = new Recipe(folder, "ToolConfiguration", "List.of(toolConfig, answer)", identity());
  }

  @Test
  @SuppressWarnings("unchecked") // The recipe makes these two.
  void theListStaysAndASearchReachesTheRest() throws Exception {
    List<?> made =
        (List<?>)
            recipe.make(
                ToolSelectors.builder().topK(3).build(),
                TicketingCatalog.tools(),
                QUESTION,
                (name, arguments) -> name + " ran");
    var answer = (Function<ToolUseBlock, String>) made.get(1);
    List<Message> messages = new ArrayList<>(List.of(user(ContentBlock.fromText(QUESTION))));
    List<String> results = new ArrayList<>();

    try (var client = local(BedrockRuntimeClient.builder()).build()) {
      for (String call :
          List.of(
              "'name':'search_tools','input':{'query':'list contests'}",
              "'name':'call_tool','input':{'name':'list_contests','arguments':'{}'}")) {
        server.reply(
            "{'output':{'message':{'role':'assistant','content':[{'toolUse':{'toolUseId':'c',"
                + call
                + "}}]}}}");
        Message said =
            client
                .converse(
                    request ->
                        request
                            .modelId(MODEL)
                            .toolConfig((ToolConfiguration) made.get(0))
                            .messages(messages))
                .output()
                .message();
        String result = answer.apply(said.content().get(0).toolUse());
        results.add(result);
        messages.addAll(
            List.of(
                said,
                user(
                    ContentBlock.fromToolResult(
                        block ->
                            block
                                .toolUseId("c")
                                .content(ToolResultContentBlock.fromText(result))))));
      }
    }

    assertThat(server.received)
        .extracting(request -> request.body().get("toolConfig"))
        .hasSize(2)
        .containsOnly(server.received.get(0).body().get("toolConfig"));
    assertThat(server.received.get(0).body().at("/toolConfig/tools")).hasSizeLessThan(10);
    assertThat(server.received.get(0).body().at("/toolConfig/tools/1/toolSpec/inputSchema/json"))
        .isEqualTo(new ObjectMapper().readTree(MetaTools.STEADY.get(1).inputSchema()));
    assertThat(results.get(0)).contains("list_contests");
    assertThat(results.get(1)).isEqualTo("list_contests ran");
  }

  /** Sets all that the SDK would otherwise look for on the machine or at a metadata address. */
  private <B extends BedrockRuntimeBaseClientBuilder<B, ?>> B local(B builder) {
    return builder
        .endpointOverride(URI.create(server.url()))
        .region(Region.US_EAST_1)
        .defaultsMode(DefaultsMode.STANDARD)
        .credentialsProvider(StaticCredentialsProvider.create(KEYS))
        .overrideConfiguration(
            ClientOverrideConfiguration.builder()
                .defaultProfileFile(ProfileFile.aggregator().build())
                .build());
  }

  private static Message user(ContentBlock block) {
    return Message.builder().role(ConversationRole.USER).content(block).build();
  }
}
