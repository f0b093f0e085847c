package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.enrich.Enricher;
import dev.toolselect.core.enrich.EnrichmentReport;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.testservers.WritingModel;
import dev.toolselect.testservers.WritingModel.Served;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;

class SpringAiLanguageModelTest {
  @TempDir Path folder;

  private EnrichmentReport enrich(WritingModel server) throws Exception {
    List<ToolDefinition> tools =
        List.of(ToolDefinition.builder("clock").description("Tells the {{time}} {now}.").build());
    var plan = Enricher.builder().build().plan(tools, folder.resolve("e.json"));
    var options =
        OpenAiChatOptions.builder()
            .baseUrl(server.baseUrl())
            .apiKey("sesame")
            .model("writer")
            .maxRetries(0)
            .build();
    return plan.run(SpringAiLanguageModel.of(OpenAiChatModel.builder().options(options).build()));
  }

  @Test
  void writesThroughARateLimit() throws Exception {
    try (WritingModel server =
        WritingModel.start(
            asked ->
                asked.attempt() <= 3
                    ? new Served(429, "slow down", Map.of("retry-after-ms", "5"))
                    : Served.queries(Map.of("en", List.of("Wie spät?"))))) {
      assertThat(enrich(server).written()).containsExactly("clock");
      assertThat(server.received()).hasSize(4);
    }
    assertThat(ToolExamples.read(folder.resolve("e.json")).queries("clock"))
        .containsExactly("Wie spät?");
  }

  @Test
  void theWaitThatTheServiceAsksForIsCarriedThrough() throws Exception {
    try (WritingModel server =
        WritingModel.start(asked -> new Served(429, "slow down", Map.of("Retry-After", "7200")))) {
      assertThat(enrich(server).stopped().orElseThrow()).contains("wait 120 minutes");
      assertThat(server.received()).hasSize(1);
    }
  }

  /** The keys are those with which Spring AI's Anthropic and Google models mark a thought. */
  @Test
  void thoughtsAreNoPartOfTheAnswer() throws Exception {
    List<Generation> parts =
        List.of(
            part("draft", Map.of("signature", "s")),
            part("draft", Map.of("isThought", true)),
            part("ans", Map.of("isThought", false)),
            part("wer", Map.of()));

    assertThat(SpringAiLanguageModel.of(prompt -> new ChatResponse(parts)).answer("?"))
        .isEqualTo("answer");
  }

  private static Generation part(String text, Map<String, Object> metadata) {
    return new Generation(AssistantMessage.builder().content(text).properties(metadata).build());
  }

  @Test
  void aRefusedKeyEndsTheRunAndIsNotQuoted() throws Exception {
    try (WritingModel server =
        WritingModel.start(asked -> new Served(401, "bad " + asked.authorization(), Map.of()))) {
      assertThat(enrich(server).toString()).contains("HTTP 401").doesNotContain("sesame");
    }
  }
}
