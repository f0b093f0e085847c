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
import reactor.core.publisher.Flux;

/** Takes the starter's advisor out of a chain to which the application has added one too. */
record StepBackAdvisor(ToolSelectionAdvisor added, ObservationRegistry observations)
    implements CallAdvisor, StreamAdvisor {
  @Override
  public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
    return (hasTwo(chain.getCallAdvisors()) ? rest(chain.getCallAdvisors()) : chain)
        .nextCall(request);
  }

  @Override
  public Flux<ChatClientResponse> adviseStream(
      ChatClientRequest request, StreamAdvisorChain chain) {
    return (hasTwo(chain.getStreamAdvisors()) ? rest(chain.getStreamAdvisors()) : chain)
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

  private static boolean hasTwo(List<? extends Advisor> chain) {
    return chain.stream().filter(ToolSelectionAdvisor.class::isInstance).count() > 1;
  }

  private BaseAdvisorChain rest(List<? extends Advisor> chain) {
    List<Advisor> rest = new ArrayList<>(chain.subList(chain.indexOf(this) + 1, chain.size()));
    rest.remove(added);
    return DefaultAroundAdvisorChain.builder(observations).pushAll(rest).build();
  }
}
