package dev.toolselect.core.request.provider;

import dev.toolselect.core.delivery.ModelRules;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;

/**
 * Where one provider's requests keep their messages and tools, and what that provider rejects. This
 * class itself stands for an unknown layout.
 */
public class RequestFormat {
  public final JsonSpan request;

  public RequestFormat(JsonSpan request) {
    this.request = request;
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
  protected final boolean asksToThink() {
    return thinking().isObject() && !thinking().get("type").text().equals("disabled");
  }

  /** Returns whether a built-in tool among these needs a function that is not among them. */
  public boolean lacksCallableTool(List<ToolEntry> tools) {
    return false;
  }

  /** Removes the fields that the provider rejects without the tools that are gone. */
  public void removeDependentFields(BodyEdits edits) {}
}
