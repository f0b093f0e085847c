package dev.toolselect.springboot;

import dev.toolselect.api.ToolSelector;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Gives an application a {@link ToolSelector}, and its {@code ChatClient.Builder} an advisor, from
 * the {@code toolselect.*} properties. It is public so that it can be excluded or ordered.
 */
@AutoConfiguration
@Conditional(ToolSelectAutoConfiguration.Enabled.class)
@EnableConfigurationProperties(ToolSelectProperties.class)
@Import({SelectorConfiguration.class, ChatClientConfiguration.class, ActuatorConfiguration.class})
public final class ToolSelectAutoConfiguration {
  ToolSelectAutoConfiguration() {}

  @Bean
  IndexMonitor toolselectIndexMonitor(
      ToolSelectProperties properties,
      ObjectProvider<ToolSelector> selectors,
      ObjectProvider<ToolFinder> finder) {
    return new IndexMonitor(properties.warmUp(), selectors, finder);
  }

  /** Checks the keys before any bean is made. Unlike a property condition, it refuses "ture". */
  static final class Enabled implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      Environment environment = context.getEnvironment();
      String value = environment.getProperty("toolselect.enabled", "true").strip();
      if (value.equalsIgnoreCase("false")) {
        return false;
      }
      if (!value.equalsIgnoreCase("true")) {
        throw new SettingException("enabled", "must be true or false");
      }
      PropertyNames.check(environment);
      return true;
    }
  }
}
