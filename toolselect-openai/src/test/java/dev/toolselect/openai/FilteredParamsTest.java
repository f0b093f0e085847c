package dev.toolselect.openai;

import static org.assertj.core.api.Assertions.assertThat;

import com.openai.core.JsonValue;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.responses.EasyInputMessage;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.ResponseInputItem;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.testfixtures.StubProviders;
import java.util.List;
import org.junit.jupiter.api.Test;

class FilteredParamsTest {
  private final ToolSelector selector = Shop.bestOne().build();

  private static ChatCompletionCreateParams.Builder chat(String text) {
    return ChatCompletionCreateParams.builder()
        .model("gpt-5.4")
        .tools(OpenAiTools.forChat(Shop.TOOLS))
        .addUserMessage(text);
  }

  private static ResponseCreateParams.Builder responses(String model) {
    return ResponseCreateParams.builder()
        .model(model)
        .tools(OpenAiTools.forResponses(Shop.TOOLS))
        .input("money");
  }

  private static List<String> selected(FilteredParams<?> result) {
    return result.selection().orElseThrow().tools().stream().map(ToolDefinition::name).toList();
  }

  @Test
  void theSelectionNamesWhatIsSent() {
    var result = OpenAiTools.select(selector, chat("rain in Oslo").build());

    assertThat(selected(result)).containsExactly("weather");
    assertThat(result.params().tools().orElseThrow())
        .isEqualTo(OpenAiTools.forChat(Shop.TOOLS).subList(0, 1));
    assertThat(result.selection().orElseThrow().offered()).isEqualTo(4);
    assertThat(result.toString()).contains("weather").doesNotContain("Oslo");
    assertThat(selected(OpenAiTools.select(selector, responses("gpt-5.4").build())))
        .containsExactly("refund");
  }

  @Test
  void aFallbackShowsAlthoughTheRequestIsUnchanged() {
    ToolSelector failing = Shop.bestOne().embeddingProvider(StubProviders.failing()).build();
    var params = chat("rain").build();

    var result = OpenAiTools.select(failing, params);

    assertThat(result.params()).isSameAs(params);
    assertThat(result.selection().orElseThrow().fallback()).isPresent();
  }

  @Test
  void aStoredConversationIsSelectedForWithItsEarlierItems() {
    var earlier =
        ResponseInputItem.ofEasyInputMessage(
            EasyInputMessage.builder()
                .role(EasyInputMessage.Role.USER)
                .content("Book a room")
                .build());
    var params = responses("alias").previousResponseId("r").input("London").build();

    assertThat(selected(OpenAiTools.select(selector, params, List.of(earlier), "gpt-5.4")))
        .containsExactly("hotel");
  }

  @Test
  void appendingHasASelectionWhereRemovingHasNone() {
    var params = responses("gpt-6.2").build();
    var filter = RequestFilter.builder(selector).mode(RequestFilter.Mode.APPEND).build();

    assertThat(OpenAiTools.select(selector, params).selection()).isEmpty();
    assertThat(selected(OpenAiTools.selectWith(filter, params))).containsExactly("refund");
  }

  @Test
  void anUnreadableRequestHasNoSelection() {
    var params = chat("rain").putAdditionalBodyProperty("tools", JsonValue.from(List.of())).build();

    var result = OpenAiTools.select(selector, params);

    assertThat(result.params()).isSameAs(params);
    assertThat(result.selection()).isEmpty();
  }
}
