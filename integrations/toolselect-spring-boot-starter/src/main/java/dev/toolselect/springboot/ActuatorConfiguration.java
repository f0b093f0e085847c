package dev.toolselect.springboot;

import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * The health indicator and the endpoint. Health is always up, with the state in its details: a
 * selector that falls back still serves, and a restart would not mend its provider.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.boot.actuate.endpoint.annotation.Endpoint")
final class ActuatorConfiguration {
  /** Boot's own condition for this is in another package in each major version. */
  private static final String HEALTH_ENABLED =
      "'${management.health.toolselect.enabled:${management.health.defaults.enabled:true}}'"
          + ".equalsIgnoreCase('true')";

  @Bean
  IndexEndpoint toolselectEndpoint(IndexMonitor monitor) {
    return new IndexEndpoint(monitor);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
  @ConditionalOnExpression(HEALTH_ENABLED)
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
  @ConditionalOnExpression(HEALTH_ENABLED)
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
