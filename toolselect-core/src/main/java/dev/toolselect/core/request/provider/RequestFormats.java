package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/** Recognises a request's format by its keys. */
public final class RequestFormats {
  private record Candidate(Predicate<JsonSpan> matches, Function<JsonSpan, RequestFormat> open) {}

  /** The first that matches is taken, so a format stands before those that it resembles. */
  private static final List<Candidate> FORMATS =
      List.of(
          new Candidate(GeminiContent::matches, GeminiContent::new),
          new Candidate(BedrockConverse::matches, BedrockConverse::new),
          new Candidate(AnthropicMessages::matches, AnthropicMessages::new),
          new Candidate(OpenAiChat::matches, OpenAiChat::new),
          new Candidate(GeminiInteractions::matches, GeminiInteractions::new),
          new Candidate(OpenAiResponses::matches, OpenAiResponses::new));

  private RequestFormats() {}

  public static RequestFormat of(JsonSpan request) {
    for (Candidate format : FORMATS) {
      if (format.matches.test(request)) {
        return format.open.apply(request);
      }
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
}
