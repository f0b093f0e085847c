package dev.toolselect.springboot;

import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * The health indicator and the endpoint. Health is always up, with the state in its details: a
 * selector that falls back still serves, and a restart would not mend its provider.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.boot.actuate.endpoint.annotation.Endpoint")
final class ActuatorConfiguration {
  @Bean
  @ConditionalOnBean(IndexMonitor.class)
  IndexEndpoint toolselectEndpoint(IndexMonitor monitor) {
    return new IndexEndpoint(monitor);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
  @ConditionalOnBean(IndexMonitor.class)
  @ConditionalOnProperty(name = "management.health.toolselect.enabled", matchIfMissing = true)
  static final class Boot4Health {
    @Bean
    @ConditionalOnMissingBean(name = "toolselectHealthIndicator")
    org.springframework.boot.health.contributor.HealthIndicator toolselectHealthIndicator(
        IndexMonitor monitor) {
      return () ->
          org.springframework.boot.health.contributor.Health.up()
              .withDetails(monitor.details())
              .build();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
  @ConditionalOnBean(IndexMonitor.class)
  @ConditionalOnProperty(name = "management.health.toolselect.enabled", matchIfMissing = true)
  static final class Boot3Health {
    @Bean
    @ConditionalOnMissingBean(name = "toolselectHealthIndicator")
    org.springframework.boot.actuate.health.HealthIndicator toolselectHealthIndicator(
        IndexMonitor monitor) {
      return () ->
          org.springframework.boot.actuate.health.Health.up()
              .withDetails(monitor.details())
              .build();
    }
  }
}
