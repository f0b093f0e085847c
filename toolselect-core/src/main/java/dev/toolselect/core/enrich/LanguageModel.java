package dev.toolselect.core.enrich;

/** Any chat model, as text in and text out. */
@FunctionalInterface
public interface LanguageModel {
  /** The model ran out of tokens, so whatever it wrote may be a draft. It is asked again. */
  final class CutOffException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Creates an exception. */
    public CutOffException() {
      super(ExamplesAnswer.CUT_OFF);
    }
  }

  /**
   * Answers a conversation of one user message. It is called from several threads at once, and must
   * bound its own waiting.
   *
   * <p>A failure is retried or reported, but never with its message, which may hold a key. To tell
   * of a rate limit or a refusal, throw {@link ModelCallException}. The exceptions of OpenAI's,
   * Anthropic's, Google's and Bedrock's SDKs are understood as they are, also as causes.
   *
   * @return the text of the answer
   * @throws CutOffException if the service says that the answer is not whole
   * @throws Exception if there is no answer
   */
  String answer(String prompt) throws Exception;
}
