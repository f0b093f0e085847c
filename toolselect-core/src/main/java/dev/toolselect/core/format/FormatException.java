package dev.toolselect.core.format;

import dev.toolselect.core.syntax.SyntaxException;

/**
 * Thrown when content cannot be read. The message is one line that names the file and line, where
 * they are known, and the cause. It may quote keys and tool names, but not queries or descriptions.
 */
public final class FormatException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception with a message of one line. */
  public FormatException(String message) {
    super(message);
  }

  interface Reading<T, E extends Exception> {
    T read() throws E;
  }

  /** Reports a syntax error, whose type is internal, as this exception. */
  static <T, E extends Exception> T translating(Reading<T, E> reading) throws E {
    try {
      return reading.read();
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }
}
