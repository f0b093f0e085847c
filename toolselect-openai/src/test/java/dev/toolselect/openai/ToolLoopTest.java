package dev.toolselect.openai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.openai.client.OpenAIClient;
import com.openai.errors.BadRequestException;
import com.openai.helpers.ChatCompletionAccumulator;
import com.openai.helpers.ResponseAccumulator;
import com.openai.models.chat.completions.ChatCompletion;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionMessage;
import com.openai.models.chat.completions.ChatCompletionToolMessageParam;
import com.openai.models.responses.EasyInputMessage;
import com.openai.models.responses.Response;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.ResponseInputItem;
import com.openai.models.responses.ResponseOutputItem;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real SDK against the scripted model, with more tools than the service takes. */
class ToolLoopTest {
  private static final String TICKET = ToolNames.legal("desk.ticket");
  private static final List<String> QUESTIONS =
      List.of("complain", "yes", "weather forecast: will it rain");
  private static final List<ToolDefinition> TOOLS =
      Stream.concat(
              Shop.after(150).stream(),
              Stream.of(
                  ToolDefinition.builder("desk.ticket")
                      .description("Complain.")
                      .prerequisites(List.of("hotel"))
                      .build()))
          .toList();

  private final ScriptedModel model = ScriptedModel.start();
  private final OpenAIClient client = Shop.client(model);
  private final ToolSelector selector = Shop.bestOne().build();
  private final List<String> ran = new ArrayList<>();

  public record Verdict(String word) {}

  @AfterEach
  void stop() {
    client.close();
    model.close();
  }

  @ParameterizedTest(name = "streamed: {0}")
  @ValueSource(booleans = {false, true})
  void chatCompletions(boolean streamed) {
    script();
    ChatCompletionCreateParams.Builder chat = chat().parallelToolCalls(false);
    for (String question : QUESTIONS) {
      chat.addUserMessage(question);
      ChatCompletionMessage reply;
      do {
        reply =
            send(OpenAiTools.filter(selector, chat.build()), streamed).choices().get(0).message();
        chat.addMessage(reply);
        for (var call : reply.toolCalls().orElse(List.of())) {
          chat.addMessage(
              ChatCompletionToolMessageParam.builder()
                  .toolCallId(call.asFunction().id())
                  .content(run(call.asFunction().function().name()))
                  .build());
        }
      } while (!reply.toolCalls().orElse(List.of()).isEmpty());
    }
    assertTheLoop();
  }

  @ParameterizedTest(name = "streamed: {0}")
  @ValueSource(booleans = {false, true})
  void responses(boolean streamed) {
    script();
    List<ResponseInputItem> items = new ArrayList<>();
    for (String question : QUESTIONS) {
      items.add(user(question));
      ResponseOutputItem reply;
      do {
        ResponseCreateParams params = responses().inputOfResponse(items).build();
        reply = send(OpenAiTools.filter(selector, params), streamed).output().get(0);
        items.add(asInput(reply));
        if (reply.isFunctionCall()) {
          items.add(result(reply));
        }
      } while (reply.isFunctionCall());
    }
    assertTheLoop();
  }

  @Test
  void responsesThatTheServiceStores() {
    script();
    ResponseCreateParams.Builder request = responses();
    List<ResponseInputItem> earlier = new ArrayList<>();
    for (String question : QUESTIONS) {
      ResponseInputItem next = user(question);
      while (next != null) {
        request.inputOfResponse(List.of(next));
        Response response = send(OpenAiTools.filter(selector, request.build(), earlier), false);
        ResponseOutputItem reply = response.output().get(0);
        request.previousResponseId(response.id());
        earlier.addAll(List.of(next, asInput(reply)));
        next = reply.isFunctionCall() ? result(reply) : null;
      }
    }
    assertTheLoop();
    assertThat(model.bodies()).allSatisfy(body -> assertThat(body.path("input")).hasSize(1));
  }

  @Test
  void aGreetingStaysWithinTheLimit() {
    model.thenSay("hello");
    ChatCompletionCreateParams params = chat().addUserMessage("hello").build();

    assertThatThrownBy(() -> send(params, false)).isInstanceOf(BadRequestException.class);
    send(OpenAiTools.filter(ToolSelectors.builder().build(), params), false);

    assertThat(model.toolsSent()).extracting(List::size).containsExactly(155, 128);
  }

  @Test
  void structuredOutputsKeepTheirTypeAndFormat() {
    model.thenSay("{\"word\":\"wet\"}").thenSay("{\"word\":\"dry\"}");
    var chat =
        chat()
            .addUserMessage("rain")
            .putAdditionalHeader("X-Trace", "1")
            .putAdditionalQueryParam("tenant", "2")
            .responseFormat(Verdict.class)
            .build();
    var filtered = OpenAiTools.filter(selector, chat);
    var response =
        OpenAiTools.filter(selector, responses().input("rain").text(Verdict.class).build());

    assertThat(filtered.rawParams()).isEqualTo(OpenAiTools.filter(selector, chat.rawParams()));
    assertThat(client.chat().completions().create(filtered).choices().get(0).message().content())
        .contains(new Verdict("wet"));
    var message = client.responses().create(response).output().get(0).asMessage();
    assertThat(message.content().get(0).asOutputText()).isEqualTo(new Verdict("dry"));
    assertThat(model.toolsSent()).containsExactly(List.of("weather"), List.of("weather"));
  }

  private void script() {
    model.thenCall("hotel", "{}").thenSay("Shall I file it?");
    model.thenCall(TICKET, "{}").thenSay("Filed.");
    model.thenCall("weather", "{}").thenSay("No.");
  }

  private void assertTheLoop() {
    List<String> complaint = List.of("hotel", TICKET);
    List<String> withWeather = List.of("weather", "hotel", TICKET);
    assertThat(model.toolsSent().get(0)).isEqualTo(complaint);
    assertThat(model.toolsSent())
        .map(sent -> sent.stream().filter(name -> !name.equals("refund")).toList())
        .containsExactly(complaint, complaint, complaint, complaint, withWeather, withWeather);
    assertThat(ran).containsExactly("hotel", "desk.ticket", "weather");
  }

  /** The result speaks of another tool, which may join the user's own but not displace them. */
  private String run(String calledName) {
    ran.add(OpenAiTools.find(TOOLS, calledName).orElseThrow().name());
    return "refund money";
  }

  private ChatCompletion send(ChatCompletionCreateParams params, boolean streamed) {
    if (!streamed) {
      return client.chat().completions().create(params).validate();
    }
    ChatCompletionAccumulator whole = ChatCompletionAccumulator.create();
    try (var chunks = client.chat().completions().createStreaming(params)) {
      chunks.stream().forEach(whole::accumulate);
    }
    return whole.chatCompletion();
  }

  private Response send(ResponseCreateParams params, boolean streamed) {
    if (!streamed) {
      return client.responses().create(params);
    }
    ResponseAccumulator whole = ResponseAccumulator.create();
    try (var events = client.responses().createStreaming(params)) {
      events.stream().forEach(whole::accumulate);
    }
    return whole.response();
  }

  private ResponseInputItem result(ResponseOutputItem call) {
    return ResponseInputItem.ofFunctionCallOutput(
        ResponseInputItem.FunctionCallOutput.builder()
            .callId(call.asFunctionCall().callId())
            .output(run(call.asFunctionCall().name()))
            .build());
  }

  private static ResponseInputItem asInput(ResponseOutputItem item) {
    return item.isFunctionCall()
        ? ResponseInputItem.ofFunctionCall(item.asFunctionCall())
        : ResponseInputItem.ofResponseOutputMessage(item.asMessage());
  }

  private static ResponseInputItem user(String text) {
    return ResponseInputItem.ofEasyInputMessage(
        EasyInputMessage.builder().role(EasyInputMessage.Role.USER).content(text).build());
  }

  private static ChatCompletionCreateParams.Builder chat() {
    return ChatCompletionCreateParams.builder().model("m").tools(OpenAiTools.forChat(TOOLS));
  }

  private static ResponseCreateParams.Builder responses() {
    return ResponseCreateParams.builder().model("m").tools(OpenAiTools.forResponses(TOOLS));
  }
}
