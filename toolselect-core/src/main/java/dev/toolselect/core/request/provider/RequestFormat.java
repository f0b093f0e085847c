package dev.toolselect.core.request.provider;

import static dev.toolselect.core.request.json.UnfilterableException.unsupported;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * Where one provider's requests keep their messages and tools, and what that provider rejects. This
 * class itself stands for an unknown layout.
 */
public class RequestFormat {
  public final JsonSpan request;

  RequestFormat(JsonSpan request) {
    this.request = request;
  }

  /**
   * Recognises a request's format by its keys. A format is tried before those that it resembles.
   */
  public static RequestFormat of(JsonSpan request) {
    if (GeminiContent.matches(request)) {
      return new GeminiContent(request);
    } else if (BedrockConverse.matches(request)) {
      return new BedrockConverse(request);
    } else if (AnthropicMessages.matches(request)) {
      return new AnthropicMessages(request);
    } else if (OpenAiChat.matches(request)) {
      return new OpenAiChat(request);
    } else if (GeminiInteractions.matches(request)) {
      return new GeminiInteractions(request);
    } else if (OpenAiResponses.matches(request)) {
      return new OpenAiResponses(request);
    }
    return new RequestFormat(request);
  }

  /** Recognises the nearest request around a value, as in a line of a batch file. */
  public static RequestFormat around(JsonSpan value, JsonSpan root) {
    for (JsonSpan outer = value.parent; outer != null; outer = outer.parent) {
      RequestFormat format = of(outer);
      if (format.isKnown()) {
        return format;
      }
    }
    return new RequestFormat(root);
  }

  public final boolean isKnown() {
    return getClass() != RequestFormat.class;
  }

  /** Returns the list of messages. */
  public JsonSpan conversation() {
    return JsonSpan.ABSENT;
  }

  public List<JsonSpan> toolLists() {
    return List.of(request.get("tools"));
  }

  /** Returns the most tools that the provider takes. */
  public int toolLimit() {
    return Integer.MAX_VALUE;
  }

  /** Notes the messages, the calls and the tool choice. */
  public void read(Transcript transcript) {}

  /** Returns whether the provider keeps the tool list for later requests. */
  public boolean storesTools() {
    return false;
  }

  /** Returns whether the request only fills the prompt cache, and has no real query. */
  public boolean warmsCache() {
    return false;
  }

  /**
   * Returns whether another tool list on a later turn may be rejected, or lose the model its
   * thinking. Gateways carry Claude's thinking in any format.
   */
  public boolean bindsTools(ModelRules model) {
    return model.family() == ModelRules.Family.CLAUDE && model.bindsTools();
  }

  /** Returns Claude's {@code thinking} setting. */
  public JsonSpan thinking() {
    return request.get("thinking");
  }

  /** Returns whether the request turns Claude's thinking on. */
  final boolean asksToThink() {
    return thinking().isObject() && !thinking().get("type").text().equals("disabled");
  }

  /** Returns whether a built-in tool among these needs a function that is not among them. */
  public boolean lacksCallableTool(List<ToolEntry> tools) {
    return false;
  }

  /** Removes the fields that the provider rejects without the tools that are gone. */
  public void removeDependentFields(BodyEdits edits) {}

  /** Returns how tools are added after the history, if the provider can do that. */
  public Optional<AppendFormat> appending(OfferedTools offer) {
    return Optional.empty();
  }

  /**
   * Keeps the functions out of the prompt until a search finds them, and takes out those that are
   * not allowed.
   */
  public void defer(
      OfferedTools offer, Transcript transcript, Predicate<ToolEntry> allowed, BodyEdits edits) {
    throw unsupported("defer_loading is for the \"tools\" of Anthropic Messages");
  }

  /**
   * Returns whether the tool choice is open to a list of allowed tools, or throws if these tools
   * rule one out.
   */
  public boolean takesAllowedTools(OfferedTools offer) {
    throw unsupported("allowed_tools is for OpenAI Chat Completions and Responses");
  }

  /**
   * Sets the tool choice to the tools that stay, if it {@linkplain #takesAllowedTools takes them}.
   */
  public void allowOnly(List<ToolEntry> tools, Predicate<ToolEntry> stays, BodyEdits edits) {}

  /**
   * Returns the answer to a model's search among the offered tools.
   *
   * @param search takes the query and the names of the tools that the model has in view
   */
  public String answerSearch(
      OfferedTools offer,
      Transcript transcript,
      String call,
      BiFunction<SelectionRequest, Set<String>, Search> search) {
    throw unsupported("a search is answered for Anthropic Messages and OpenAI Responses");
  }

  /** How one provider takes tools after the history. An instance reads and edits one request. */
  public interface AppendFormat {

    /**
     * The place before one of the model's turns, where tools may be added.
     *
     * @param after the last message that the model is to answer
     * @param present the messages there that already add or remove tools, or that can take the
     *     change
     */
    record Step(JsonSpan after, List<JsonSpan> present) {}

    /** What is added and removed before one of the model's turns. */
    record Change(List<String> added, List<String> removed) {
      public boolean isEmpty() {
        return added.isEmpty() && removed.isEmpty();
      }
    }

    /** Returns the tools that can be added. */
    List<ToolEntry> candidates();

    /** Returns the places for changes, oldest first. */
    List<Step> steps();

    /** Returns what the history itself changes at a step. */
    Change stored(Step step);

    /** Returns the tools that a search has brought into view at a step. */
    default List<String> found(Step step) {
      return List.of();
    }

    /** Returns whether a tool is in view before any change. */
    boolean startsInView(ToolEntry tool, String anchor);

    /**
     * Hides the candidates that do not start in view, and takes out those that must not be sent.
     */
    void declare(Predicate<ToolEntry> admitted, String anchor, BodyEdits edits);

    void write(Step step, Change change, BodyEdits edits);

    /**
     * Removes these tools' additions and removals from the history. Returns whether that may make
     * the provider reject earlier thinking.
     */
    boolean erase(Set<String> names, BodyEdits edits);

    /**
     * Keeps the provider from rejecting the thinking before a step, whose history may have changed.
     */
    default void tolerateMismatch(Step until, BodyEdits edits) {}

    /** Makes the last edits, and returns the beta headers that the request needs. */
    List<String> finish(BodyEdits edits);
  }
}
