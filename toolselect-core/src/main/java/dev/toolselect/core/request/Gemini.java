package dev.toolselect.core.request;

/** Gemini's generateContent, whose keys may be in camel case or snake case. */
final class Gemini extends Format {
  private static final int MAX_DECLARATIONS = 512;

  Gemini(Span request) {
    super(request);
  }

  @Override
  Span conversation() {
    return request.get("contents");
  }

  @Override
  int toolLimit() {
    return MAX_DECLARATIONS;
  }

  @Override
  void read(Transcript transcript) {
    transcript.instructions(parts(request.get("systemInstruction", "system_instruction")));
    for (Span content : conversation().items()) {
      boolean hasResults = false;
      for (Span part : parts(content).items()) {
        Span result = part.get("functionResponse", "function_response");
        hasResults |= result.isPresent();
        transcript.called(result.get("name"));
        transcript.called(part.get("functionCall", "function_call").get("name"));
      }
      String role = content.get("role").text();
      if (role.isEmpty() || role.equalsIgnoreCase("user")) {
        transcript.message("user", parts(content), hasResults);
      } else if (role.equalsIgnoreCase("model")) {
        transcript.message("assistant", parts(content), false);
      }
    }
    Span config = callingConfig();
    config
        .get("allowedFunctionNames", "allowed_function_names")
        .items()
        .forEach(transcript::forced);
    // Protobuf's JSON may give an enum by its number.
    Span mode = config.get("mode");
    transcript.needsFunction =
        mode.text().equalsIgnoreCase("ANY") || (mode.length() == 1 && mode.json().equals("2"));
  }

  /** The calling config needs a function, even while a built-in tool stays. */
  @Override
  void removeDependants(Edits edits) {
    if (Entry.allIn(request.get("tools")).stream().allMatch(tool -> edits.isGone(tool.list()))) {
      edits.removeWithEmptyParent(callingConfig());
    }
  }

  private Span callingConfig() {
    return request
        .get("toolConfig", "tool_config")
        .get("functionCallingConfig", "function_calling_config");
  }

  private static Span parts(Span content) {
    return content.isText() ? content : content.get("parts");
  }
}
