package dev.toolselect.mcp.gateway.protocol;

import org.jspecify.annotations.Nullable;

/** Where the messages about one request go. Neither method blocks. */
public interface Reply {
  void send(Frame notification);

  /** Returns whether what is sent before the answer reaches the client. */
  default boolean carriesMessages() {
    return true;
  }

  /** Ends the reply, once. A notification or a cancelled request has no answer. */
  void finish(@Nullable Frame answer);
}
