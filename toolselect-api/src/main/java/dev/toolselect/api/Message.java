package dev.toolselect.api;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One thing that happened in an agent's run, whatever the provider's format. Immutable. */
public final class Message {

  /** The kinds of message. Later releases may add constants. */
  public enum Kind {
    /** The application's instructions to the model. */
    SYSTEM,
    /** What the user wrote, with whatever their client added. */
    USER,
    /** What the model wrote. */
    ASSISTANT,
    /** The model's call of a tool. The text is the tool's name. */
    CALL,
    /** The text that a tool returned. It is not trusted. */
    RESULT
  }

  private final Kind kind;
  private final String text;

  private Message(Kind kind, String text) {
    this.kind = Arguments.present(kind, "kind");
    this.text = Arguments.present(text, "text");
  }

  /** Returns a message. Its text may be of any length; a bounded part is ranked. */
  public static Message of(Kind kind, String text) {
    return new Message(kind, text);
  }

  /** Returns what kind of message it is. */
  public Kind kind() {
    return kind;
  }

  /** Returns the text, which may be blank. */
  public String text() {
    return text;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Message that && kind == that.kind && text.equals(that.text);
  }

  @Override
  public int hashCode() {
    return Objects.hash(kind.name(), text);
  }

  /** Describes the message without its text, so that it is safe to log. */
  @Override
  public String toString() {
    return kind + " of " + text.length() + " characters";
  }
}
