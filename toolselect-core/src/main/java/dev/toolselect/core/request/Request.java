package dev.toolselect.core.request;

import dev.toolselect.api.ToolDefinition;
import java.util.List;

/** A body that has been understood: its format, its messages, and its tools in either form. */
final class Request {
  final Format format;
  final Transcript transcript = new Transcript();
  final Offer offer;
  final Prompts prompts;
  final List<ToolDefinition> taggedTools;

  /** Whether the tool lists are where the format has them. */
  final boolean usualPlace;

  Request(byte[] body, Options options) {
    Limits limits = options.limits();
    Span root = new Outline(body, limits).root();
    ValuePath queryPath = options.queryPath();
    ValuePath toolsPath = options.toolsPath();
    Span tools = toolsPath == null ? Span.ABSENT : toolsPath.find(root);
    format = toolsPath == null ? Format.of(root) : Format.around(tools, root);
    format.read(transcript);
    if (queryPath != null) {
      transcript.query(queryPath.find(root), format.conversation());
    }

    List<Span> toolTexts = Transcript.texts(tools);
    offer = new Offer(toolsPath == null ? format.toolLists() : List.of(tools), limits);
    boolean listed = offer.tools().stream().anyMatch(tool -> tool.kind() != Entry.Kind.BUILT_IN);
    if (!format.isKnown() && queryPath == null) {
      // The text with the tools may have the query too; with no tags, it is not one.
      transcript.instructions.addAll(toolTexts);
    }
    prompts =
        new Prompts(
            transcript,
            toolTexts,
            string -> {
              boolean hasTools = !listed && (toolsPath == null || tools.contains(string));
              return new Prompt(string, options.tags(), hasTools, limits);
            });
    taggedTools = prompts.tools();
    limits.checkTools(taggedTools.size());

    if (!format.isKnown() && !prompts.hasMessage()) {
      throw Refusal.notUnderstood(
          "the body is not a request to OpenAI, Anthropic, Gemini or Bedrock;"
              + " for another layout, give paths for the query and the tools");
    }
    // What depends on a list in another place is unknown, so that list must not be emptied.
    usualPlace = format.isKnown() && format.toolLists().containsAll(offer.lists().keySet());
    transcript.needsFunction |= listed && !usualPlace;
  }

  /** Returns whether it has a search of the provider's own for deferred tools. */
  boolean hasProviderSearch() {
    return offer.tools().stream().anyMatch(tool -> tool.type().startsWith("tool_search"));
  }
}
