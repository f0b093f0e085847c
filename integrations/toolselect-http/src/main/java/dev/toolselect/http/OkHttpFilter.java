package dev.toolselect.http;

import dev.toolselect.core.adapter.Endpoints;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import java.io.IOException;
import java.util.Objects;
import okhttp3.Interceptor;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okio.Buffer;

/**
 * Puts the requests of an OkHttp client through a {@link RequestFilter}, plain or streamed. The
 * OpenAI SDK's builder takes it in {@code addInterceptor}, and Spring AI's models in {@code
 * httpClientBuilderCustomizer}. Thread-safe.
 */
public final class OkHttpFilter implements Interceptor {

  private static final String BETAS = "anthropic-beta";

  private final RequestFilter filter;

  private OkHttpFilter(RequestFilter filter) {
    this.filter = filter;
  }

  /**
   * Returns an interceptor. Requests for anything but a model's answer or a count of tokens pass
   * untouched.
   */
  public static OkHttpFilter of(RequestFilter filter) {
    return new OkHttpFilter(Objects.requireNonNull(filter, "filter must not be null"));
  }

  @Override
  public Response intercept(Chain chain) throws IOException {
    Request request = chain.request();
    RequestBody body = request.body();
    if (body == null || !Endpoints.takeTools(request.url().encodedPath())) {
      return chain.proceed(request);
    }
    Buffer bytes = new Buffer();
    body.writeTo(bytes);
    FilteredRequest<byte[]> filtered = filter.filter(bytes.readByteArray());
    Request.Builder changed =
        request
            .newBuilder()
            .removeHeader("Content-Length")
            .method(request.method(), RequestBody.create(filtered.body(), body.contentType()));
    if (!filtered.betas().isEmpty()) {
      changed.header(BETAS, Endpoints.betas(request.headers(BETAS), filtered.betas()));
    }
    return chain.proceed(changed.build());
  }
}
