package dev.toolselect.mcp.connection;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries messages to and from one server. */
interface Transport {
  /** Takes what arrives, without blocking. */
  interface Receiver {
    /** Returns whether the text was JSON-RPC. */
    default boolean receive(String text) {
      return receive(text, null);
    }

    /** Takes a text that came in the response to the request of this id, if that is known. */
    boolean receive(String text, @Nullable String request);

    /** Takes no more requests, but lets those under way have their own answers. */
    void retire(String reason);

    /** Fails the requests under way, too. The first reason counts. */
    void end(String reason);
  }

  /** Starts a transport. */
  interface Starter {
    Transport start(Receiver receiver) throws Failure;
  }

  /** Sends without blocking. */
  void send(OutgoingMessage message);

  /**
   * Receives a session's notifications until their stream breaks, where they have one of their own.
   *
   * @return whether to try again
   */
  default boolean listen(Map<String, String> headers, Runnable opened) throws InterruptedException {
    return false;
  }

  /** Returns how long the server wants to be left alone before {@link #listen} is tried again. */
  default long retryMillis() {
    return 0;
  }

  void close();
}
