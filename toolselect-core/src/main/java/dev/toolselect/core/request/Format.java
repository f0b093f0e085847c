package dev.toolselect.core.request;

import java.util.List;

/** One provider's layout of a request. This class itself is any other layout. */
class Format {
  final Span request;

  Format(Span request) {
    this.request = request;
  }

  /** Recognises a request by its keys. */
  static Format of(Span request) {
    if (request.get("contents").isPresent()) {
      return new Gemini(request);
    }
    if (request.get("toolConfig").get("tools").isPresent()) {
      return new Bedrock(request);
    }
    if (request.get("messages").isList()) {
      return Anthropic.matches(request) ? new Anthropic(request) : new OpenAiChat(request);
    }
    return OpenAiResponses.matches(request) ? new OpenAiResponses(request) : new Format(request);
  }

  /** Recognises the nearest request around a value, as in a line of a batch file. */
  static Format around(Span value, Span root) {
    for (Span outer = value.parent; outer != null; outer = outer.parent) {
      Format format = of(outer);
      if (format.isKnown()) {
        return format;
      }
    }
    return new Format(root);
  }

  final boolean isKnown() {
    return getClass() != Format.class;
  }

  /** Returns the list of messages. */
  Span conversation() {
    return Span.ABSENT;
  }

  List<Span> toolLists() {
    return List.of(request.get("tools"));
  }

  /** Returns the most tools that the provider takes. */
  int toolLimit() {
    return Integer.MAX_VALUE;
  }

  /** Notes the messages, the calls and the tool choice. */
  void read(Transcript transcript) {}

  /** Returns whether a built-in tool among these needs a function that is not among them. */
  boolean lacksFunction(List<Entry> tools) {
    return false;
  }

  /** Removes the fields that the provider rejects without the tools that are gone. */
  void removeDependants(Edits edits) {}
}
