package dev.toolselect.testservers;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One scripted answer, in each of OpenAI's shapes.
 *
 * @param number its place in the script, which makes its ids
 * @param text the words, which may be empty beside calls
 */
record ModelAnswer(int number, String text, List<Call> calls) {
  /** A call, and what the script expects of the request that it answers. */
  record Call(String tool, String arguments, Expected expected) {}

  enum Expected {
    SENT,
    UNSENT,
    EITHER
  }

  private static final long CREATED = 1_700_000_000L;

  String responseId() {
    return "resp_" + number;
  }

  String callId(int index) {
    return "call_" + number + (index == 0 ? "" : "_" + index);
  }

  ObjectNode completion(String model) {
    ObjectNode message = object().put("role", "assistant").putNull("refusal");
    message.put("content", speaks() ? text : null);
    for (int i = 0; i < calls.size(); i++) {
      message.withArrayProperty("tool_calls").add(chatCall(i, calls.get(i).arguments()));
    }
    ObjectNode completion = chat("chat.completion", model, "message", message, finishReason());
    completion
        .putObject("usage")
        .put("prompt_tokens", 1)
        .put("completion_tokens", 1)
        .put("total_tokens", 2);
    return completion;
  }

  /** As from the real service, only a call's first chunk has its id and name. */
  String chatEvents(String model) {
    List<ObjectNode> deltas = new ArrayList<>();
    if (speaks()) {
      deltas.add(object().put("content", ""));
      pieces(text).forEach(piece -> deltas.add(object().put("content", piece)));
    }
    for (int i = 0; i < calls.size(); i++) {
      deltas.add(callDelta(i, chatCall(i, "")));
      for (String piece : pieces(calls.get(i).arguments())) {
        deltas.add(callDelta(i, object().set("function", object().put("arguments", piece))));
      }
    }
    deltas.get(0).put("role", "assistant");
    StringBuilder events = new StringBuilder();
    deltas.forEach(delta -> events.append(chunk(model, delta, null)));
    return events + chunk(model, object(), finishReason()) + "data: [DONE]\n\n";
  }

  ObjectNode response(String model) {
    ObjectNode response = emptyResponse(model, "completed");
    response.putArray("output").addAll(outputItems());
    return response;
  }

  /** Gives whole items, without the deltas that the real service sends before each. */
  String responseEvents(String model) {
    List<ObjectNode> events = new ArrayList<>();
    events.add(typed("response.created").set("response", emptyResponse(model, "in_progress")));
    List<ObjectNode> items = outputItems();
    for (int i = 0; i < items.size(); i++) {
      events.add(
          typed("response.output_item.done").put("output_index", i).set("item", items.get(i)));
    }
    events.add(typed("response.completed").set("response", response(model)));
    StringBuilder stream = new StringBuilder();
    for (int i = 0; i < events.size(); i++) {
      ObjectNode event = events.get(i).put("sequence_number", i);
      stream.append("event: %s\ndata: %s\n\n".formatted(event.path("type").asText(), event));
    }
    return stream.toString();
  }

  private ObjectNode emptyResponse(String model, String status) {
    ObjectNode response =
        object()
            .put("id", responseId())
            .put("object", "response")
            .put("created_at", CREATED)
            .put("model", model)
            .put("status", status)
            .put("parallel_tool_calls", true)
            .put("tool_choice", "auto");
    response.putArray("tools");
    response.putArray("output");
    return response;
  }

  private List<ObjectNode> outputItems() {
    List<ObjectNode> items = new ArrayList<>();
    if (speaks()) {
      items.add(outputMessage());
    }
    for (int i = 0; i < calls.size(); i++) {
      items.add(
          typed("function_call")
              .put("id", callId(i).replace("call_", "fc_"))
              .put("call_id", callId(i))
              .put("name", calls.get(i).tool())
              .put("arguments", calls.get(i).arguments())
              .put("status", "completed"));
    }
    return items;
  }

  private ObjectNode outputMessage() {
    ObjectNode message =
        typed("message")
            .put("id", "msg_" + number)
            .put("role", "assistant")
            .put("status", "completed");
    ObjectNode part = typed("output_text").put("text", text);
    part.putArray("annotations");
    message.putArray("content").add(part);
    return message;
  }

  private String chunk(String model, ObjectNode delta, @Nullable String finish) {
    return "data: " + chat("chat.completion.chunk", model, "delta", delta, finish) + "\n\n";
  }

  private ObjectNode chat(
      String kind, String model, String field, ObjectNode value, @Nullable String finish) {
    ObjectNode chat =
        object()
            .put("id", "chatcmpl-" + number)
            .put("object", kind)
            .put("created", CREATED)
            .put("model", model);
    ObjectNode choice = chat.putArray("choices").addObject();
    choice.put("index", 0).put("finish_reason", finish).putNull("logprobs").set(field, value);
    return chat;
  }

  private ObjectNode chatCall(int index, String arguments) {
    ObjectNode call = typed("function").put("id", callId(index));
    call.putObject("function").put("name", calls.get(index).tool()).put("arguments", arguments);
    return call;
  }

  private static ObjectNode callDelta(int index, ObjectNode call) {
    ObjectNode delta = object();
    delta.putArray("tool_calls").add(call.put("index", index));
    return delta;
  }

  private boolean speaks() {
    return calls.isEmpty() || !text.isEmpty();
  }

  private String finishReason() {
    return calls.isEmpty() ? "stop" : "tool_calls";
  }

  private static List<String> pieces(String text) {
    int middle = text.offsetByCodePoints(0, text.codePointCount(0, text.length()) / 2);
    return List.of(text.substring(0, middle), text.substring(middle));
  }

  private static ObjectNode typed(String type) {
    return object().put("type", type);
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
