package dev.toolselect.core.request.provider;

import static dev.toolselect.core.request.json.UnfilterableException.unsupported;

import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;
import java.util.function.Predicate;

/** The tool choice, which OpenAI's two APIs have in common but for its nesting. */
abstract class OpenAiFormat extends RequestFormat {
  private static final String CHOICE = "tool_choice";

  OpenAiFormat(JsonSpan request) {
    super(request);
  }

  @Override
  public final boolean takesAllowedTools(OfferedTools offer) {
    if (offer.hasDeferred() || offer.isGrouped()) {
      throw unsupported("allowed_tools cannot name deferred tools or those of a namespace");
    }
    checkAllowable();
    JsonSpan choice = request.get(CHOICE);
    return !choice.isPresent() || List.of("auto", "required").contains(choice.text());
  }

  /** Returns how a list of allowed tools names a tool. */
  abstract String reference(ToolEntry tool);

  /** Returns the tool choice with these members, which are its mode and its tools. */
  abstract String allowedTools(String members);

  /** Refuses a request that has tools which a list of allowed ones would not cover. */
  void checkAllowable() {}

  final void readChoice(Transcript transcript) {
    JsonSpan choice = request.get(CHOICE);
    transcript.forced(ToolEntry.unwrap(choice).get("name"));
    JsonSpan allowed =
        choice.get("allowed_tools").isObject() ? choice.get("allowed_tools") : choice;
    for (JsonSpan tool : allowed.get("tools").items()) {
      transcript.forced(ToolEntry.unwrap(tool).get("name"));
    }
    // Mistral says "any".
    transcript.needsFunction =
        List.of("required", "any").contains(choice.text())
            || allowed.get("mode").text().equals("required");
  }

  @Override
  public void removeDependentFields(BodyEdits edits) {
    if (edits.isGone(request.get("tools")) && request.get("tools").isPresent()) {
      edits.remove(request.get(CHOICE));
      edits.remove(request.get("parallel_tool_calls"));
    }
  }

  @Override
  public final void allowOnly(List<ToolEntry> tools, Predicate<ToolEntry> stays, BodyEdits edits) {
    List<String> allowed = tools.stream().filter(stays).map(this::reference).toList();
    if (allowed.isEmpty()) {
      edits.put(request, CHOICE, "\"none\"");
    } else if (allowed.size() < tools.size()) {
      JsonSpan choice = request.get(CHOICE);
      String mode = choice.isPresent() ? choice.json() : "\"auto\"";
      String members = "\"mode\":" + mode + ",\"tools\":[" + String.join(",", allowed) + ']';
      edits.put(request, CHOICE, allowedTools(members));
    }
  }
}
