package dev.toolselect.springai;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientMessageAggregator;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.AdvisorChain;
import org.springframework.ai.chat.client.advisor.api.BaseAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.CallAdvisor;
import org.springframework.ai.chat.client.advisor.api.CallAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.client.advisor.api.ToolAdvisor;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Stands just inside the tool-calling advisor's loop, and shows each step to an {@link
 * AdvisorLoop}.
 */
final class StepAdvisor implements CallAdvisor, StreamAdvisor {
  private final AdvisorLoop loop;
  private final int order;

  private StepAdvisor(AdvisorLoop loop, int order) {
    this.loop = loop;
    this.order = order;
  }

  /** Returns the rest of a chain with a step advisor in its tool loop, or null if it has none. */
  static @Nullable BaseAdvisorChain addTo(
      AdvisorChain rest,
      Function<BaseAdvisorChain, List<? extends Advisor>> advisors,
      AdvisorLoop loop) {
    if (rest instanceof BaseAdvisorChain chain) {
      for (Advisor advisor : advisors.apply(chain)) {
        // The last place is the model's.
        if (advisor instanceof ToolAdvisor && advisor.getOrder() < LOWEST_PRECEDENCE - 1) {
          return chain
              .mutate()
              .push(new StepAdvisor(loop, advisor.getOrder() + 1))
              .push(new TranslatingAdvisor(loop.loop()))
              .build();
        }
      }
    }
    return null;
  }

  @Override
  public ChatClientResponse adviseCall(ChatClientRequest request, CallAdvisorChain chain) {
    ChatClientResponse response = chain.nextCall(loop.before(request));
    loop.after(response);
    return response;
  }

  @Override
  public Flux<ChatClientResponse> adviseStream(
      ChatClientRequest request, StreamAdvisorChain chain) {
    Flux<ChatClientResponse> responses =
        Mono.fromCallable(() -> loop.before(request))
            .subscribeOn(Schedulers.boundedElastic())
            .flatMapMany(chain::nextStream);
    return new ChatClientMessageAggregator().aggregateChatClientResponse(responses, loop::after);
  }

  @Override
  public String getName() {
    return "Tool Selection Step Advisor";
  }

  @Override
  public int getOrder() {
    return order;
  }
}
