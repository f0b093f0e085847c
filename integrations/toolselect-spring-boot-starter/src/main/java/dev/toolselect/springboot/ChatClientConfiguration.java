package dev.toolselect.springboot;

import dev.toolselect.api.ToolSelector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.http.OkHttpFilter;
import dev.toolselect.springai.ToolSelectionAdvisor;
import io.micrometer.observation.ObservationRegistry;
import java.util.Optional;
import org.springframework.ai.anthropic.http.okhttp.AnthropicHttpClientBuilderCustomizer;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Puts an advisor on the {@code ChatClient.Builder} that Spring AI configures. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.ai.chat.client.ChatClient")
final class ChatClientConfiguration {
  @Bean
  @SuppressWarnings("removal") // Spring AI 1.1 lacks its successor.
  org.springframework.ai.chat.client.ChatClientCustomizer toolselectChatClientCustomizer(
      ToolSelectProperties properties,
      ObjectProvider<ToolSelectionAdvisor> advisors,
      ObjectProvider<ObservationRegistry> observations) {
    return builder -> {
      // With several advisor beans, the application decides which client gets which.
      ToolSelectionAdvisor advisor = properties.advisor().enabled() ? advisors.getIfUnique() : null;
      if (advisor != null) {
        builder.defaultAdvisors(
            new StepBackAdvisor(
                advisor,
                properties.advisor().append(),
                observations.getIfUnique(() -> ObservationRegistry.NOOP)),
            advisor);
      }
    };
  }

  @Bean
  ToolFinder toolselectToolFinder(
      ListableBeanFactory beans, ObjectProvider<ToolSelectionAdvisor> advisors) {
    return new ToolBeans(beans, advisors);
  }

  /** Has Spring AI's Anthropic client append tools, in place of the advisor. */
  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = StepBackAdvisor.CUSTOMIZER)
  @ConditionalOnProperty(name = "toolselect.advisor.append", havingValue = "true")
  static final class Appending {

    @Bean
    AnthropicHttpClientBuilderCustomizer toolselectAppending(
        ToolSelector selector,
        ToolSelectProperties properties,
        ObjectProvider<VectorStore> stores) {
      RequestFilter.Builder filter =
          RequestFilter.builder(selector)
              .mode(RequestFilter.Mode.APPEND)
              .shadow(properties.shadow());
      Optional.ofNullable(properties.advisor().model()).ifPresent(filter::model);
      Optional.ofNullable(stores.getIfUnique())
          .flatMap(VectorStore::state)
          .ifPresent(filter::memory);
      OkHttpFilter interceptor = OkHttpFilter.of(filter.build());
      return client -> client.interceptor(interceptor);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnMissingBean(ToolSelectionAdvisor.class)
  @ConditionalOnSingleCandidate(ToolSelector.class)
  static final class DefaultAdvisor {
    @Bean
    ToolSelectionAdvisor toolSelectionAdvisor(
        ToolSelector selector, ToolSelectProperties properties) {
      ToolSelectionAdvisor.Builder builder =
          ToolSelectionAdvisor.builder(selector).shadow(properties.shadow());
      SettingException.apply(
          "advisor.tool-limit", properties.advisor().toolLimit(), builder::toolLimit);
      SettingException.apply(
          "advisor.search-tools", properties.advisor().searchTools(), builder::searchTools);
      SettingException.apply(
          "advisor.fixed-list", properties.advisor().fixedList(), builder::fixedList);
      SettingException.apply("advisor.model", properties.advisor().model(), builder::model);
      SettingException.apply("advisor.order", properties.advisor().order(), builder::order);
      return SettingException.build("advisor", builder::build);
    }
  }
}
