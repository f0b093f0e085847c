package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;

/** Gemini's generateContent, whose keys may be in camel case or snake case. */
final class GeminiContent extends RequestFormat {
  static final int MAX_DECLARATIONS = 512;

  GeminiContent(JsonSpan request) {
    super(request);
  }

  static boolean matches(JsonSpan request) {
    // A cache may hold tools and no contents.
    return request.get("contents").isPresent()
        || (createsCache(request) && request.get("model").text().contains("models/"));
  }

  /** A body for cachedContents differs from a prompt only by these optional keys. */
  private static boolean createsCache(JsonSpan request) {
    return request.get("ttl").isPresent()
        || request.get("expireTime", "expire_time").isPresent()
        || request.get("displayName", "display_name").isPresent();
  }

  @Override
  public boolean storesTools() {
    return createsCache(request);
  }

  @Override
  public JsonSpan conversation() {
    return request.get("contents");
  }

  @Override
  public int toolLimit() {
    return MAX_DECLARATIONS;
  }

  @Override
  public void read(Transcript transcript) {
    transcript.instructions(parts(request.get("systemInstruction", "system_instruction")));
    for (JsonSpan content : conversation().items()) {
      boolean hasResults = false;
      for (JsonSpan part : parts(content).items()) {
        JsonSpan result = part.get("functionResponse", "function_response");
        if (result.isPresent()) {
          hasResults = true;
          transcript.referenced(result.get("name"));
          transcript.result(result.get("response"));
        }
      }
      String role = content.get("role").text();
      if (role.isEmpty() || role.equalsIgnoreCase("user")) {
        transcript.message("user", parts(content), hasResults);
      } else if (role.equalsIgnoreCase("model")) {
        transcript.message("assistant", parts(content), false);
      }
      for (JsonSpan part : parts(content).items()) {
        transcript.called(part.get("functionCall", "function_call").get("name"));
      }
    }
    JsonSpan config = callingConfig();
    config
        .get("allowedFunctionNames", "allowed_function_names")
        .items()
        .forEach(transcript::forced);
    // Protobuf's JSON may give an enum by its number.
    JsonSpan mode = config.get("mode");
    transcript.needsFunction =
        mode.text().equalsIgnoreCase("ANY") || (mode.length() == 1 && mode.json().equals("2"));
  }

  /** The calling config needs a function, even while a built-in tool stays. */
  @Override
  public void removeDependentFields(BodyEdits edits) {
    if (ToolEntry.allIn(request.get("tools")).stream()
        .allMatch(tool -> edits.isGone(tool.list()))) {
      edits.removeWithEmptyParent(callingConfig());
    }
  }

  private JsonSpan callingConfig() {
    return request
        .get("toolConfig", "tool_config")
        .get("functionCallingConfig", "function_calling_config");
  }

  private static JsonSpan parts(JsonSpan content) {
    return content.isText() ? content : content.get("parts");
  }
}
