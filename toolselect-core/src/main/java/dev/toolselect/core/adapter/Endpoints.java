package dev.toolselect.core.adapter;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells the requests that an interceptor filters from those for files, embeddings and the like. */
public final class Endpoints {

  private static final Pattern OF_MODELS =
      Pattern.compile(
          "(?:/messages(?:/count_tokens|/batches)?|/responses(?:/input_tokens)?|/chat/completions|:(?:streamR|r)awPredict)/?$");

  private Endpoints() {}

  /** Returns whether a URL, or its path, is one where a model is sent tools. */
  public static boolean takeTools(String url) {
    return OF_MODELS.matcher(url.split("\\?", 2)[0]).find();
  }

  /** Returns the value of the header {@code anthropic-beta}, with some more betas. */
  public static String betas(List<String> headers, List<String> more) {
    return Stream.concat(
            headers.stream().flatMap(header -> Stream.of(header.split(",", -1))), more.stream())
        .map(String::strip)
        .distinct()
        .collect(Collectors.joining(","));
  }
}
