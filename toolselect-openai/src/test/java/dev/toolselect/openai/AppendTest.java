package dev.toolselect.openai;

import static org.assertj.core.api.Assertions.assertThat;

import com.openai.core.JsonValue;
import com.openai.models.responses.EasyInputMessage;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.ResponseFunctionToolCall;
import com.openai.models.responses.ResponseInputItem;
import com.openai.models.responses.Tool;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.RequestFilter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class AppendTest {
  private static final String BINDING = "gpt-6.2";

  private final ToolSelector selector = Shop.bestOne().build();
  private final RequestFilter filter =
      RequestFilter.builder(selector).mode(RequestFilter.Mode.APPEND).build();

  private static ResponseCreateParams.Builder request(String model) {
    return ResponseCreateParams.builder()
        .model(model)
        .tools(OpenAiTools.forResponses(Shop.TOOLS))
        .input("refund");
  }

  private static ResponseInputItem user(String text) {
    return ResponseInputItem.ofEasyInputMessage(
        EasyInputMessage.builder().role(EasyInputMessage.Role.USER).content(text).build());
  }

  private static List<ResponseInputItem> items(ResponseCreateParams params) {
    return params.input().orElseThrow().asResponse();
  }

  private static List<String> names(List<Tool> tools) {
    return tools.stream().map(tool -> tool.asFunction().name()).toList();
  }

  private static List<String> names(ResponseCreateParams params) {
    return names(params.tools().orElseThrow());
  }

  @Test
  void theSdkReadsAdditionsAsItsOwnTypes() {
    ResponseCreateParams sent = OpenAiTools.filterWith(filter, request(BINDING).build());

    sent._body().validate();
    assertThat(names(sent)).containsExactly("weather");
    assertThat(items(sent)).hasSize(2);
    ResponseInputItem.AdditionalTools added = items(sent).get(1).asAdditionalTools().validate();
    assertThat(names(added.tools())).containsExactly("refund");
    assertThat(added._additionalProperties()).isEmpty();
    assertThat(added.tools().get(0)).isEqualTo(OpenAiTools.forResponses(Shop.TOOLS).get(1));
  }

  @Test
  void eachRequestExtendsTheLastWhetherOrNotAdditionsAreStored() {
    List<ResponseInputItem> start = List.of(user("refund"));
    ResponseCreateParams first =
        OpenAiTools.filterWith(filter, request(BINDING).inputOfResponse(start).build());

    for (List<ResponseInputItem> kept : List.of(start, items(first))) {
      List<ResponseInputItem> history = new ArrayList<>(kept);
      history.add(
          ResponseInputItem.ofFunctionCall(
              ResponseFunctionToolCall.builder()
                  .callId("c")
                  .name("refund")
                  .arguments("{}")
                  .build()));
      history.add(
          ResponseInputItem.ofFunctionCallOutput(
              ResponseInputItem.FunctionCallOutput.builder().callId("c").output("done").build()));
      history.add(user("hotel"));
      ResponseCreateParams second =
          OpenAiTools.filterWith(filter, request(BINDING).inputOfResponse(history).build());

      second._body().validate();
      assertThat(second.tools()).isEqualTo(first.tools());
      assertThat(items(second)).hasSize(6);
      assertThat(items(second).subList(0, 2)).isEqualTo(items(first));
      assertThat(names(items(second).get(5).asAdditionalTools().tools())).containsExactly("hotel");
    }
  }

  @Test
  void everythingElseKeepsItsValue() {
    ResponseCreateParams params =
        request(BINDING)
            .temperature(0.3)
            .putAdditionalHeader("x-trace", "1")
            .putAdditionalQueryParam("v", "2")
            .putAdditionalBodyProperty("extra", JsonValue.from(List.of(1, "two")))
            .build();

    ResponseCreateParams sent = OpenAiTools.filterWith(filter, params);

    assertThat(sent).isNotEqualTo(params);
    assertThat(sent.toBuilder().input("refund").tools(params._tools()).build()._body())
        .extracting(Shop::tree)
        .isEqualTo(Shop.tree(params._body()));
    assertThat(sent._additionalHeaders()).isEqualTo(params._additionalHeaders());
    assertThat(sent._additionalQueryParams()).isEqualTo(params._additionalQueryParams());
  }

  @Test
  void aModelThatTakesNoAdditionsKeepsItsRequest() {
    ResponseCreateParams params = request("gpt-4.1").build();

    assertThat(OpenAiTools.filterWith(filter, params)).isSameAs(params);
  }

  @Test
  void aBindingModelLosesOnlyExcludedTools() {
    ResponseCreateParams params = request(BINDING).build();

    assertThat(OpenAiTools.filter(selector, params)).isSameAs(params);
    assertThat(names(OpenAiTools.filter(Shop.bestOne().exclude("hotel").build(), params)))
        .containsExactly("weather", "refund", "parking");
  }

  @Test
  void aNamedModelOverridesTheRequestsOwn() {
    ResponseCreateParams alias = request("my-deployment").build();

    assertThat(names(OpenAiTools.filter(selector, alias))).containsExactly("refund");
    assertThat(OpenAiTools.filter(selector, alias, List.of(), BINDING)).isSameAs(alias);
    assertThat(names(OpenAiTools.filter(selector, request(BINDING).build(), List.of(), "gpt-5.4")))
        .containsExactly("refund");
  }
}
