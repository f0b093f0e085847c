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
 * @param tool the tool that it calls, if any
 * @param text the call's arguments, or else the words
 */
record ModelAnswer(int number, @Nullable String tool, String text) {
  private static final long CREATED = 1_700_000_000L;

  String responseId() {
    return "resp_" + number;
  }

  String callId() {
    return "call_" + number;
  }

  ObjectNode completion(String model) {
    ObjectNode message = object().put("role", "assistant").putNull("refusal");
    if (tool == null) {
      message.put("content", text);
    } else {
      message.putNull("content").putArray("tool_calls").add(chatCall(text));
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
    ObjectNode opening = object().put("role", "assistant");
    if (tool == null) {
      opening.put("content", "");
    } else {
      opening.putArray("tool_calls").add(chatCall("").put("index", 0));
    }
    StringBuilder events = new StringBuilder(chunk(model, opening, null));
    for (String piece : pieces()) {
      ObjectNode delta = object();
      if (tool == null) {
        delta.put("content", piece);
      } else {
        ObjectNode call = delta.putArray("tool_calls").addObject().put("index", 0);
        call.putObject("function").put("arguments", piece);
      }
      events.append(chunk(model, delta, null));
    }
    return events + chunk(model, object(), finishReason()) + "data: [DONE]\n\n";
  }

  ObjectNode response(String model) {
    ObjectNode response = emptyResponse(model, "completed");
    response.putArray("output").add(outputItem());
    return response;
  }

  /** Gives whole items, without the deltas that the real service sends before each. */
  String responseEvents(String model) {
    List<ObjectNode> events = new ArrayList<>();
    events.add(typed("response.created").set("response", emptyResponse(model, "in_progress")));
    events.add(typed("response.output_item.done").put("output_index", 0).set("item", outputItem()));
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

  private ObjectNode outputItem() {
    if (tool != null) {
      return typed("function_call")
          .put("id", "fc_" + number)
          .put("call_id", callId())
          .put("name", tool)
          .put("arguments", text)
          .put("status", "completed");
    }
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

  private ObjectNode chatCall(String arguments) {
    ObjectNode call = typed("function").put("id", callId());
    call.putObject("function").put("name", tool).put("arguments", arguments);
    return call;
  }

  private String finishReason() {
    return tool == null ? "stop" : "tool_calls";
  }

  private List<String> pieces() {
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
