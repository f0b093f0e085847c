package dev.toolselect.core.request;

import java.util.List;

/** OpenAI Chat Completions, with the older {@code functions}, and the services that copy it. */
final class OpenAiChat extends OpenAi {
  private static final int MAX_TOOLS = 128;

  OpenAiChat(Span request) {
    super(request);
  }

  @Override
  Span conversation() {
    return request.get("messages");
  }

  @Override
  List<Span> toolLists() {
    return List.of(request.get("tools"), request.get("functions"));
  }

  @Override
  int toolLimit() {
    return MAX_TOOLS;
  }

  @Override
  void read(Transcript transcript) {
    for (Span message : conversation().items()) {
      String role = message.get("role").text();
      transcript.message(role, message.get("content"), false);
      for (Span call : message.get("tool_calls").items()) {
        transcript.called(Entry.unwrap(call).get("name"));
      }
      transcript.called(message.get("function_call").get("name"));
      if (role.equals("function") || role.equals("tool")) {
        transcript.called(message.get("name"));
      }
    }
    readChoice(transcript);
    transcript.forced(request.get("function_call").get("name"));
  }

  @Override
  void removeDependants(Edits edits) {
    super.removeDependants(edits);
    if (edits.isGone(request.get("functions")) && request.get("functions").isPresent()) {
      edits.remove(request.get("function_call"));
    }
  }

  @Override
  String reference(Entry tool) {
    Span function = Entry.unwrap(tool.span());
    if (tool.kind() != Entry.Kind.FUNCTION
        || !List.of("function", "custom").contains(function.key)) {
      throw Refusal.unsupported(
          "allowed_tools can name only function and custom tools in \"tools\"");
    }
    return "{\"type\":\"%1$s\",\"%1$s\":{\"name\":%2$s}}"
        .formatted(function.key, function.get("name").json());
  }

  @Override
  String allowedTools(String members) {
    return "{\"type\":\"allowed_tools\",\"allowed_tools\":{" + members + "}}";
  }
}
