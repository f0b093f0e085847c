package dev.toolselect.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.anthropic.core.RequestOptions;
import com.anthropic.core.http.HttpClient;
import com.anthropic.core.http.HttpRequest;
import com.anthropic.core.http.HttpRequestBody;
import com.anthropic.core.http.HttpResponse;
import com.anthropic.core.http.Interceptor;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.toolselect.core.adapter.Endpoints;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import java.io.ByteArrayOutputStream;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * Puts the requests of Anthropic's SDK through a {@link RequestFilter}: plain, streamed and
 * asynchronous. Pass it to the client builder's {@code addInterceptor}. Tools are selected on the
 * calling thread. Thread-safe.
 */
public final class AnthropicFilter implements Interceptor {

  private static final String BETAS = "anthropic-beta";

  private final RequestFilter filter;

  private AnthropicFilter(RequestFilter filter) {
    this.filter = filter;
  }

  /**
   * Returns an interceptor. Requests for anything but messages, their batches and counts of tokens
   * pass untouched.
   */
  public static AnthropicFilter of(RequestFilter filter) {
    return new AnthropicFilter(Objects.requireNonNull(filter, "filter must not be null"));
  }

  @Override
  public HttpClient intercept(HttpClient client) {
    return new HttpClient() {
      @Override
      public HttpResponse execute(HttpRequest request, RequestOptions options) {
        return client.execute(filtered(request), options);
      }

      @Override
      public CompletableFuture<HttpResponse> executeAsync(
          HttpRequest request, RequestOptions options) {
        return client.executeAsync(filtered(request), options);
      }

      @Override
      public void close() {
        client.close();
      }
    };
  }

  private HttpRequest filtered(HttpRequest request) {
    if (request.body().isEmpty()
        || !Endpoints.takeTools("/" + String.join("/", request.pathSegments()))) {
      return request;
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    request.body().get().writeTo(bytes);
    FilteredRequest<String> filtered = filter.filter(bytes.toString(UTF_8));
    HttpRequest.Builder changed =
        request.toBuilder().body(HttpRequestBody.ofJson(new RawValue(filtered.body())));
    if (!filtered.betas().isEmpty()) {
      changed.replaceHeaders(
          BETAS, Endpoints.betas(request.headers().values(BETAS), filtered.betas()));
    }
    return changed.build();
  }
}
