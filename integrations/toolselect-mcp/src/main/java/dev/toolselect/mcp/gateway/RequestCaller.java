package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Content;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A client in one of its requests. For a stateless client, that may take several rounds. */
final class RequestCaller implements Caller {
  /** A server's request that waits for a stateless client's next round. */
  record Question(Map<String, Object> request, CompletableFuture<Map<String, Object>> answer) {}

  final Map<String, Question> questions = new ConcurrentHashMap<>();

  /** Gets a permit when there is a new question or the work has ended. */
  final Semaphore news = new Semaphore(0);

  final ClientLink link;

  /** Where the answer to the request's latest round goes. */
  volatile Reply reply;

  volatile @Nullable Map<String, Object> answer;

  private final ClientRequest request;
  private final boolean stateless;
  private final boolean ownsLink;
  private final Map<String, Object> capabilities;
  private final Map<Object, Map<String, Object>> originals =
      Collections.synchronizedMap(new IdentityHashMap<>(4));
  private final AtomicInteger keys = new AtomicInteger();
  private volatile boolean ended;
  private volatile boolean several;

  RequestCaller(ClientRequest request, ClientState client, Reply reply) {
    this.request = request;
    this.reply = reply;
    stateless = request.isStateless();
    ownsLink = client.link.kind() == Kind.REQUEST;
    link = ownsLink ? new ClientLink(Kind.REQUEST, () -> {}) : client.link;
    capabilities =
        stateless
            ? ClientLink.relayed(request.meta().get(MetaKeys.CLIENT_CAPABILITIES))
            : link.capabilities;
    if (!link.initialized) {
      link.capabilities = capabilities;
    }
  }

  /** Returns what passes the server's progress on, if the client asked for it. */
  @Nullable Consumer<ProgressNotification> progress() {
    Object token = request.meta().get(MetaKeys.PROGRESS_TOKEN);
    return token == null ? null : new ProgressRelay(token, frame -> reply.send(frame));
  }

  /** Cancels the open questions, as no round is left. Also ends a client that has no session. */
  void end() {
    ended = true;
    questions.values().forEach(question -> question.answer().cancel(false));
    if (ownsLink) {
      link.end();
    }
  }

  /** Does the request's work, and ends. */
  <T> T during(Callable<T> work) throws Exception {
    try {
      return work.call();
    } finally {
      end();
    }
  }

  @Override
  public Caller session() {
    return link;
  }

  @Override
  public Map<String, Object> capabilities() {
    return stateless || link.ways(reply).findAny().isPresent() ? capabilities : Map.of();
  }

  @Override
  public @Nullable String logLevel() {
    if (!stateless) {
      return link.logLevel;
    }
    return request.meta().get(MetaKeys.LOG_LEVEL) instanceof String level ? level : null;
  }

  @Override
  public CompletableFuture<Map<String, Object>> ask(String method, Map<String, Object> params) {
    if (!stateless) {
      return link.ask(method, params, reply);
    } else if (!request.takesInput()) {
      return Caller.super.ask(method, params);
    }
    var question =
        new Question(Json.object("method", method, "params", params), new CompletableFuture<>());
    questions.put("input-" + keys.incrementAndGet(), question);
    news.release();
    if (ended) {
      question.answer().cancel(false);
    }
    return question.answer();
  }

  @Override
  public void tell(String method, Map<String, Object> params) {
    if (!stateless) {
      ClientLink.tell(this, method, params, frame -> link.send(frame, reply));
    } else if (logLevel() != null && method.equals("notifications/message")) {
      ClientLink.tell(this, method, params, reply::send);
    }
  }

  @Override
  public boolean readsResources() {
    return true;
  }

  @Override
  public void makesSeveralCalls() {
    several = true;
  }

  @Override
  public Optional<Map<String, Object>> ownRound() {
    Map<String, Object> params = request.params();
    return stateless && !several
        ? Optional.of(
            Json.object(
                "inputResponses", params.get("inputResponses"),
                "requestState", params.get("requestState")))
        : Optional.empty();
  }

  @Override
  public void answerWith(Map<String, Object> given) {
    answer = given;
  }

  @Override
  public void readFrom(Object value, Map<String, Object> json) {
    originals.put(value, json);
  }

  /**
   * Returns a tool's result as JSON for the client. Parts that no hook has replaced are exactly as
   * the server wrote them.
   */
  Map<String, Object> exact(CallToolResult given, CallToolResult result) {
    Map<String, Object> fields = Json.copy(originals.get(given));
    List<Object> content = new ArrayList<>();
    for (Content block : result.content()) {
      Map<String, Object> original = originals.get(block);
      content.add(original != null ? original : Json.copy(block));
    }
    fields.keySet().removeAll(List.of("isError", "structuredContent", "_meta"));
    fields.putAll(
        Json.object(
            "content", content,
            "isError", result.isError(),
            "structuredContent", result.structuredContent(),
            "_meta", result.meta()));
    return fields;
  }
}
