package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.index.TokenCount;
import java.util.Objects;

/** What tools cost to send. */
public final class Tokens {
  private Tokens() {}

  /**
   * Counts a tool's name, description and input schema, as compact JSON, with OpenAI's o200k
   * tokenizer. Providers wrap and tokenize tools in their own ways, so their bills differ somewhat.
   * The first count in a JVM loads the tokenizer.
   */
  public static int count(ToolDefinition tool) {
    return TokenCount.of(Objects.requireNonNull(tool, "tool must not be null"));
  }
}
