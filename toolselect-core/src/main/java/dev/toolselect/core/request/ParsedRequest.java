package dev.toolselect.core.request;

import static dev.toolselect.core.request.json.UnfilterableException.notUnderstood;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.request.json.BodyLimits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.provider.OfferedTools;
import dev.toolselect.core.request.provider.RequestFormat;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat.Step;
import dev.toolselect.core.request.provider.Transcript;
import java.util.List;
import java.util.Set;

/** The first step, reading: a body's format, messages, and tools in either form. */
final class ParsedRequest {
  final RequestFormat format;
  final Transcript transcript;
  final OfferedTools offer;
  final PromptTexts prompts;
  final List<ToolDefinition> taggedTools;

  /** Whether the tool lists are where the format has them. */
  final boolean toolsAtDefaultPath;

  ParsedRequest(JsonSpan root, FilterSettings settings) {
    transcript = new Transcript();
    BodyLimits limits = settings.limits();
    JsonPath queryPath = settings.queryPath();
    JsonPath toolsPath = settings.toolsPath();
    JsonSpan tools = toolsPath == null ? JsonSpan.ABSENT : toolsPath.find(root);
    format = toolsPath == null ? RequestFormat.of(root) : RequestFormat.around(tools, root);
    format.read(transcript);
    if (queryPath != null) {
      transcript.query(queryPath.find(root), format.conversation());
    }

    List<JsonSpan> toolTexts = Transcript.texts(tools);
    offer = new OfferedTools(toolsPath == null ? format.toolLists() : List.of(tools), limits);
    boolean listed = offer.hasFunctions();
    if (!format.isKnown() && queryPath == null) {
      // In an unknown format, the text with the tools may also hold a tagged query. It is added as
      // instructions, so that without such a tag it is not taken for the query.
      transcript.instructions(tools);
    }
    prompts =
        new PromptTexts(
            transcript,
            toolTexts,
            string -> {
              boolean hasTools = !listed && (toolsPath == null || tools.contains(string));
              return new PromptText(string, settings.tags(), hasTools, limits);
            });
    taggedTools = prompts.tools();
    limits.checkTools(taggedTools.size());

    if (!format.isKnown() && !prompts.hasMessage()) {
      throw notUnderstood(
          "the body is not a request to OpenAI, Anthropic, Gemini or Bedrock;"
              + " for another layout, give paths for the query and the tools");
    }
    // What depends on a list in another place is unknown, so that list must not be emptied.
    toolsAtDefaultPath =
        format.isKnown() && Set.copyOf(format.toolLists()).containsAll(offer.lists().keySet());
    transcript.needsFunction |= listed && !toolsAtDefaultPath;
  }

  private ParsedRequest(ParsedRequest whole, Transcript part) {
    format = whole.format;
    transcript = part;
    offer = whole.offer;
    prompts = whole.prompts.of(part);
    taggedTools = whole.taggedTools;
    toolsAtDefaultPath = whole.toolsAtDefaultPath;
  }

  /** Returns the request as it stood at a step. The tool choice is that of the latest alone. */
  ParsedRequest at(Step step, boolean latest) {
    int end = step.present().stream().mapToInt(JsonSpan::end).reduce(step.after().end(), Math::max);
    Transcript part = transcript.before(format.conversation(), end);
    part.forced.addAll(latest ? transcript.forced : List.of());
    return new ParsedRequest(this, part);
  }

  /** Returns the rules of the model that the settings name, or else the request. */
  ModelRules model(FilterSettings settings) {
    String model = settings.model();
    if (model != null) {
      return ModelRules.of(model);
    }
    // A body that asks for a count, or a batch, may name the model outside the request.
    for (JsonSpan outer = format.request; outer != null; outer = outer.parent) {
      JsonSpan name = outer.get("model", "modelId");
      if (name.isText()) {
        return ModelRules.of(name.text());
      }
    }
    return ModelRules.of("");
  }
}
