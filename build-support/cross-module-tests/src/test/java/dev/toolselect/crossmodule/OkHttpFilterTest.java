package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.models.responses.ResponseCreateParams;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.http.OkHttpFilter;
import dev.toolselect.openai.OpenAiTools;
import dev.toolselect.testfixtures.TicketingCatalog;
import dev.toolselect.testservers.ScriptedModel;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OkHttpFilterTest {

  @AutoClose private final ScriptedModel model = ScriptedModel.start();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOpenAiSdkAppends(boolean streams) {
    RequestFilter filter =
        RequestFilter.builder(ToolSelectors.builder().topK(2).build())
            .mode(RequestFilter.Mode.APPEND)
            .build();
    OpenAIClient client =
        OpenAIOkHttpClient.builder()
            .baseUrl(model.baseUrl())
            .apiKey("test")
            .addInterceptor(OkHttpFilter.of(filter))
            .build();
    ResponseCreateParams request =
        ResponseCreateParams.builder()
            .model("gpt-6.2")
            .tools(OpenAiTools.forResponses(TicketingCatalog.tools()))
            .input("draw the contest winners for Zoë")
            .build();
    model.thenSay("Done.");

    if (streams) {
      try (var events = client.responses().createStreaming(request)) {
        assertThat(events.stream()).isNotEmpty();
      }
    } else {
      assertThat(client.responses().create(request).output()).hasSize(1);
    }
    client.close();

    assertThat(model.toolsSent().get(0)).hasSize(1);
    assertThat(model.bodies().get(0).get("input").toString())
        .contains("Zoë", "additional_tools", "draw_contest_winners");
  }
}
