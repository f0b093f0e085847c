package dev.toolselect.core.enrich;

/** Any chat model, as text in and text out. */
@FunctionalInterface
public interface LanguageModel {
  /**
   * Answers a conversation of one user message. It is called from several threads at once, and must
   * bound its own waiting.
   *
   * <p>A failure is retried or reported, but never with its message, which may hold a key. To tell
   * of a rate limit or a refusal, throw {@link ModelCallException}. The exceptions of OpenAI's and
   * Anthropic's SDKs are understood as they are, also as causes.
   *
   * @return the text of the answer, even if it was cut off
   * @throws Exception if there is no answer
   */
  String answer(String prompt) throws Exception;
}
