package dev.toolselect.mcp.gateway;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Where the messages about one request go. No method blocks. */
interface Reply {
  void send(Frame notification);

  /** Returns whether what is sent now, before the answer, reaches the client. */
  boolean carriesMessages();

  /**
   * Sends a server's question if it can, and returns whether it did. The answer is cancelled if the
   * client hangs up on this reply.
   */
  boolean ask(Frame question, CompletableFuture<?> answer);

  /** Ends the reply, once. A notification or a cancelled request has no answer. */
  void finish(@Nullable Frame answer);
}
