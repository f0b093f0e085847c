package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.text.Excerpt;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpHeaders;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Takes in a response's body within a limit: event by event if it is a stream, or else whole. */
final class ResponseBody implements HttpResponse.BodySubscriber<ResponseBody> {
  private final CompletableFuture<ResponseBody> done = new CompletableFuture<>();
  private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
  private final ByteArrayOutputStream whole = new ByteArrayOutputStream();
  private final StringBuilder data = new StringBuilder();
  private final int limit;
  private final BiConsumer<String, String> events;
  private final LineSplitter lines;
  private String type = "";
  private String eventId = "";

  final int status;
  final HttpHeaders headers;
  final boolean isStream;

  /** The id of the last event that arrived whole. */
  volatile String lastEventId = "";

  /** Negative unless the server names a pause. */
  private volatile long retryMillis = -1;

  /** Why the body was not read to its end, if that was decided here. */
  volatile @Nullable Failure refusal;

  /** Each event is given as its type and its data. */
  ResponseBody(HttpResponse.ResponseInfo info, int limit, BiConsumer<String, String> events) {
    this.limit = limit;
    this.events = events;
    lines = new LineSplitter(limit, this::line, this::overflow);
    status = info.statusCode();
    headers = info.headers();
    String contentType = headers.firstValue("Content-Type").orElse("");
    isStream = isSuccess() && contentType.toLowerCase(Locale.ROOT).startsWith("text/event-stream");
  }

  boolean isSuccess() {
    return status / 100 == 2;
  }

  long retryMillisOr(long otherwise) {
    return retryMillis < 0 ? otherwise : retryMillis;
  }

  String text() {
    return whole.toString(UTF_8);
  }

  /** Drops the connection, unless the body is complete. */
  void abort() {
    Flow.Subscription current = subscription.getNow(null);
    if (done.completeExceptionally(new IOException("aborted")) && current != null) {
      current.cancel();
    }
  }

  @Override
  public CompletionStage<ResponseBody> getBody() {
    return done;
  }

  @Override
  public void onSubscribe(Flow.Subscription given) {
    subscription.complete(given);
    given.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(List<ByteBuffer> buffers) {
    try {
      buffers.forEach(this::take);
    } catch (OutOfMemoryError e) {
      refuse(Failure.outOfHeap());
    }
  }

  private void take(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    if (done.isDone()) {
      return;
    } else if (isStream) {
      lines.feed(bytes, bytes.length);
    } else if (bytes.length > limit - whole.size()) {
      overflow();
    } else {
      whole.writeBytes(bytes);
    }
  }

  @Override
  public void onError(Throwable error) {
    done.completeExceptionally(error);
  }

  @Override
  public void onComplete() {
    done.complete(this);
  }

  private void line(String line) {
    if (line.isEmpty()) {
      if (!data.isEmpty() && !done.isDone()) {
        events.accept(type.isEmpty() ? "message" : type, data.substring(0, data.length() - 1));
      }
      lastEventId = eventId;
      type = "";
      data.setLength(0);
      data.trimToSize();
      return;
    }
    String[] parts = line.split(":", 2);
    String value = parts.length < 2 ? "" : parts[1].substring(parts[1].startsWith(" ") ? 1 : 0);
    switch (Excerpt.strip(parts[0])) { // The stream may begin with a byte-order mark.
      case "data" -> data.append(value).append('\n');
      case "event" -> type = value;
      case "id" -> eventId = value;
      case "retry" -> retryMillis = value.matches("\\d{1,9}") ? Long.parseLong(value) : retryMillis;
      default -> {}
    }
    if (data.length() > limit) {
      overflow();
    }
  }

  private void overflow() {
    refuse(Failure.tooLarge(limit));
  }

  private void refuse(Failure why) {
    refusal = why;
    abort();
  }
}
