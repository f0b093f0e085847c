package dev.toolselect.langchain4j;

import dev.langchain4j.http.client.HttpClient;
import dev.langchain4j.http.client.HttpClientBuilder;
import dev.langchain4j.http.client.HttpRequest;
import dev.toolselect.core.adapter.Endpoints;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Puts a model's requests through a {@link RequestFilter}, plain or streamed. Pass it to the model
 * builder's {@code httpClientBuilder}, and give the AI service all tools.
 */
public final class FilteringHttpClientBuilder implements HttpClientBuilder {

  private static final String BETAS = "anthropic-beta";

  private final RequestFilter filter;
  private final HttpClientBuilder client;

  private FilteringHttpClientBuilder(RequestFilter filter, HttpClientBuilder client) {
    this.filter = Checks.present(filter, "filter");
    this.client = Checks.present(client, "client");
  }

  /** Wraps the builder of any client, such as {@code JdkHttpClient.builder()}. */
  public static FilteringHttpClientBuilder of(RequestFilter filter, HttpClientBuilder client) {
    return new FilteringHttpClientBuilder(filter, client);
  }

  @Override
  public Duration connectTimeout() {
    return client.connectTimeout();
  }

  @Override
  public HttpClientBuilder connectTimeout(Duration timeout) {
    client.connectTimeout(timeout);
    return this;
  }

  @Override
  public Duration readTimeout() {
    return client.readTimeout();
  }

  @Override
  public HttpClientBuilder readTimeout(Duration timeout) {
    client.readTimeout(timeout);
    return this;
  }

  @Override
  public HttpClient build() {
    HttpClient built = client.build();
    return TranslatingModel.proxy(
        HttpClient.class,
        (self, method, arguments) -> {
          if (arguments != null
              && arguments[0] instanceof HttpRequest request
              && request.body() != null
              && Endpoints.takeTools(request.url())) {
            arguments[0] = filtered(request);
          }
          return TranslatingModel.invoke(method, built, arguments);
        });
  }

  private HttpRequest filtered(HttpRequest request) {
    FilteredRequest<String> filtered = filter.filter(request.body());
    Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.putAll(request.headers());
    if (!filtered.betas().isEmpty()) {
      headers.put(
          BETAS,
          List.of(Endpoints.betas(headers.getOrDefault(BETAS, List.of()), filtered.betas())));
    }
    return HttpRequest.builder()
        .method(request.method())
        .url(request.url())
        .headers(headers)
        .body(filtered.body())
        .build();
  }
}
