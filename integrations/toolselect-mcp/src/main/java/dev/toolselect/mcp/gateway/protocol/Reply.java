package dev.toolselect.mcp.gateway.protocol;

import org.jspecify.annotations.Nullable;

/** Where the messages about one request go. Neither method blocks. */
public interface Reply {
  void send(Frame notification);

  /** Ends the reply, once. A notification or a cancelled request has no answer. */
  void finish(@Nullable Frame answer);
}
