package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.CompleteResponse;
import dev.langchain4j.model.chat.response.CompleteToolCall;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import dev.toolselect.core.adapter.Delivery;
import dev.toolselect.core.delivery.MetaTools;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stands between an AI service and its model, for one request. The service knows every admitted
 * tool, and gets a call through {@code call_tool} as a call of the real one. The model sees only
 * its list, and gets its own calls back as it wrote them, since its cache and its thinking depend
 * on that.
 *
 * <p>It works through proxies, because the models' interfaces gain methods with most versions.
 */
final class TranslatingModel {

  private final ProviderLoop owner;

  private TranslatingModel(ProviderLoop owner) {
    this.owner = owner;
  }

  /**
   * Wraps a plain or streaming model.
   *
   * @param loops gives the loop that a tool belongs to, or null
   */
  static <M> M around(
      Class<M> type, M model, Function<ToolSpecification, @Nullable ProviderLoop> loops) {
    return proxy(
        type,
        (self, method, arguments) -> {
          if (arguments == null || !(arguments[0] instanceof ChatRequest request)) {
            return invoke(method, model, arguments);
          }
          Optional<TranslatingModel> translator =
              Stream.ofNullable(request.toolSpecifications())
                  .flatMap(List::stream)
                  .map(loops)
                  .filter(Objects::nonNull)
                  .findFirst()
                  .map(TranslatingModel::new);
          return translator.isEmpty()
              ? invoke(method, model, arguments)
              : translator.get().call(method, model, arguments);
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The proxy hands the future to its caller.
  private @Nullable Object call(Method method, Object model, Object[] arguments) throws Throwable {
    arguments[0] = toModel((ChatRequest) arguments[0]);
    if (arguments[arguments.length - 1] instanceof StreamingChatResponseHandler handler) {
      arguments[arguments.length - 1] =
          proxy(
              StreamingChatResponseHandler.class,
              (self, event, values) ->
                  invoke(
                      event,
                      handler,
                      values == null ? null : Stream.of(values).map(this::fromModel).toArray()));
    }
    Object answer = invoke(method, model, arguments);
    if (answer instanceof CompletableFuture<?> later) {
      CompletableFuture<?> translated = later.thenApply(this::fromModel);
      var unused =
          translated.whenComplete(
              (value, failure) -> later.cancel(true)); // Passes a cancellation on.
      return translated;
    }
    return answer instanceof Flow.Publisher<?> events
        ? fromModel(events)
        : answer == null ? null : fromModel(answer);
  }

  private ChatRequest toModel(ChatRequest request) {
    List<ChatMessage> messages = new ArrayList<>();
    Iterator<ToolExecutionRequest> calls = Collections.emptyIterator();
    for (ChatMessage message : request.messages()) {
      if (message instanceof AiMessage said && said.hasToolExecutionRequests()) {
        List<ToolExecutionRequest> written =
            said.toolExecutionRequests().stream().map(call -> asWritten(call, said)).toList();
        calls = written.iterator();
        messages.add(said.toBuilder().toolExecutionRequests(written).build());
      } else if (message instanceof ToolExecutionResultMessage result
          && calls.hasNext()
          && MetaTools.CALL.equals(calls.next().name())) {
        messages.add(
            ToolExecutionResultMessage.builder()
                .id(result.id())
                .toolName(MetaTools.CALL)
                .contents(result.contents())
                .isError(result.isError())
                .build());
      } else {
        messages.add(message);
      }
    }
    List<ToolSpecification> shown =
        request.toolSpecifications().stream().filter(tool -> !owner.hides(tool.name())).toList();
    return ChatRequest.builder()
        .messages(messages)
        .parameters(
            request
                .parameters()
                .overrideWith(ChatRequestParameters.builder().toolSpecifications(shown).build()))
        .build();
  }

  private static ToolExecutionRequest asWritten(ToolExecutionRequest call, AiMessage message) {
    return message.attributes().get(Delivery.keyOf(call.id(), call.name(), call.arguments()))
            instanceof String arguments
        ? call.toBuilder().name(MetaTools.CALL).arguments(arguments).build()
        : call;
  }

  private Flow.Publisher<Object> fromModel(Flow.Publisher<?> events) {
    return subscriber ->
        events.subscribe(
            new Flow.Subscriber<Object>() {
              @Override
              public void onSubscribe(Flow.Subscription subscription) {
                subscriber.onSubscribe(subscription);
              }

              @Override
              public void onNext(Object event) {
                subscriber.onNext(
                    event instanceof CompleteResponse end
                        ? new CompleteResponse((ChatResponse) fromModel(end.chatResponse()))
                        : fromModel(event));
              }

              @Override
              public void onError(Throwable failure) {
                subscriber.onError(failure);
              }

              @Override
              public void onComplete() {
                subscriber.onComplete();
              }
            });
  }

  private Object fromModel(Object value) {
    Map<String, Object> marks = new HashMap<>();
    if (value instanceof CompleteToolCall call) {
      return new CompleteToolCall(call.index(), real(call.toolExecutionRequest(), marks));
    }
    if (!(value instanceof ChatResponse response)) {
      return value;
    }
    AiMessage said = response.aiMessage();
    marks.putAll(said.attributes());
    marks.putAll(owner.loop.mark());
    List<ToolExecutionRequest> calls =
        said.toolExecutionRequests().stream().map(call -> real(call, marks)).toList();
    return ChatResponse.builder()
        .aiMessage(said.toBuilder().toolExecutionRequests(calls).attributes(marks).build())
        .metadata(response.metadata())
        .build();
  }

  /**
   * Turns a {@code call_tool} call into a call of the real tool. A call that must not run is left
   * as it is, so that {@code call_tool} tells the model why.
   */
  private ToolExecutionRequest real(ToolExecutionRequest call, Map<String, Object> marks) {
    if (!MetaTools.CALL.equals(call.name()) || !owner.loop.hasCallTool()) {
      return call;
    }
    MetaTools.Call meant = owner.loop.call(Objects.requireNonNullElse(call.arguments(), ""));
    if (!meant.mayRun()) {
      return call;
    }
    marks.put(Delivery.keyOf(call.id(), meant.name(), meant.arguments()), call.arguments());
    return call.toBuilder().name(meant.name()).arguments(meant.arguments()).build();
  }

  static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  static @Nullable Object invoke(Method method, Object target, Object @Nullable [] arguments)
      throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw Objects.requireNonNullElse(e.getCause(), e);
    }
  }
}
