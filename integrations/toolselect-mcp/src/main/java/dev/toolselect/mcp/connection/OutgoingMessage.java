package dev.toolselect.mcp.connection;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One message on its way to the server. */
final class OutgoingMessage {
  final byte[] json;
  final Map<String, String> headers;
  final boolean isRequest;

  /** Null unless it is a request. */
  final @Nullable String id;

  /** The answer or a {@link Failure}; empty once a notification is sent; cancelled if abandoned. */
  final CompletableFuture<Map<String, Object>> outcome = new CompletableFuture<>();

  private final AtomicBoolean claimed = new AtomicBoolean();

  OutgoingMessage(byte[] json, Map<String, String> headers, @Nullable String id) {
    this.json = json;
    this.headers = headers;
    this.id = id;
    isRequest = id != null;
  }

  /**
   * Returns true to the first who asks. A transport asks before sending, so anyone else who gets
   * true knows that the server will never see the message.
   */
  boolean claim() {
    return claimed.compareAndSet(false, true);
  }

  /** Records that the server certainly did not take the message. */
  void release() {
    claimed.set(false);
  }

  void sent() {
    if (!isRequest) {
      outcome.complete(Map.of());
    }
  }

  void fail(Failure failure) {
    outcome.completeExceptionally(failure);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The actions do not throw.
  void whenSettled(Runnable action) {
    outcome.whenComplete((answer, failure) -> action.run());
  }
}
