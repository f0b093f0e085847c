package dev.toolselect.springboot;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import dev.toolselect.openai.OpenAiEmbeddingProvider;
import dev.toolselect.springai.SpringAiEmbeddingProvider;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Opens the provider that the properties choose, and closes the client that it made for it. */
final class Providers implements DisposableBean {
  private static final ClassLoader LOADER = Providers.class.getClassLoader();
  private static final String SPRING_AI_OPENAI =
      "org.springframework.ai.openai.OpenAiEmbeddingModel";

  private final ToolSelectProperties properties;
  private final ListableBeanFactory beans;
  private Runnable closeClient = () -> {};

  Providers(ToolSelectProperties properties, ListableBeanFactory beans) {
    this.properties = properties;
    this.beans = beans;
  }

  EmbeddingProvider open() {
    return switch (properties.provider()) {
      case LOCAL -> local(properties.local().folder());
      case OPENAI -> openAi(properties.openai());
      case EMBEDDING_MODEL -> {
        if (!isPresent("org.springframework.ai.embedding.EmbeddingModel")) {
          throw new SettingException("provider", "is embedding-model, which needs Spring AI");
        }
        yield new FromSpringAi().open(properties.embeddingModel());
      }
    };
  }

  @Override
  public void destroy() {
    closeClient.run();
  }

  private static EmbeddingProvider local(@Nullable String folder) {
    try {
      return folder == null
          ? OnnxEmbeddingProvider.bundled()
          : OnnxEmbeddingProvider.builder(Path.of(folder)).build();
    } catch (IllegalArgumentException | UncheckedIOException e) {
      throw new SettingException("local.folder", "is invalid: " + e.getMessage());
    }
  }

  /** The starter brings no SDK, since its version would replace the one that Spring AI has. */
  private EmbeddingProvider openAi(ToolSelectProperties.OpenAiProperties openai) {
    if (isPresent("dev.toolselect.openai.OpenAiEmbeddingProvider")) {
      try {
        return new FromOpenAi().open(openai);
      } catch (LinkageError e) {
        throw new SettingException(
            "provider",
            "is openai, but the SDK's parts differ in version. Give com.openai:openai-java-core the"
                + " version of com.openai:openai-java ("
                + e
                + ")");
      }
    }
    Object model =
        isPresent(SPRING_AI_OPENAI)
            ? beans
                .getBeanProvider(ClassUtils.resolveClassName(SPRING_AI_OPENAI, LOADER))
                .getIfUnique()
            : null;
    if (model == null) {
      throw new SettingException(
          "provider",
          "is openai, which needs Spring AI's OpenAiEmbeddingModel bean, or the dependency"
              + " dev.toolselect:toolselect-openai");
    }
    return SpringAiOpenAi.provider(model, openai);
  }

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, LOADER);
  }

  /** A class of its own, so that the SDK may be absent. */
  private final class FromOpenAi {
    EmbeddingProvider open(ToolSelectProperties.OpenAiProperties openai) {
      OpenAiEmbeddingProvider.Builder builder = OpenAiEmbeddingProvider.builder();
      SettingException.apply("openai.model", openai.model(), builder::model);
      SettingException.apply("openai.dimensions", openai.dimensions(), builder::dimensions);
      SettingException.apply("openai.revision", openai.revision(), builder::revision);
      SettingException.apply(
          "openai.request-floats", openai.requestFloats(), builder::requestFloats);
      SettingException.apply(
          "openai.max-input-tokens", openai.maxInputTokens(), builder::maxInputTokens);
      SettingException.apply("openai.max-batch-size", openai.maxBatchSize(), builder::maxBatchSize);
      SettingException.apply(
          "openai.max-batch-tokens", openai.maxBatchTokens(), builder::maxBatchTokens);
      SettingException.apply("openai.max-retries", openai.maxRetries(), builder::maxRetries);
      OpenAIClient client = client(openai);
      closeClient = client::close;
      return SettingException.build("openai", builder.client(client)::build);
    }

    private OpenAIClient client(ToolSelectProperties.OpenAiProperties openai) {
      OpenAIOkHttpClient.Builder builder = OpenAIOkHttpClient.builder();
      String key = openai.apiKey();
      if (key == null || key.isBlank()) {
        builder.fromEnv();
      } else {
        builder.apiKey(key.strip());
      }
      SettingException.apply(
          "openai.base-url",
          openai.baseUrl(),
          url -> {
            if (!url.matches("(?i)https?://\\S+")) {
              throw new IllegalArgumentException("it must be an http:// or https:// address");
            }
            builder.baseUrl(url);
          });
      try {
        return builder.disableTelemetry(true).build();
      } catch (IllegalStateException e) {
        throw new SettingException("openai.api-key", "must be set, or else OPENAI_API_KEY");
      }
    }
  }

  /** A class of its own, so that Spring AI may be absent. */
  private final class FromSpringAi {
    EmbeddingProvider open(ToolSelectProperties.EmbeddingModelProperties settings) {
      String id =
          SettingException.required(
              "embedding-model.id",
              settings.id(),
              "vectors are filed under it, and Spring AI does not tell which model it runs");
      List<String> names = List.of(beans.getBeanNamesForType(EmbeddingModel.class));
      String name = settings.bean();
      EmbeddingModel model =
          name == null
              ? beans.getBeanProvider(EmbeddingModel.class).getIfUnique()
              : names.contains(name) ? beans.getBean(name, EmbeddingModel.class) : null;
      if (model == null) {
        throw new SettingException(
            "embedding-model.bean", "must name one of the EmbeddingModel beans: " + names);
      }
      return SpringAiEmbeddingProvider.of(model, id);
    }
  }
}
