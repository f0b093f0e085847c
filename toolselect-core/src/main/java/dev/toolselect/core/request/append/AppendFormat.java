package dev.toolselect.core.request.append;

import dev.toolselect.core.request.body.OfferedTools;
import dev.toolselect.core.request.body.RequestFormat;
import dev.toolselect.core.request.body.ToolEntry;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.provider.AnthropicMessages;
import dev.toolselect.core.request.provider.BedrockConverse;
import dev.toolselect.core.request.provider.OpenAiResponses;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** How one provider takes tools after the history. An instance reads and edits one request. */
public interface AppendFormat {

  /** Returns the way for a request's format, if it has one. */
  static Optional<AppendFormat> of(RequestFormat format, OfferedTools offer) {
    if (format instanceof AnthropicMessages) {
      return Optional.of(new AnthropicAdditions(format.request, offer));
    }
    if (format instanceof BedrockConverse) {
      return Optional.of(new BedrockAdditions(format.request, offer));
    }
    return format instanceof OpenAiResponses
        ? Optional.of(new ResponsesAdditions(format.request))
        : Optional.empty();
  }

  /** Returns the tools that can be added. */
  List<ToolEntry> candidates();

  /** Returns the places for changes, oldest first. */
  List<Step> steps();

  /** Returns what the history itself changes at a step. */
  Change stored(Step step, int number);

  /** Returns whether a tool is in view before any change. */
  boolean startsInView(ToolEntry tool, String anchor);

  /** Returns whether tools can be taken out of view. */
  boolean removes();

  /** Hides the candidates that do not start in view, and takes out those that must not be sent. */
  void declare(Predicate<ToolEntry> admitted, String anchor, BodyEdits edits);

  void write(Step step, Change change, BodyEdits edits);

  /** Takes out of the history the changes of these tools, and says whether there were any. */
  boolean erase(Set<String> names, BodyEdits edits);

  /** Has the provider drop earlier thinking that no longer fits the prefix, not reject it. */
  void tolerateMismatch(BodyEdits edits);

  /** Returns the beta features that the request needs as it now stands. */
  List<String> betas();
}
