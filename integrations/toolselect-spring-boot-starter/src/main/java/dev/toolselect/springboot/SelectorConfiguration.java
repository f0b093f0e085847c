package dev.toolselect.springboot;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.RunRecorder;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.store.FileVectorStore;
import dev.toolselect.micrometer.SelectionMetrics;
import dev.toolselect.micrometer.SelectionObservations;
import dev.toolselect.pgvector.PgVectorStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** The selector and its parts, unless the application has a selector of its own. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnMissingBean(ToolSelector.class)
final class SelectorConfiguration {
  @Bean
  Providers toolselectProviders(ToolSelectProperties properties, ListableBeanFactory beans) {
    return new Providers(properties, beans);
  }

  @Bean
  @ConditionalOnMissingBean
  EmbeddingProvider toolselectEmbeddingProvider(Providers providers) {
    return providers.open();
  }

  @Bean
  ManagedToolSelector toolSelector(
      ToolSelectProperties properties,
      EmbeddingProvider provider,
      ObjectProvider<VectorStore> ownStore,
      ObjectProvider<DataSource> dataSource,
      ObjectProvider<Consumer<ToolSelectors.Builder>> customizers,
      IndexMonitor monitor,
      ListableBeanFactory beans) {
    ToolSelectors.Builder builder =
        ToolSelectors.forAgents().embeddingProvider(provider).listener(monitor::selected);
    VectorStore own = ownStore.getIfAvailable();
    VectorStore store = own != null ? own : store(properties, dataSource);
    if (store != null) {
      builder.store(store);
    } else if (Objects.equals(properties.searchInStore(), true)) {
      throw new SettingException(
          "search-in-store", "needs toolselect.store to be file or pgvector");
    }
    if (ClassUtils.isPresent(
        "io.micrometer.core.instrument.MeterRegistry", getClass().getClassLoader())) {
      Meters.add(builder, provider, store, monitor, beans);
    }
    if (ClassUtils.isPresent(
        "io.micrometer.observation.ObservationRegistry", getClass().getClassLoader())) {
      Traces.add(builder, beans);
    }
    configure(builder, properties);
    addRecorder(builder, properties.record());
    customizers.orderedStream().forEach(customizer -> customizer.accept(builder));
    return builder.build();
  }

  /** Returns null for memory, where the selector keeps its vectors anyway. */
  private static @Nullable VectorStore store(
      ToolSelectProperties properties, ObjectProvider<DataSource> dataSource) {
    return switch (properties.store()) {
      case MEMORY -> null;
      case FILE -> {
        String path =
            SettingException.required(
                "file.path", properties.file().path(), "toolselect.store is file");
        yield path.startsWith("classpath:")
            ? FileVectorStore.fromClasspath(path.substring("classpath:".length()))
            : FileVectorStore.open(Path.of(path));
      }
      case PGVECTOR -> pgvector(properties.pgvector(), dataSource.getIfUnique());
    };
  }

  private static VectorStore pgvector(
      ToolSelectProperties.PgvectorProperties properties, @Nullable DataSource dataSource) {
    if (dataSource == null) {
      throw new SettingException(
          "store", "is pgvector, which needs one DataSource bean, or a primary one");
    }
    PgVectorStore.Builder builder = PgVectorStore.builder(dataSource);
    SettingException.apply("pgvector.schema", properties.schema(), builder::schema);
    SettingException.apply(
        "pgvector.create-schema", properties.createSchema(), builder::createSchema);
    SettingException.apply(
        "pgvector.query-timeout", properties.queryTimeout(), builder::queryTimeout);
    return builder.build();
  }

  private static void configure(ToolSelectors.Builder builder, ToolSelectProperties properties) {
    SettingException.apply(
        "include", properties.include(), names -> builder.include(names.toArray(String[]::new)));
    SettingException.apply(
        "exclude", properties.exclude(), names -> builder.exclude(names.toArray(String[]::new)));
    SettingException.apply("max-risk", properties.maxRisk(), builder::maxRisk);
    SettingException.apply(
        "pin", properties.pin(), names -> builder.pin(names.toArray(String[]::new)));
    SettingException.apply(
        "general-purpose",
        properties.generalPurpose(),
        names -> builder.generalPurpose(names.toArray(String[]::new)));
    SettingException.apply("target-recall", properties.targetRecall(), builder::targetRecall);
    SettingException.apply("top-k", properties.topK(), builder::topK);
    SettingException.apply("max-tools", properties.maxTools(), builder::maxTools);
    SettingException.apply(
        "max-per-category", properties.maxPerCategory(), builder::maxPerCategory);
    SettingException.apply("token-budget", properties.tokenBudget(), builder::tokenBudget);
    SettingException.apply("min-similarity", properties.minSimilarity(), builder::minSimilarity);
    SettingException.apply(
        "pass-through-tools", properties.passThroughTools(), builder::passThroughTools);
    SettingException.apply(
        "pass-through-tokens", properties.passThroughTokens(), builder::passThroughTokens);
    SettingException.apply(
        "infer-prerequisites", properties.inferPrerequisites(), builder::inferPrerequisites);
    SettingException.apply("on-no-match", properties.onNoMatch(), builder::onNoMatch);
    SettingException.apply("on-failure", properties.onFailure(), builder::onFailure);
    SettingException.apply("fallback-limit", properties.fallbackLimit(), builder::fallbackLimit);
    SettingException.apply("deadline", properties.deadline(), builder::deadline);
    SettingException.apply(
        "provider-timeout", properties.providerTimeout(), builder::providerTimeout);
    SettingException.apply("store-timeout", properties.storeTimeout(), builder::storeTimeout);
    SettingException.apply("indexing", properties.indexing(), builder::indexing);
    SettingException.apply("catalog-name", properties.catalogName(), builder::catalogName);
    SettingException.apply("retention", properties.retention(), builder::retention);
    SettingException.apply("search-in-store", properties.searchInStore(), builder::searchInStore);
    SettingException.apply("learning", properties.learning(), builder::learning);
    SettingException.apply("cached-tools", properties.cachedTools(), builder::cachedTools);
    SettingException.apply("cached-queries", properties.cachedQueries(), builder::cachedQueries);
    SettingException.apply("max-offered", properties.maxOffered(), builder::maxOffered);
    SettingException.apply("strict", properties.strict(), builder::strict);
    SettingException.apply(
        "expand-category",
        properties.expandCategory(),
        rules ->
            rules.forEach(
                (category, related) ->
                    builder.expandCategory(category, related.toArray(String[]::new))));
    SettingException.apply(
        "examples",
        properties.examples(),
        files -> files.forEach(file -> builder.examples(examples(file))));
  }

  private static void addRecorder(
      ToolSelectors.Builder builder, ToolSelectProperties.RecordProperties properties) {
    if (properties.folder() != null) {
      AtomicReference<RunRecorder> recorder =
          new AtomicReference<>(RunRecorder.into(Path.of(properties.folder())));
      SettingException.apply(
          "record.sample",
          properties.sample(),
          share -> recorder.updateAndGet(own -> own.withSample(share)));
      SettingException.apply(
          "record.max-size",
          properties.maxSize(),
          size -> recorder.updateAndGet(own -> own.withMaxBytes(size.toBytes())));
      SettingException.apply(
          "record.redact",
          properties.redact(),
          regex -> {
            Pattern secret = Pattern.compile(regex);
            recorder.updateAndGet(
                own -> own.withRedaction(text -> secret.matcher(text).replaceAll("[redacted]")));
          });
      builder.recorder(Objects.requireNonNull(recorder.get()));
    }
  }

  /** A class of its own, so that Micrometer may be absent. */
  private static final class Traces {
    static void add(ToolSelectors.Builder builder, ListableBeanFactory beans) {
      beans
          .getBeanProvider(ObservationRegistry.class)
          .ifUnique(registry -> builder.tracer(SelectionObservations.of(registry)));
    }
  }

  private static ToolExamples examples(String location) {
    try {
      return location.startsWith("classpath:")
          ? ToolExamples.fromClassPath(location.substring("classpath:".length()))
          : ToolExamples.read(Path.of(location.replaceFirst("^file:", "")));
    } catch (IOException e) {
      throw new SettingException("examples", "names " + location + ", which cannot be read: " + e);
    }
  }

  /** A class of its own, so that Micrometer may be absent. */
  private static final class Meters {
    static void add(
        ToolSelectors.Builder builder,
        EmbeddingProvider provider,
        @Nullable VectorStore store,
        IndexMonitor monitor,
        ListableBeanFactory beans) {
      MeterRegistry registry = beans.getBeanProvider(MeterRegistry.class).getIfUnique();
      if (registry == null) {
        return;
      }
      SelectionMetrics metrics = SelectionMetrics.of(registry);
      metrics.monitorIndex(monitor::status);
      builder
          .listener(metrics)
          .callListener(metrics::called)
          .embeddingProvider(metrics.monitor(provider));
      if (store != null) {
        builder.store(metrics.monitor(store));
      }
    }
  }
}
