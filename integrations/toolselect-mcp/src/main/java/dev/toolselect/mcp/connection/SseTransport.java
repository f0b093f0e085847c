package dev.toolselect.mcp.connection;

import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;

/** HTTP with SSE: one stream brings all the server's messages, and first says where to post. */
final class SseTransport implements Transport {
  private final HttpSender http;
  private final Receiver receiver;
  private final CountDownLatch announced = new CountDownLatch(1);
  private volatile URI endpoint;

  @SuppressWarnings("FutureReturnValueIgnored") // The receiver hears how the stream ends.
  SseTransport(HttpSender http, Receiver receiver) {
    this.http = http;
    this.receiver = receiver;
    endpoint = http.url;
    http.start(this::read);
  }

  @Override
  public void send(OutgoingMessage message) {
    http.deliver(
        message,
        receiver::retire,
        () -> {
          announced.await();
          Optional<byte[]> json = Optional.of(message.json);
          ResponseBody body =
              http.send("POST", endpoint, message.headers, json, begun -> {}, this::event);
          if (!body.isSuccess()) {
            throw Failure.status(body.status);
          }
          message.sent();
        });
  }

  @Override
  public void close() {
    http.close();
  }

  private void read() {
    try {
      ResponseBody body =
          http.send("GET", http.url, Map.of(), Optional.empty(), begun -> {}, this::event);
      if (!body.isSuccess()) {
        throw Failure.status(body.status);
      }
      receiver.end(body.isStream ? "ended its stream of events" : "sent no stream of events");
    } catch (Failure e) {
      receiver.end(e.reason());
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private void event(String type, String data) {
    if (type.equals("message")) {
      receiver.receive(data);
    } else if (type.equals("endpoint")) {
      try {
        endpoint = HttpSender.sameOrigin(http.url, data.strip());
        announced.countDown();
      } catch (Failure e) {
        receiver.end(e.reason());
      }
    }
  }
}
