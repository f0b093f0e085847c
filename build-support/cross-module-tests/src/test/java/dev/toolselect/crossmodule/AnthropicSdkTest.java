package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import com.anthropic.core.ObjectMappers;
import com.anthropic.models.beta.messages.BetaContentBlockParam;
import com.anthropic.models.beta.messages.MessageCreateParams;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AnthropicSdkTest {
  @Test
  void theSdkReadsAdditionsAndTheOptOutAsItsOwnTypes() throws IOException {
    String tools =
        IntStream.range(0, 50)
            .mapToObj(i -> "{'name':'do_w" + i + "','input_schema':{'type':'object'}}")
            .collect(Collectors.joining(","));
    String messages =
        IntStream.range(0, 50)
            .mapToObj(i -> "{'role':'user','content':'w" + i + "'}")
            .collect(
                Collectors.joining(
                    ",{'role':'assistant','content':[{'type':'thinking','thinking':'t','signature':'s'},{'type':'text','text':'ok'}]},"));
    String request =
        "{'model':'claude-opus-5-5','max_tokens':9,'tools':["
            + tools
            + "],'messages':["
            + messages
            + "]}";
    RequestFilter filter =
        RequestFilter.builder(ToolSelectors.builder().learning(true).build())
            .mode(RequestFilter.Mode.APPEND)
            .build();

    String filtered = filter.filter(request.replace('\'', '"')).body();

    MessageCreateParams.Body body =
        ObjectMappers.jsonMapper().readValue(filtered, MessageCreateParams.Body.class).validate();
    assertThat(
            body.messages().stream()
                .flatMap(message -> message.content().orElseThrow().contentBlockParams().stream())
                .flatMap(List::stream)
                .toList())
        .anyMatch(BetaContentBlockParam::isToolAddition);
    assertThat(body.tools().orElseThrow().get(1).asBetaTool().deferLoading()).contains(true);
    assertThat(body.thinking().orElseThrow().asAdaptive().blockBinding()).isPresent();
  }
}
