package dev.toolselect.openai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.openai.core.JsonValue;
import com.openai.core.ObjectMappers;
import com.openai.models.FunctionDefinition;
import com.openai.models.chat.completions.ChatCompletionContentPart;
import com.openai.models.chat.completions.ChatCompletionContentPartImage;
import com.openai.models.chat.completions.ChatCompletionContentPartText;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionTool;
import com.openai.models.chat.completions.ChatCompletionToolChoiceOption;
import com.openai.models.responses.EasyInputMessage;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.ResponseInputItem;
import com.openai.models.responses.Tool;
import com.sun.management.ThreadMXBean;
import dev.toolselect.api.Message;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.FirstCall;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.testfixtures.StubProviders;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@SuppressWarnings("unchecked") // The SDK's raw values are a raw type in Java.
class FilterTest {
  private final ToolSelector selector = Shop.bestOne().build();

  @Test
  void withNoToolLeftTheFieldsThatNeedToolsGo() {
    ChatCompletionCreateParams params =
        chat("hello")
            .toolChoice(ChatCompletionToolChoiceOption.Auto.AUTO)
            .putAdditionalBodyProperty("parallel_tool_calls", JsonValue.from(false))
            .build();

    assertThat(Shop.tree(OpenAiTools.filter(selector, params)._body()).fieldNames())
        .toIterable()
        .containsExactlyInAnyOrder("model", "messages");
  }

  @Test
  void yesGetsTheToolThatTheModelOffered() {
    var params =
        chat("hello").addAssistantMessage("Shall I check for rain?").addUserMessage("yes").build();

    assertThat(names(OpenAiTools.filter(selector, params)._body())).containsExactly("weather");
  }

  @Test
  void anEmptyListIsLeftOut() {
    assertThat(OpenAiTools.filter(selector, chat("rain").tools(List.of()).build()).tools())
        .isEmpty();
  }

  @Test
  void aRequiredCallKeepsTools() {
    var params = chat("hello").toolChoice(ChatCompletionToolChoiceOption.Auto.REQUIRED).build();

    assertThat(OpenAiTools.filter(selector, params)).isSameAs(params);
  }

  @Test
  void readsAChoiceInAnAdditionalProperty() throws Exception {
    JsonValue choice = raw("{'type':'function','function':{'name':'hotel'}}");
    var params = chat("rain").putAdditionalBodyProperty("tool_choice", choice).build();

    assertThat(names(OpenAiTools.filter(selector, params)._body()))
        .containsExactly("weather", "hotel");
  }

  @Test
  void filtersRawToolsOfEitherShape() throws Exception {
    String kept = "{'type':'function','function':{'name':'rain','x':[1,null]}},{'type':'future'}";
    String others = "{'type':'function','name':'hotel','description':null}";
    var params =
        chat("hello")
            .messages(raw("[{'role':'user','content':[{'type':'text','text':'rain'}]}]"))
            .tools(raw("[" + others + "," + kept + "]"))
            .build();

    assertThat(OpenAiTools.filter(selector, params)._tools()).isEqualTo(raw("[" + kept + "]"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          tools    | 7
          tools    | [{'type':'function','function':{'name':' '}}]
          messages | {'role':'user'}
          messages | ['rain']
          messages | [{'role':'user','content':7}]
          extra    | [{'type':'web_search'}]
          """)
  void anUnreadableRequestComesBackAsItIs(String field, String json) throws Exception {
    ChatCompletionCreateParams.Builder params = chat("rain");
    switch (field) {
      case "tools" -> params.tools(raw(json));
      case "messages" -> params.messages(raw(json));

      default -> params.putAdditionalBodyProperty("tools", raw(json));
    }
    ChatCompletionCreateParams odd = params.build();

    assertThat(OpenAiTools.filter(selector, odd)).isSameAs(odd);
  }

  @Test
  void aSelectorThatIsSetToThrowDoes() {
    ToolSelector strict =
        Shop.bestOne()
            .embeddingProvider(StubProviders.failing())
            .onFailure(OnFailure.THROW)
            .build();

    assertThatThrownBy(() -> OpenAiTools.filter(strict, chat("rain").build()))
        .isInstanceOf(SelectionException.class);
  }

  @Test
  void onlyChatHasALimitAndAllItsToolsCount() throws Exception {
    var chat =
        chat("")
            .tools(OpenAiTools.forChat(Shop.after(300)))
            .addTool(
                ObjectMappers.jsonMapper()
                    .convertValue(
                        raw("{'type':'custom','custom':{'name':'c'}}"), ChatCompletionTool.class))
            .build();
    var responses = responses("").tools(OpenAiTools.forResponses(Shop.after(300))).build();

    assertThat(names(OpenAiTools.filter(selector, chat)._body())).hasSize(128);
    assertThat(OpenAiTools.filter(selector, responses)).isSameAs(responses);
  }

  @Test
  void withoutItsHistoryAStoredConversationKeepsAll() {
    ResponseCreateParams params =
        responses("I meant the one with a garage")
            .previousResponseId("resp_1")
            .tools(OpenAiTools.forResponses(Shop.after(200)))
            .build();

    assertThat(OpenAiTools.filter(selector, params)).isSameAs(params);
  }

  @Test
  void aCompactionMayHideACall() throws Exception {
    String input = "[{'type':'compaction'},{'role':'user','content':'rain'}]";
    ResponseCreateParams params = responses("").input(raw(input)).build();

    assertThat(OpenAiTools.filter(selector, params)).isSameAs(params);
  }

  @Test
  void toolsInTheInputKeepTheirChoice() throws Exception {
    String input =
        "[{'type':'additional_tools','role':'developer','tools':[{'type':'function','name':'a'}]},"
            + "{'role':'user','content':'hello'}]";
    ResponseCreateParams params = responses("").input(raw(input)).toolChoice(raw("'none'")).build();

    assertThat(OpenAiTools.filter(selector, params)).isSameAs(params);
  }

  @Test
  void programmaticCallingKeepsAToolToCall() throws Exception {
    JsonValue tools =
        raw(
            "[{'type':'programmatic_tool_calling'},{'type':'function','name':'weather'},"
                + "{'type':'function','name':'stock','allowed_callers':['programmatic']}]");
    ResponseCreateParams direct = responses("weather").tools(tools).build();
    ResponseCreateParams program = responses("stock").tools(tools).build();

    assertThat(OpenAiTools.filter(selector, direct)).isSameAs(direct);
    assertThat(names(OpenAiTools.filter(selector, program)._body())).containsExactly("stock");
  }

  @Test
  void customToolsAndANamespacesMembersAreSelectedAndBannedLikeAnyOther() throws Exception {
    String crm = "{'type':'namespace','name':'crm','description':'Customers','tools':[%s]}";
    String rain = "{'type':'function','name':'rain'}";
    String all =
        "[{'type':'custom','name':'rain_reset'},%s]"
            .formatted(crm.formatted(rain + ",{'type':'function','name':'hotel'}"));
    List<Tool> typed = List.of(ObjectMappers.jsonMapper().convertValue(raw(all), Tool[].class));
    ToolSelector banning = Shop.bestOne().exclude("*reset").build();

    for (var params :
        List.of(responses("rain reset").tools(typed), responses("rain reset").tools(raw(all)))) {
      assertThat(Shop.tree(OpenAiTools.filter(banning, params.build())._body()).path("tools"))
          .isEqualTo(Shop.tree(raw("[" + crm.formatted(rain) + "]")));
    }
  }

  @Test
  void theSelectorHearsOfTheModelsCalls() throws Exception {
    List<FirstCall> heard = new ArrayList<>();
    ToolSelector listening = Shop.bestOne().callListener(heard::add).build();
    String called =
        "[{'role':'user','content':'rain'},{'type':'function_call','name':'hotel'},{'type':'function_call_output','output':'ok'}]";

    OpenAiTools.filter(listening, responses("rain").build());
    OpenAiTools.filter(listening, responses("").input(raw(called)).build());

    assertThat(heard).containsExactly(new FirstCall("", "hotel", false, true, true));
  }

  @Test
  void aReferenceMayStandForACall() throws Exception {
    String input = "[{'id':'fc_1'},{'role':'user','content':'rain'}]";
    ResponseCreateParams params = responses("").input(raw(input)).build();

    assertThat(OpenAiTools.filter(selector, params)).isSameAs(params);
  }

  @Test
  void keepsAToolThatASearchResultRefersTo() throws Exception {
    String input =
        "[{'role':'user','content':'rain'},"
            + "{'type':'tool_search_output','tools':[{'type':'function','name':'hotel'}]}]";

    assertThat(names(OpenAiTools.filter(selector, responses("").input(raw(input)).build())._body()))
        .containsExactly("weather", "hotel");
  }

  @Test
  void doesNotCopyAnInlineImage() {
    String image = "data:image/png;base64," + "A".repeat(25 << 20);
    var url = ChatCompletionContentPartImage.ImageUrl.builder().url(image).build();
    ChatCompletionCreateParams params =
        chat("hello")
            .addUserMessageOfArrayOfContentParts(
                List.of(
                    ChatCompletionContentPart.ofImageUrl(
                        ChatCompletionContentPartImage.builder().imageUrl(url).build()),
                    ChatCompletionContentPart.ofText(
                        ChatCompletionContentPartText.builder().text("is that rain").build())))
            .build();
    assertThat(names(OpenAiTools.filter(selector, params)._body())).containsExactly("weather");

    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    ChatCompletionCreateParams filtered = OpenAiTools.filter(selector, params);

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isBetween(1L, 1L << 20);
    assertThat(filtered.messages().get(1)).isSameAs(params.messages().get(1));
  }

  @Test
  void theSelectorGetsTheRunInOrderWithEachToolsOwnName() throws Exception {
    List<Message> seen = new ArrayList<>();
    ToolSelector recording =
        new ToolSelector() {
          @Override
          public <T extends ToolDefinition> Selection<T> select(
              SelectionRequest request, Collection<T> tools) {
            seen.addAll(request.messages());
            return selector.select(request, tools);
          }
        };
    String call = "{'type':'function_call','name':'" + ToolNames.legal("desk.ticket") + "'}";
    String input =
        "[{'role':'assistant','content':'plan'},%s,{'type':'function_call_output','output':'done'}]";
    ResponseCreateParams params =
        responses("")
            .instructions("rules")
            .previousResponseId("stored")
            .input(raw(input.formatted(call)))
            .tools(OpenAiTools.forResponses(List.of(Shop.tool("desk.ticket", "Complain."))))
            .build();
    EasyInputMessage goal =
        EasyInputMessage.builder().role(EasyInputMessage.Role.USER).content("goal").build();

    OpenAiTools.filter(recording, params, List.of(ResponseInputItem.ofEasyInputMessage(goal)));

    assertThat(seen)
        .map(message -> message.kind() + " " + message.text())
        .containsExactly(
            "SYSTEM rules", "USER goal", "ASSISTANT plan", "CALL desk.ticket", "RESULT done");
  }

  @Test
  void readsAFunctionOnceHoweverItIsWrapped() {
    List<ToolDefinition> seen = new ArrayList<>();
    ToolSelector recording =
        new ToolSelector() {
          @Override
          public <T extends ToolDefinition> Selection<T> select(
              SelectionRequest request, Collection<T> tools) {
            seen.addAll(tools);
            return selector.select(request, tools);
          }
        };
    FunctionDefinition function = FunctionDefinition.builder().name("rain").build();
    for (int i = 0; i < 2; i++) {
      OpenAiTools.filter(
          recording, chat("rain").tools(List.of()).addFunctionTool(function).build());
    }

    assertThat(seen).hasSize(2);
    assertThat(seen.get(1)).isSameAs(seen.get(0));
  }

  private static List<String> names(Object body) {
    return Shop.tree(body).path("tools").findValuesAsText("name");
  }

  private static JsonValue raw(String json) throws Exception {
    JsonNode tree = new ObjectMapper().readTree(json.replace('\'', '"'));
    return JsonValue.fromJsonNode(tree);
  }

  private static ChatCompletionCreateParams.Builder chat(String message) {
    return ChatCompletionCreateParams.builder()
        .model("m")
        .addUserMessage(message)
        .tools(OpenAiTools.forChat(Shop.TOOLS));
  }

  private static ResponseCreateParams.Builder responses(String message) {
    return ResponseCreateParams.builder()
        .model("m")
        .input(message)
        .tools(OpenAiTools.forResponses(Shop.TOOLS));
  }
}
