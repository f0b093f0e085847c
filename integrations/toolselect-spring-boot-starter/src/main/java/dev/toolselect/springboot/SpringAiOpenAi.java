package dev.toolselect.springboot;

import static java.util.Objects.requireNonNullElse;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.springai.SpringAiEmbeddingProvider;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingOptions;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;

/**
 * Spring AI's connection to OpenAI, with the model that the properties name. Each request names it,
 * so that the application may change its own model and leave the stored vectors valid.
 */
record SpringAiOpenAi(EmbeddingModel connection, EmbeddingOptions options)
    implements EmbeddingModel {
  private static final String DEFAULT_MODEL = "text-embedding-3-small";

  /** Takes the bean as an object, so that its caller loads without Spring AI. */
  static EmbeddingProvider provider(Object bean, ToolSelectProperties.OpenAiProperties openai) {
    refuse("api-key", openai.apiKey());
    refuse("base-url", openai.baseUrl());
    refuse("revision", openai.revision());
    refuse("request-floats", openai.requestFloats());
    refuse("max-input-tokens", openai.maxInputTokens());
    refuse("max-batch-size", openai.maxBatchSize());
    refuse("max-batch-tokens", openai.maxBatchTokens());
    refuse("max-retries", openai.maxRetries());
    String model =
        SettingException.required(
            "openai.model", requireNonNullElse(openai.model(), DEFAULT_MODEL), "it is blank");
    EmbeddingOptions.Builder options = EmbeddingOptions.builder().model(model);
    String id = "openai/" + model;
    Integer dimensions = openai.dimensions();
    if (dimensions != null) {
      if (dimensions < 1) {
        throw new SettingException("openai.dimensions", "must be 1 or more, but is " + dimensions);
      }
      options.dimensions(dimensions);
      id += ";dimensions=" + dimensions;
    }
    return SpringAiEmbeddingProvider.of(
        new SpringAiOpenAi((EmbeddingModel) bean, options.build()), id);
  }

  @Override
  public EmbeddingResponse call(EmbeddingRequest request) {
    return connection.call(new EmbeddingRequest(request.getInstructions(), options));
  }

  @Override
  public float[] embed(Document document) {
    return embed(requireNonNullElse(document.getText(), ""));
  }

  private static void refuse(String key, @Nullable Object value) {
    if (value != null) {
      throw new SettingException(
          "openai." + key,
          "needs the dependency dev.toolselect:toolselect-openai. Without it, the connection is"
              + " Spring AI's, which spring.ai.openai.* sets up");
    }
  }
}
