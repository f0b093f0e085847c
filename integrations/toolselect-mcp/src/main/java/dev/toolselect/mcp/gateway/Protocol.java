package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * MCP's methods, for any transport. The SDK's servers are not used: they have one tool list for all
 * clients, and their HTTP transports are servlets.
 */
final class Protocol {
  static final Map<String, Object> CAPABILITIES = Map.of("tools", Map.of("listChanged", true));
  static final Map<String, Object> SERVER_INFO =
      Json.object(
          "name",
          "toolselect",
          "version",
          Objects.requireNonNullElse(Protocol.class.getPackage().getImplementationVersion(), "0"));

  private static final int MAX_BATCH = 100;

  /** These describe the hop from the client to the gateway, so they are not passed on. */
  private static final Set<String> OWN_META =
      Set.of(
          MetaKeys.PROGRESS_TOKEN,
          MetaKeys.PROTOCOL_VERSION,
          MetaKeys.CLIENT_CAPABILITIES,
          MetaKeys.CLIENT_INFO,
          MetaKeys.LOG_LEVEL);

  private final Service service;

  Protocol(Service service) {
    this.service = service;
  }

  /** Takes a parsed message. It never waits for a tool. */
  void receive(Object message, Client client, Reply reply) {
    if (message instanceof List<?> batch && !batch.isEmpty() && batch.size() <= MAX_BATCH) {
      Reply parts = new BatchReply(reply, batch.size());
      batch.forEach(part -> receiveOne(part, client, parts));
    } else {
      receiveOne(message, client, reply);
    }
  }

  private void receiveOne(@Nullable Object message, Client client, Reply reply) {
    Request request = Request.of(message);
    if (request == null) {
      Map<String, Object> fields = Json.members(message);
      boolean response = fields.containsKey("result") || fields.containsKey("error");
      String rule =
          "A message must be a JSON-RPC 2.0 request, or a batch of 1 to " + MAX_BATCH + ".";
      reply.finish(
          response ? null : Frame.error(Request.idOf(message), ErrorCodes.INVALID_REQUEST, rule));
      return;
    }
    Object id = request.id();
    if (id == null) {
      Object cancelled = request.params().get("requestId");
      if (request.method().equals("notifications/cancelled") && cancelled != null) {
        client.cancel(cancelled);
      }
      reply.finish(null);
    } else if (request.isModern() && reply instanceof BatchReply) {
      // No header could repeat it, so it would pass a proxy's rules unseen.
      reply.finish(
          request.error(
              ErrorCodes.INVALID_REQUEST, "The protocol " + Modern.VERSION + " has no batches."));
    } else if (request.method().equals("tools/list")
        && !Objects.requireNonNullElse(request.params().get("cursor"), "").equals("")) {
      reply.finish(
          request.error(
              ErrorCodes.INVALID_PARAMS,
              "The cursor is not this server's; its list has one page."));
    } else if (request.isModern()) {
      modern(id, request, client, reply);
    } else {
      classic(id, request, client, reply);
    }
  }

  private void classic(Object id, Request request, Client client, Reply reply) {
    switch (request.method()) {
      case "initialize" -> reply.finish(Frame.result(id, Classic.initialize(request, client)));
      case "ping" -> reply.finish(Frame.result(id, Map.of()));
      case "tools/list" ->
          client.running.start(
              id, reply, service.workers, () -> Frame.result(id, listed(client.watch)));
      case "tools/call" -> call(id, request, client, reply);
      default -> reply.finish(unknownMethod(request));
    }
  }

  private void modern(Object id, Request request, Client client, Reply reply) {
    Frame refusal = Modern.refusal(request);
    if (refusal != null) {
      reply.finish(refusal);
      return;
    }
    switch (request.method()) {
      case "server/discover" -> reply.finish(Modern.discovered(id));
      case "subscriptions/listen" -> Modern.listen(id, request, service, client, reply);
      case "tools/list" ->
          client.running.start(
              id, reply, service.workers, () -> Modern.cacheable(id, listed(service.sharedList())));
      case "tools/call" -> call(id, request, client, reply);
      default -> reply.finish(unknownMethod(request));
    }
  }

  private Map<String, Object> listed(ListWatch watch) throws InterruptedException {
    service.list.awaitLoad();
    return Json.object("tools", watch.list());
  }

  private void call(Object id, Request request, Client client, Reply reply) {
    if (!(request.params().get("name") instanceof String name)) {
      reply.finish(request.error(ErrorCodes.INVALID_PARAMS, "params.name must be a tool's name."));
      return;
    }
    Map<String, Object> meta = Json.copy(request.meta());
    meta.keySet().removeAll(OWN_META);
    Object token = request.meta().get(MetaKeys.PROGRESS_TOKEN);
    Caller caller =
        new Caller(client.finds, meta, token == null ? null : new Progress(token, reply));
    client.running.start(
        id,
        reply,
        service.workers,
        () -> {
          if (!service.toolbox.has(name)) {
            return request.error(ErrorCodes.INVALID_PARAMS, service.toolbox.unknown(name));
          }
          List<String> found = client.finds.exposed();
          CallToolResult result =
              service.toolbox.call(name, request.params().get("arguments"), caller);
          if (request.isModern()) {
            return Modern.result(id, result);
          }
          // On the search's own stream, since an HTTP client need not have another.
          if (!found.equals(client.finds.exposed()) && client.watch.changed()) {
            reply.send(Frame.TOOLS_CHANGED);
          }
          return Frame.result(id, Classic.fitted(result, client.version));
        });
  }

  private static Frame unknownMethod(Request request) {
    return request.error(
        ErrorCodes.METHOD_NOT_FOUND,
        "There is no method " + Excerpt.quoted(request.method()) + "; this server has only tools.");
  }
}
