package dev.toolselect.springboot;

import dev.toolselect.springai.ToolSelectionAdvisor;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.List;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.DefaultAroundAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.BaseAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Flux;

/**
 * Takes the starter's advisor out of a chain to which the application has added one too.
 *
 * @param appends whether the advisor is also taken out for Anthropic's models, whose client then
 *     appends tools
 */
record StepBackAdvisor(
    ToolSelectionAdvisor added, boolean appends, ObservationRegistry observations)
    implements CallAdvisor, StreamAdvisor {

  /** Spring AI 1.1 lacks it, and so cannot append. */
  static final String CUSTOMIZER =
      "org.springframework.ai.anthropic.http.okhttp.AnthropicHttpClientBuilderCustomizer";

  @Override
  public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
    return (isNeedless(request, chain.getCallAdvisors()) ? rest(chain.getCallAdvisors()) : chain)
        .nextCall(request);
  }

  @Override
  public Flux<ChatClientResponse> adviseStream(
      ChatClientRequest request, StreamAdvisorChain chain) {
    return (isNeedless(request, chain.getStreamAdvisors())
            ? rest(chain.getStreamAdvisors())
            : chain)
        .nextStream(request);
  }

  @Override
  public String getName() {
    return "Tool Selection Default";
  }

  @Override
  public int getOrder() {
    return Ordered.HIGHEST_PRECEDENCE;
  }

  private boolean isNeedless(ChatClientRequest request, List<? extends Advisor> chain) {
    Object options = request.prompt().getOptions();
    boolean toAnthropic =
        options != null
            && options.getClass().getName().startsWith("org.springframework.ai.anthropic.");
    return (appends && toAnthropic && ClassUtils.isPresent(CUSTOMIZER, getClass().getClassLoader()))
        || chain.stream().filter(ToolSelectionAdvisor.class::isInstance).count() > 1;
  }

  private BaseAdvisorChain rest(List<? extends Advisor> chain) {
    List<Advisor> rest = new ArrayList<>(chain.subList(chain.indexOf(this) + 1, chain.size()));
    rest.remove(added);
    return DefaultAroundAdvisorChain.builder(observations).pushAll(rest).build();
  }
}
