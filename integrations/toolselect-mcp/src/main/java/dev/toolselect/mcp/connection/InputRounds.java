package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Future;

/** Answers a stateless server's {@code input_required}, for a caller that does not do so itself. */
final class InputRounds {
  private InputRounds() {}

  /** Fails as the server should have, if it asks for what the caller did not declare. */
  static void checkAccepted(Map<String, Object> result, Caller caller) throws Failure {
    for (Object each : Json.members(result.get("inputRequests")).values()) {
      String method = String.valueOf(Json.members(each).get("method"));
      if (!caller.accepts(method, Json.members(Json.members(each).get("params")))) {
        if (caller.ownRound().isEmpty()) {
          throw new Failure(
              "asked for input from a user or a model, which this caller cannot give");
        }
        throw Failure.error(
            McpSchema.ErrorCodes.MISSING_REQUIRED_CLIENT_CAPABILITY,
            "The client lacks a capability that this request needs",
            Map.of("requiredCapabilities", Map.of(Caller.capabilityFor(method), Map.of())));
      }
    }
  }

  /** Asks the caller, for however long that takes, and returns the fields of the next round. */
  static Map<String, Object> next(Map<String, Object> result, Caller caller) throws Failure {
    Map<String, Future<Map<String, Object>>> asked = new LinkedHashMap<>();
    Json.members(result.get("inputRequests"))
        .forEach(
            (key, each) -> {
              Map<String, Object> request = Json.members(each);
              String method = String.valueOf(request.get("method"));
              asked.put(key, caller.ask(method, Json.members(request.get("params"))));
            });
    Map<String, Object> responses = new LinkedHashMap<>();
    try {
      for (var question : asked.entrySet()) {
        Object given = Failure.await(question.getValue()).get("result");
        if (given == null) {
          throw new Failure("asked for input, which the client did not give");
        }
        responses.put(question.getKey(), given);
      }
    } finally {
      asked.values().forEach(question -> question.cancel(false));
    }
    return Json.object(
        "inputResponses",
        responses.isEmpty() ? null : responses,
        "requestState",
        result.get("requestState"));
  }
}
